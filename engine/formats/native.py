"""The `.trainpath` format: the model's fields as JSON, one record a line.

Renaming a model field, or changing a default of `Call`, changes the format and needs a new version.
"""

import json
from dataclasses import fields
from functools import cache
from typing import TYPE_CHECKING, Any

from trainpath.engine.formats import limits
from trainpath.engine.formats.format import Format
from trainpath.engine.formats.native_version_1 import upgraded
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.overrides import apply_overrides
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.text import decode_text
from trainpath.engine.model import Call, InputError, Timetable, validate

if TYPE_CHECKING:
    from pydantic import TypeAdapter

FORMAT = "trainpath"
VERSION = 2

_CALL_DEFAULTS = {field.name: field.default for field in fields(Call)}
# Most records have nothing in these fields, so a file leaves them out.
_UNSAID: dict[str, object] = {
    "speed_limits": [],
    "gradients": [],
    "tractive_effort": [],
    "electric_brake": [],
    "inferred": [],
    "as_published": False,
    "like": "",
    "usual": False,
    "dead_end": False,
    "same_side": [],
    "signals_km": [],
    "signals_back_km": [],
    "closed_to": [],
    "stabled": False,
    "guessed": False,
}


@cache
def _adapter() -> "TypeAdapter[tuple[Timetable]]":
    # Imported late, so that opening another format does not wait for it.
    from pydantic import ConfigDict, TypeAdapter

    # A dataclass takes a config only from a type around it. Unknown keys are refused, since
    # dropping a misspelt one would lose data in silence.
    return TypeAdapter(tuple[Timetable], config=ConfigDict(extra="forbid"))


def recognises(source: Source) -> bool:
    """Whether it is a JSON object. Other programs' JSON has been recognised before."""
    return source.opening.startswith("{")


def read(source: Source, options: ReadOptions) -> Timetable:
    """Open a saved timetable, with the caller's overrides."""
    return apply_overrides(decode(source.read()), options)


def encode(timetable: Timetable) -> bytes:
    """Write a valid timetable as a file of the present version."""
    validate(timetable)
    (body,) = _adapter().dump_python((timetable,), mode="json", exclude_none=True)
    for train in body["trains"]:
        train["calls"] = [
            {key: value for key, value in call.items() if value != _CALL_DEFAULTS[key]}
            for call in train["calls"]
        ]
    body = uncluttered(body)
    return (_layout({"format": FORMAT, "version": VERSION, **body}, "") + "\n").encode()


def uncluttered(value: Any) -> Any:
    """Dumped records without the fields that go without saying."""
    if isinstance(value, dict):
        return {
            key: item if key == "calls" else uncluttered(item)
            for key, item in value.items()
            if key not in _UNSAID or item != _UNSAID[key]
        }
    return list(map(uncluttered, value)) if _is_table(value) else value


def decode(data: bytes) -> Timetable:
    """Read a file of this or an earlier version, and say where a damaged one is at fault."""
    text = decode_text(data)
    if text.guessed:
        raise InputError("The file is damaged: it is not UTF-8 text.")
    body, version = opened(text.text, FORMAT, VERSION, "a trainpath file")
    _require_within_limits(body)
    timetable: Timetable = validated(_adapter(), body)
    validate(timetable)
    return upgraded(timetable, has_stock="stock" in body) if version == 1 else timetable


def opened(text: str | bytes, kind: str, newest: int, name: str) -> tuple[dict[str, Any], int]:
    """The body and the version of one of our JSON files, which must be of that kind."""
    try:
        body = json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"The file is damaged at {place}: {error.msg}.") from None
    except (ValueError, RecursionError):
        raise InputError(
            "The file is damaged: it is not readable JSON, or is nested too deeply."
        ) from None
    if not isinstance(body, dict) or body.pop("format", None) != kind:
        raise InputError(f'This is not {name}: it lacks "format": "{kind}".')
    version = body.pop("version", None)
    if type(version) is not int or version < 1:
        raise InputError("The file is damaged: it has no valid format version.")
    if version > newest:
        raise InputError(
            f"The file has format version {version}, and this trainpath reads up to {newest}. "
            "Update trainpath to open it."
        )
    return body, version


def validated(adapter: "TypeAdapter[Any]", body: dict[str, Any]) -> Any:
    """The record that a body describes, or an InputError that names the field at fault."""
    from pydantic import ValidationError

    try:
        return adapter.validate_python((body,))[0]
    except ValidationError as error:
        first = error.errors()[0]
        place = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in first["loc"][1:])
        cause = first["msg"].removeprefix("Value error, ").rstrip(".")
        cause = cause.replace("Unexpected keyword argument", "There is no such field")
        where = f" at {place.lstrip('.')}" if place else ""
        raise InputError(f"The file is damaged{where}: {cause}.") from None


def _require_within_limits(body: dict[str, Any]) -> None:
    def listed(owner: object, key: str) -> list[Any]:
        found = owner.get(key) if isinstance(owner, dict) else None
        return found if isinstance(found, list) else []

    trains, stations = listed(body, "trains"), listed(body.get("network"), "stations")
    limits.require_at_most(len(stations), limits.STATIONS, "stations")
    limits.require_at_most(len(trains), limits.TRAINS, "trains")
    limits.require_at_most(sum(len(listed(t, "calls")) for t in trains), limits.CALLS, "calls")


def schema() -> dict[str, Any]:
    """The JSON Schema of a file. Ranges and references between parts are checked on reading."""
    definitions = _adapter().json_schema()["$defs"]
    for definition in definitions.values():
        definition["additionalProperties"] = False
        definition.pop("title", None)
        for part in definition["properties"].values():
            part.pop("title", None)
    whole = definitions.pop("Timetable")
    marks = {"format": {"const": FORMAT}, "version": {"const": VERSION}}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A trainpath file, format version {VERSION}",
        **whole,
        "properties": marks | whole["properties"],
        "required": list(marks),
        "$defs": definitions,
    }


def _layout(value: Any, indent: str) -> str:
    """JSON with each record on a line of its own, so that a moved call is a one-line diff."""
    inner = indent + " "
    if isinstance(value, list) and value and (indent == " " or _is_table(value)):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    if isinstance(value, dict) and (not indent or any(map(_is_table, value.values()))):
        rows = (f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    return json.dumps(value, ensure_ascii=False)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


FORMATS = (
    Format(
        name="trainpath",
        extensions=(".trainpath",),
        recognises=recognises,
        read=read,
        writers={".trainpath": encode},
    ),
)
