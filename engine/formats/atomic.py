"""Writing a file so that a crash or a full disk leaves the old one intact."""

import os
import shutil
import uuid
from pathlib import Path

from trainpath.engine.model import InputError


def write_atomically(path: Path, data: bytes) -> None:
    """Save a file whole or not at all."""
    # Resolved, so that saving through a link changes the file and keeps the link.
    target = path.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only.")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
