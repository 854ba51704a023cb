"""What a reader is given: a file or a folder, with a look at its first bytes."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from trainpath.engine.formats import limits
from trainpath.engine.formats.text import decode_text, marked_encoding
from trainpath.engine.model import InputError
from trainpath.engine.model.errors import faults_at

_HEAD_BYTES = 65_536
_OUR_OWN = re.compile(r'"format"\s*:\s*"trainpath"')


@dataclass(frozen=True)
class Source:
    path: Path
    head: bytes  # empty for a folder

    @classmethod
    def open(cls, path: Path) -> "Source":
        if "\0" in os.fspath(path) or not path.exists():
            raise InputError("There is no such file or folder.")
        if path.is_dir():
            return cls(path, b"")
        # A pipe or a device could keep a reader waiting for ever.
        if not path.is_file():
            raise InputError("It is not an ordinary file.")
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if not head:
            raise InputError("The file is empty.")
        return cls(path, head)

    @property
    def is_folder(self) -> bool:
        return not self.head

    @cached_property
    def opening(self) -> str:
        """The start of the text, good enough to recognise a format by."""
        return self.head.decode(marked_encoding(self.head) or "utf-8", "replace").lstrip()

    @property
    def title(self) -> str:
        # A name that is not valid Unicode could not be saved.
        return self.path.resolve().stem.encode(errors="replace").decode()

    @cached_property
    def json_object(self) -> dict[str, Any]:
        """The whole file, if it is one; empty for anything else, and for our own format."""
        if not self.opening.startswith("{") or _OUR_OWN.search(self.opening):
            return {}
        try:
            body = json.loads(decode_text(self.read()).text)
        except (ValueError, RecursionError):
            return {}
        return body if isinstance(body, dict) else {}

    def read(self) -> bytes:
        limits.require_at_most(self.path.stat().st_size, limits.FILE_BYTES, "bytes")
        return self.path.read_bytes()


@contextmanager
def errors_under(name: str | os.PathLike[str]) -> Iterator[None]:
    """Report whatever goes wrong in reading a file as one InputError, under its name."""
    try:
        with faults_at(str(name)):
            yield
    except OSError as error:
        if error.errno is None and type(error) is not OSError:  # the caller's way to cancel
            raise
        raise InputError(f"{name}: It cannot be read: {error.strerror or error}.") from None
