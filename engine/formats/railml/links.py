"""Connections and rosterings, as links between the runs that were read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawLink
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.railml.calendar import OperatingDays
from trainpath.engine.formats.railml.calls import CallReader
from trainpath.engine.formats.railml.fields import duration_s, in_sequence
from trainpath.engine.formats.railml.runs import JoinedRun
from trainpath.engine.formats.railml.trains import Trains
from trainpath.engine.model import DAY_S
from trainpath.engine.model.names import counted

_ALWAYS = OperatingDays()


class _End(NamedTuple):
    parts: Sequence[str]
    station: str | None  # None: where the run ends, or begins
    period: OperatingDays = _ALWAYS


class _Duty(NamedTuple):
    """A train part in a block, with the time that its stock needs before and after."""

    part: str
    before_s: int | None
    after_s: int | None


@dataclass(frozen=True, kw_only=True)
class _Stated:
    kind: Literal["turnround", "connection"]
    feeder: _End
    onward: _End
    min_s: int | None
    guaranteed: bool = False


class LinkReader:
    """`day` is the service day's ordinal, or for a daily timetable any that is on its weekday."""

    def __init__(
        self, trains: Trains, reader: CallReader, runs: Sequence[JoinedRun], day: int, daily: bool
    ) -> None:
        self._trains, self._reader, self._day, self._daily = trains, reader, day, daily
        self._runs = grouped((part.get("id"), run) for run in runs for part in run.parts)
        self._outside = 0

    def read(self, root: Element) -> tuple[tuple[RawLink, ...], list[str]]:
        stated = [*self._connections()]
        for rostering in root.all("timetable", "rosterings", "rostering"):
            stated += self._turnrounds(rostering)
        links = tuple(dict.fromkeys(link for item in stated for link in self._fitted(item)))
        note = f"Left out {counted(self._outside, 'connection')} with trains outside the file."
        return links, [note] if self._outside else []

    def _connections(self) -> Iterator[_Stated]:
        for key in list(self._runs):
            for row in self._trains.parts[key].all("ocpsTT", "ocpTT"):
                for connection in row.all("connections", "connection"):
                    if not connection.flag("nonConnection"):
                        yield from self._connection(key, self._reader.station_of(row), connection)

    def _connection(self, part: str, station: str, connection: Element) -> Iterator[_Stated]:
        others = self._trains.parts_of_train.get(connection.get("trainRef"), [])
        if connection.get("trainPartRef") in self._trains.parts:
            others = [connection.get("trainPartRef")]
        self._outside += not others
        here = _End([part], station, self._period(connection, "operatingPeriodRef"))
        there = _End(
            others, self._reader.station_of(connection) if connection.get("ocpRef") else station
        )
        operation = connection.get("connOperation")
        ways = {"IsWaitingFor": [(there, here)], "meet": [(here, there), (there, here)]}
        waits = operation in ("IsWaitingFor", "IsExpectedBy") or connection.get("notGuaranteed")
        turns = operation in ("turnaround", "join", "split")
        for feeder, onward in ways.get(operation, [(here, there)]):
            yield _Stated(
                kind="turnround" if turns else "connection",
                feeder=feeder,
                onward=onward,
                min_s=duration_s(connection, "minConnTime"),
                guaranteed=bool(waits) and not connection.flag("notGuaranteed"),
            )

    def _turnrounds(self, rostering: Element) -> Iterator[_Stated]:
        blocks = _duties(rostering)
        steps = [
            (*pair, _ALWAYS, _ALWAYS) for duties in blocks.values() for pair in pairwise(duties)
        ]
        for item in rostering.all("circulations", "circulation"):
            ended, begun = blocks.get(item.get("blockRef")), blocks.get(item.get("nextBlockRef"))
            if ended and begun:
                first = self._period(item, "operatingPeriodRef")
                second = self._period(item, "nextOperatingPeriodRef")
                # In a daily timetable the next block may be another weekday's.
                steps.append((ended[-1], begun[0], first, _ALWAYS if self._daily else second))
        for one, other, first, second in steps:
            needed_s = [s for s in (one.after_s, other.before_s) if s is not None]
            yield _Stated(
                kind="turnround",
                feeder=_End([one.part], self._station_at(one.part, -1), first),
                onward=_End([other.part], self._station_at(other.part, 0), second),
                min_s=sum(needed_s) if needed_s else None,
            )

    def _period(self, element: Element, key: str) -> OperatingDays:
        period = self._trains.calendar.named(element, key)
        return _ALWAYS if self._daily and period.first is not None else period

    def _station_at(self, key: str, end: int) -> str | None:
        """Where a part begins or ends, unless its run does so too."""
        runs = self._runs.get(key)
        rows = in_sequence(self._trains.parts[key].all("ocpsTT", "ocpTT")) if runs else []
        if not runs or not rows:
            return None
        station = self._reader.station_of(rows[end])
        return None if station == runs[0].raw.calls[end].station else station

    def _fitted(self, stated: _Stated) -> Iterator[RawLink]:
        """From each day's feeder to the first of the other train's runs that leaves after it."""
        onward = list(self._visits(stated.onward, arriving=False))
        longest_s = DAY_S // 2 if stated.kind == "connection" else float("inf")
        for feeder, arrival_s in self._visits(stated.feeder, arriving=True):
            waits_s = {
                run.raw.id: (departure_s - arrival_s) % DAY_S
                if self._daily
                else departure_s - arrival_s
                for run, departure_s in onward
                # Stock that stays with its train from one part to the next does not turn.
                if run is not feeder or stated.feeder.station is None
            }
            fitting = [(wait_s, key) for key, wait_s in waits_s.items() if 0 <= wait_s <= longest_s]
            if fitting:
                yield RawLink(
                    kind=stated.kind,
                    from_run=feeder.raw.id,
                    to_run=min(fitting)[1],
                    from_station=stated.feeder.station,
                    to_station=stated.onward.station,
                    min_s=stated.min_s,
                    guaranteed=stated.guaranteed,
                )

    def _visits(self, end: _End, arriving: bool) -> Iterator[tuple[JoinedRun, int]]:
        runs = {run.raw.id: run for part in end.parts for run in self._runs.get(part, ())}
        for run in runs.values():
            if not end.period.includes(self._day + run.raw.day):
                continue
            calls = run.raw.calls[1:] if arriving else run.raw.calls[-2::-1]
            for call in calls if end.station else calls[::-1]:
                if end.station in (None, call.station) and call.times_s:
                    yield run, run.raw.offset_s + call.times_s[0 if arriving else -1]
                    break


def _duties(rostering: Element) -> dict[str, list[_Duty]]:
    """For each block its train parts in order, without cleaning, shunting and the like."""
    parts = {p.get("id"): p.get("trainPartRef") for p in rostering.all("blockParts", "blockPart")}
    before_s = duration_s(rostering, "defaultPreProcessingTime")
    after_s = duration_s(rostering, "defaultPostProcessingTime")
    return {
        block.get("id"): [
            _Duty(
                part,
                duration_s(step, "preProcessingTime", before_s),
                duration_s(step, "postProcessingTime", after_s),
            )
            for step in in_sequence(block.all("blockPartSequence"))
            for reference in step.all("blockPartRef")
            if (part := parts.get(reference.get("ref")))
        ]
        for block in rostering.all("blocks", "block")
    }
