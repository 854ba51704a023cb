"""The exercise file: JSON, with a timetable inside it in that format's own version."""

import json
from dataclasses import replace
from functools import cache
from importlib import resources
from pathlib import Path

from pydantic import ConfigDict, TypeAdapter

from trainpath.engine.formats import native
from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.model import InputError
from trainpath.engine.simulation.training.exercise import Exercise

FORMAT, VERSION = "trainpath-exercise", 2
_LARGEST_MB = 50


@cache
def _adapter() -> TypeAdapter[tuple[Exercise]]:
    return TypeAdapter(tuple[Exercise], config=ConfigDict(extra="forbid"))


def shipped() -> list[Exercise]:
    """The exercises that come with trainpath, the easiest first."""
    folder = resources.files("trainpath.resources") / "exercises"
    return sorted((decode(file.read_bytes()) for file in folder.iterdir()), key=lambda e: e.grade)


def read(path: Path) -> Exercise:
    """Open an exercise file, and make sure that it can be played."""
    try:
        if path.stat().st_size > _LARGEST_MB * 2**20:
            raise InputError(f"An exercise has at most {_LARGEST_MB} MB.")
        exercise = decode(path.read_bytes())
        exercise.staged()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    return exercise


def write(exercise: Exercise, path: Path) -> None:
    """Save an exercise, if it can be played."""
    exercise.staged()
    write_atomically(path, encode(exercise))


def encode(exercise: Exercise) -> bytes:
    """An exercise as the bytes of its file."""
    bare = replace(exercise, timetable=None, sample=exercise.sample or "")
    (body,) = _adapter().dump_python((bare,), mode="json", exclude_none=True)
    body = {"format": FORMAT, "version": VERSION} | {k: v for k, v in body.items() if v}
    body = native.uncluttered(body)
    if exercise.timetable is not None:
        body["timetable"] = json.loads(native.encode(exercise.timetable))
    rows = (f' "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in body.items())
    return ("{\n" + ",\n".join(rows) + "\n}\n").encode()


def decode(data: bytes) -> Exercise:
    """An exercise from the bytes of its file, or an InputError that says where it is damaged."""
    body, _ = native.opened(data, FORMAT, VERSION, "an exercise")
    if body.get("timetable") is not None:
        body["timetable"] = native.decode(json.dumps(body["timetable"]).encode())
    exercise: Exercise = native.validated(_adapter(), body)
    return exercise
