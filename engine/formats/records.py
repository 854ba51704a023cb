"""The JSON records of another program's file, with fields whose faults name their place."""

import json
from collections.abc import Mapping
from typing import Any, TypeVar

from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

Item = TypeVar("Item")


class Record:
    """A JSON object. A field that is null counts as missing, and unknown fields are ignored."""

    __slots__ = ("fields", "place")

    def __init__(self, fields: Mapping[str, Any], place: str = "") -> None:
        self.fields = fields
        self.place = place

    def has(self, key: str) -> bool:
        return self.fields.get(key) is not None

    def fault(self, key: str, expected: str) -> InputError:
        value = self.fields.get(key)
        if value is None:
            found = "nothing"
        elif isinstance(value, list | dict):
            found = "a list" if isinstance(value, list) else "an object"
        else:
            found = quoted(value if isinstance(value, str) else json.dumps(value))
        return InputError(
            f"The file is damaged at {self._at(key)}: expected {expected}, found {found}."
        )

    def text(self, key: str) -> str:
        value = self.fields.get(key)
        if isinstance(value, list | dict):
            raise self.fault(key, "text")
        return _plain(value)

    def texts(self, key: str) -> list[str]:
        values = self._list(key)
        if any(isinstance(value, list | dict) for value in values):
            raise self.fault(key, "texts")
        return [_plain(value) for value in values]

    def number(self, key: str, least: float, most: float, default: float | None = None) -> float:
        """Required, unless it has a default."""
        value = self.fields.get(key)
        if value in (None, "") and default is not None:
            return default
        try:
            if least <= (number := float(value)) <= most:  # type: ignore[arg-type]
                return number
        except (TypeError, ValueError, OverflowError):
            pass
        raise self.fault(key, f"a number from {least:,g} to {most:,g}")

    def flag(self, key: str) -> bool:
        return self.text(key).lower() in ("true", "1")

    def one_of(self, key: str, items: Mapping[str, Item], what: str) -> Item:
        """The item whose id the field holds."""
        if self.text(key) not in items:
            raise self.fault(key, f"the id of a {what}")
        return items[self.text(key)]

    def record(self, key: str) -> "Record":
        value = self.fields.get(key)
        if value and not isinstance(value, dict):
            raise self.fault(key, "an object")
        return Record(value or {}, self._at(key))

    def records(self, key: str) -> list["Record"]:
        values, place = self._list(key), self._at(key)
        for index, value in enumerate(values):
            if not isinstance(value, dict):
                name = f"{key}[{index}]"
                raise Record({name: value}, self.place).fault(name, "an object")
        return [Record(value, f"{place}[{index}]") for index, value in enumerate(values)]

    def by_id(self, key: str) -> dict[str, "Record"]:
        found: dict[str, Record] = {}
        for record in self.records(key):
            if not record.text("id") or found.setdefault(record.text("id"), record) is not record:
                raise record.fault("id", "an id of its own")
        return found

    def _list(self, key: str) -> list[Any]:
        value = self.fields.get(key)
        if value and not isinstance(value, list):
            raise self.fault(key, "a list")
        return value or []

    def _at(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key


def _plain(value: object) -> str:
    """On one line, and without the half characters that JSON allows and UTF-8 does not."""
    text = "" if value is None else str(value)
    if not text.isprintable():
        text = " ".join(text.encode(errors="replace").decode().split())
    return text.strip()
