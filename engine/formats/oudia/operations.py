"""OuDiaSecond's operations as turnrounds.

The file does not name the next train. It marks where stock is left for one and where a train takes
stock over, and the two are paired by station, track and time.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trainpath.engine.formats.inference import RawLink
from trainpath.engine.formats.oudia.cells import clock_s
from trainpath.engine.formats.oudia.trains import OudiaTrain
from trainpath.engine.model import DAY_S
from trainpath.engine.model.errors import faults_at

# Before or after the call at this position. Further keys nest under it, such as Operation3B.0A.
_KEY = re.compile(r"Operation(\d{1,9})([AB])")
_SHUNT = re.compile(r"0/(\d{1,9})\$([^/$]*)")
_COUPLE, _UNCOUPLE, _HAND_OVER = "1/", "2/", "5/"


class _Handover(NamedTuple):
    time_s: int
    takes: bool  # False: the train leaves its stock here
    run: str
    station: str
    track: int | None


def turnrounds(workings: Iterable[OudiaTrain], day_start_s: int) -> Iterator[RawLink]:
    """Link each train that takes over stock to the last one that left some on that track."""
    handovers = (
        handover._replace(time_s=(handover.time_s - day_start_s) % DAY_S)
        for working in workings
        for handover in _handovers(working)
    )
    standing: dict[tuple[str, int | None], list[str]] = defaultdict(list)
    for _, takes, run, station, track in sorted(handovers, key=lambda h: (h.time_s, h.takes)):
        stock = standing[station, track]
        if not takes:
            stock.append(run)
        elif stock and (feeder := stock.pop()) != run:
            yield RawLink(
                kind="turnround",
                from_run=feeder,
                to_run=run,
                from_station=station,
                to_station=station,
            )


def _handovers(working: OudiaTrain) -> Iterator[_Handover]:
    for key in working.block.values:
        match = _KEY.fullmatch(key)
        if match is None or int(match[1]) >= len(working.cells):
            continue
        cell, station = working.cells[int(match[1])], working.stations[int(match[1])]
        times_s = [s for s in (cell.arrival_s, cell.departure_s) if s is not None]
        if times_s:
            time_s = times_s[0 if match[2] == "B" else -1]
            at_call = _Handover(time_s, False, working.run.id, station, cell.track)
            with faults_at(working.block.place(key)):
                yield from _follow(working, key, at_call)


def _follow(working: OudiaTrain, first_key: str, at_call: _Handover) -> Iterator[_Handover]:
    """Outwards from the call, through its shunts, to where each portion comes from or goes."""
    pending = [(first_key, at_call)]
    while pending:
        key, here = pending.pop()
        before = key.endswith("B")
        steps = list(enumerate(working.block.text(key).split(",")))
        for number, step in reversed(steps) if before else steps:
            if shunt := _SHUNT.match(step):
                here = _at(here, shunt[2])._replace(track=int(shunt[1]))
            elif step.startswith(_COUPLE):
                pending.append((f"{key}.{number}B", here))
            elif step.startswith(_UNCOUPLE):
                pending.append((f"{key}.{number}A", here))
            elif step.startswith(_HAND_OVER):
                yield _at(here, step[2:].partition("$")[0])._replace(takes=before)


def _at(handover: _Handover, clock: str) -> _Handover:
    time_s = clock_s(clock)
    return handover if time_s is None else handover._replace(time_s=time_s)
