"""All that a script can rely on, a promise a line. Run this file to pin what has been added."""

import dataclasses
import enum
import inspect
import typing
from functools import cached_property
from pathlib import Path

import typer

from trainpath import engine
from trainpath.cli.main import app

PINNED = Path(__file__).with_name("fixtures") / "interface.txt"


def promises():
    found, seen = set(flags()), set()
    for name in engine.__all__:
        value = getattr(engine, name)
        found.update(parameters(name, value))
        found.update(members(typing.get_type_hints(value).get("return", value), seen))
    return found


def public(lines):
    return {line for line in lines if "(_" not in line}


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"trainpath {name}"
        arguments = 0
        for each in command.params:
            needed = " (required)" * each.required
            if each.param_type_name == "argument":
                arguments += 1
                yield f"trainpath {name}: argument {arguments}{needed}"
            else:
                yield from (f"trainpath {name} {flag}{needed}" for flag in each.opts)


def parameters(name, function):
    yield f"{name}()"
    if inspect.isclass(function) and issubclass(function, Exception):
        return
    own = (each for each in inspect.signature(function).parameters.values() if each.name != "self")
    for place, each in enumerate(own, 1):
        position = "" if each.kind is each.KEYWORD_ONLY else f" at {place}"
        yield f"{name}({each.name}{position}){' (required)' * (each.default is each.empty)}"


def members(kind, seen):
    """The public attributes of a class of ours, and of all that they lead to."""
    for part in typing.get_args(kind):
        yield from members(part, seen)
    if not inspect.isclass(kind) or not kind.__module__.startswith("trainpath") or kind in seen:
        return
    seen.add(kind)
    if issubclass(kind, enum.Enum):
        yield from (f"{kind.__name__}.{each.name} = {each.value}" for each in kind)
        return
    hints = (
        typing.get_type_hints(kind)
        if dataclasses.is_dataclass(kind) or issubclass(kind, tuple)
        else {}
    )
    for name in {*hints, *vars(kind)}:
        value = vars(kind).get(name)
        if name.startswith("_"):
            continue
        yield f"{kind.__name__}.{name}"
        if inspect.isfunction(value):
            yield from parameters(f"{kind.__name__}.{name}", value)
        elif isinstance(value, property | cached_property):
            value = value.fget if isinstance(value, property) else value.func
        returned = typing.get_type_hints(value).get("return") if inspect.isfunction(value) else None
        yield from members(hints.get(name, returned), seen)


if __name__ == "__main__":
    kept = set(PINNED.read_text("utf-8").splitlines()) if PINNED.exists() else set()
    PINNED.write_text("".join(f"{line}\n" for line in sorted(kept | public(promises()))), "utf-8")
