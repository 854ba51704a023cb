import shutil
from pathlib import Path

import pytest

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"


@pytest.fixture
def valley(tmp_path):
    """A copy of a made-up feed for 7 to 20 January 2030, with stations 10 km apart.

    Alder --- Birch -- (Fair Halt) -- Cedar --- Birch

    Locals 101 and 102 cross at the first Birch, express 1 stops nowhere, and 199 runs over
    midnight. Only the Sunday train calls at Fair Halt.
    """
    return Path(shutil.copytree(FIXTURES / "valley_feed", tmp_path / "valley"))


@pytest.fixture
def branch_line():
    return (FIXTURES / "branch_line.csv").read_text(encoding="utf-8")
