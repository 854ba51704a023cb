"""What passes between the window and a worker: small pickles, so that none takes long."""

import io
import pickle
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from trainpath.engine.model import Timetable, Train

Message = tuple[Any, ...]  # its kind, then what that kind carries

HEADER = struct.Struct("<I")
_CALLS_A_MESSAGE = 400
_ITEMS_A_MESSAGE = 200


class Bulky(NamedTuple):
    """A result or report that may hold any number of trains. It arrives as the bare value."""

    value: object


def pack(message: Message) -> bytes:
    """A message as it goes down the pipe: its length, then its pickle."""
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(body)) + body


def unpack(buffer: bytearray) -> Message | None:
    """Take the first message off the buffer, if all of it has come."""
    if len(buffer) < HEADER.size:
        return None
    end = HEADER.size + HEADER.unpack_from(buffer)[0]
    if len(buffer) < end:
        return None
    body = bytes(buffer[HEADER.size : end])
    del buffer[:end]
    message: Message = pickle.loads(body)
    return message


def changes(held: Timetable | None, wanted: Timetable) -> Iterator[Message]:
    """The messages that turn the other side's timetable into this one."""
    if held is wanted:
        return
    for name in (field.name for field in fields(Timetable) if field.name != "trains"):
        if held is None or getattr(held, name) is not getattr(wanted, name):
            yield from _field(name, getattr(wanted, name))
    known = {} if held is None else held.train_by_id
    for batch in _batches(train for train in wanted.trains if known.get(train.id) is not train):
        yield "trains", batch
    yield "order", list(wanted.train_by_id)


def _field(name: str, value: object) -> Iterator[Message]:
    if isinstance(value, tuple) and len(value) > _ITEMS_A_MESSAGE:
        yield from _items(value)
        yield "long field", name
    else:
        yield "field", name, value


def _items(items: Sequence[object]) -> Iterator[Message]:
    for start in range(0, len(items), _ITEMS_A_MESSAGE):
        yield "items", items[start : start + _ITEMS_A_MESSAGE]


def _batches(trains: Iterable[Train]) -> Iterator[list[Train]]:
    batch: list[Train] = []
    calls = 0
    for train in trains:
        batch.append(train)
        calls += len(train.calls)
        if calls >= _CALLS_A_MESSAGE:
            yield batch
            batch, calls = [], 0
    yield batch


def report(value: object) -> Iterator[Message]:
    """The messages that carry a job's progress."""
    return _carry("progress", value)


def _carry(kind: str, value: object) -> Iterator[Message]:
    if not isinstance(value, Bulky):
        yield kind, "value", value
        return
    trains: list[Train] = []

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if not isinstance(part, Train):
                return None
            trains.append(part)
            return len(trains) - 1

    Pickler(body := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value.value)
    for batch in _batches(trains):
        yield "loose", batch
    yield kind, "bulky", body.getvalue()


def answer(result: object) -> Iterator[Message]:
    """A job's result, in parts if it is of a kind that can be large."""
    if isinstance(result, Timetable):
        yield from changes(None, result)
        yield "done", "timetable", None
    elif isinstance(result, list):
        yield from _items(result)
        yield "done", "list", None
    else:
        yield from _carry("done", result)


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, trains: list[Train]) -> None:
        super().__init__(io.BytesIO(data))
        self._trains = trains

    def persistent_load(self, number: int) -> Train:
        return self._trains[number]


class Assembly:
    """Puts together what `changes`, `report` and `answer` take apart."""

    def __init__(self) -> None:
        self.timetable: Timetable | None = None
        self._fields: dict[str, Any] = {}
        self._trains: dict[str, Train] = {}
        self._items: list[object] = []
        self._loose: list[Train] = []

    def take(self, message: Message) -> None:
        match message:
            case "field", name, value:
                self._fields[name] = value
            case "long field", name:
                self._fields[name], self._items = tuple(self._items), []
            case "trains", trains:
                self._trains.update((train.id, train) for train in trains)
            case "order", ids:
                self._trains = {train_id: self._trains[train_id] for train_id in ids}
                self.timetable = Timetable(**self._fields, trains=tuple(self._trains.values()))
            case "items", items:
                self._items += items
            case "loose", trains:
                self._loose += trains

    def result(self, shape: str, value: Any) -> object:
        if shape == "bulky":
            trains, self._loose = self._loose, []
            return _Unpickler(value, trains).load()
        return {"timetable": self.timetable, "list": self._items, "value": value}[shape]
