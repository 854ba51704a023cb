"""Write the JSON Schema of the .trainpath format into docs/."""

import json
from pathlib import Path

from trainpath.engine.formats import native

PATH = Path(__file__).resolve().parents[1] / f"docs/trainpath-{native.VERSION}.schema.json"

if __name__ == "__main__":
    PATH.write_text(json.dumps(native.schema(), indent=1, ensure_ascii=False) + "\n", "utf-8")
