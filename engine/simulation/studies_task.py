"""What a study is to the machines that run it, and its outcomes as plain data."""

import base64
import hashlib
import json
from collections.abc import Callable, Generator
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import numpy as np

# Encoded outcomes by run, as they finish. An empty batch lets a caller who waits give up.
Batches = Generator[dict[int, bytes], None, None]
WAIT_S = 0.2


class Task(Protocol):
    """What a study runs: a frozen, picklable dataclass, whose fields alone decide the outcomes."""

    def start(self) -> Callable[[int], Any]:
        """Called once in each worker; gives the function that makes the run of a number.

        An outcome is what JSON can hold, with arrays of numbers anywhere in it. It must not
        depend on which runs the worker made before.
        """


def encoded(outcome: Any) -> bytes:
    """An outcome as one line of JSON, to be sent and kept."""
    return json.dumps(outcome, default=_plain, separators=(",", ":")).encode()


def decoded(text: bytes) -> Any:
    """The outcome that such a line holds."""
    return json.loads(text, object_hook=_revived)


@cache
def code_version() -> str:
    """Tell one engine from another by a hash of its sources, which change between releases too."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        content = base64.b64encode(value.tobytes()).decode()
        return {"__array__": [value.dtype.str, value.shape, content]}
    raise TypeError(f"An outcome cannot hold a {type(value).__name__}.")


def _revived(value: dict[str, Any]) -> object:
    if "__array__" not in value:
        return value
    dtype, shape, content = value["__array__"]
    return np.frombuffer(bytearray(base64.b64decode(content)), dtype).reshape(shape)
