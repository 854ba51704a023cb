"""The simulator: a timetable laid out for the kernels, and one day run on it."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np

from trainpath.engine.model import DAY_S, InputError, Timetable, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.index import runs_in
from trainpath.engine.rules.turnrounds import Turnrounds, link_gap_s
from trainpath.engine.rules.works import LineWorks
from trainpath.engine.simulation.advised import advise
from trainpath.engine.simulation.blocks import (
    DayWorking,
    Edges,
    SignalBlock,
    Signalling,
    blocks_ahead,
    distances_m,
    leaving_s,
)
from trainpath.engine.simulation.dynamics import Dynamics
from trainpath.engine.simulation.evidence import give_way, published_close
from trainpath.engine.simulation.kernels import drawing, records, running
from trainpath.engine.simulation.kernels.records import SimulatorState
from trainpath.engine.simulation.randomness import CALM, Randomness
from trainpath.engine.solving.records import NEVER, NOBODY, Records, join

_LATEST_S = 2 * DAY_S  # after the last train is due, a day has come to a halt
_HELD_S, _CRAWL_KMH = 60, 30
_TRACED_AT_ONCE_S = 600
_STATE = {
    "trains": "phase call head tail authority until_s due_s at_m speed_ms work_j",
    "calls": "late_s ready_s dwell_s halt_s halt_at_m arrival_s departure_s",
    "blocks": "cleared_s entered_s released_s",
}


class Simulator:
    """Drives the trains that run at some time in a span, each over its whole run."""

    def __init__(
        self, timetable: Timetable, span_s: tuple[int, int], like: "Simulator | None" = None
    ) -> None:
        """One that is `like` another has the same blocks, and its trains in the same order."""
        self.timetable, self._turnrounds = timetable, Turnrounds(timetable)
        self._line_works = LineWorks(timetable)
        self.workings: list[DayWorking] = sorted(
            (DayWorking(*run) for run in runs_in(timetable, span_s)),
            key=lambda working: working.train.calls[0].arrival_s + working.shift_s,
        )
        if like is not None:
            self.workings = [DayWorking(timetable.train(t.id), s) for t, s in like.workings]
        if not self.workings:
            raise InputError("No train runs at that time.")
        self._rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._first_calls = np.cumsum([0, *(len(w.train.calls) for w in self.workings)]).tolist()
        signalling = Signalling(timetable, self.workings, like._edges_m if like else None)
        self._edges_m: Edges = signalling.edges_m
        blocks: list[tuple[int, SignalBlock]] = []
        self._waits, self._dynamics = self._find_waits(), Dynamics(timetable)
        for number, working in enumerate(self.workings):
            own = list(signalling.blocks(working))
            self._add_train(number, working, own, len(blocks))
            blocks += ((number, block) for block in own)
        aheads = blocks_ahead(blocks)
        self.state = SimulatorState(
            trains=self._table("trains", records.TRAIN),
            calls=self._table("calls", records.CALL),
            ahead=np.array(self._add_blocks(blocks, aheads), np.int32),
            blocks=self._table("blocks", records.BLOCK),
            waits=self._table("waits", records.WAIT),
            works=self._table("works", records.WORK),
            efforts=self._dynamics.efforts(),
            pieces=self._dynamics.pieces(),
            corners=np.zeros(0, records.CORNER),
        )
        self._advised = False
        self.first_s = int(np.min(self.state.calls["planned_arrival_s"]))
        if close := list(published_close(timetable, self.workings, blocks, aheads)):
            alone = self._without_others()
            alone.draw(CALM, 0)
            alone.run_out(self.first_s)
            give_way(self.state, alone.state, close)

    @cached_property
    def _unhindered(self) -> "Simulator":
        return self._without_others()

    def _without_others(self) -> "Simulator":
        self._advise()
        twin = copy(self)
        twin.state = SimulatorState(*(part.copy() for part in self.state))
        twin.state.calls["end_wait"] = twin.state.blocks["end_ahead"] = 0
        return twin

    def run_day(
        self, randomness: Randomness, seed: int, *, alone: bool = False, trace_every_s: int = 0
    ) -> tuple[SimulatorState, Records]:
        """The simulator at the end of the day, which holds until the next is run, and its trace.

        With `alone`, each train has the same luck, but the line to itself.
        """
        simulator = self._unhindered if alone else self
        simulator.draw(randomness, seed)
        return simulator.state, simulator.run_out(self.first_s, trace_every_s)

    def draw(self, randomness: Randomness, seed: int) -> None:
        figures, names = asdict(randomness), records.LAWS.names or ()
        laws = np.array([tuple(figures[name] for name in names)], records.LAWS)
        drawing.draw_day(self.state, laws, np.array([(seed, 0)], records.DICE))

    def run(self, from_s: int, until_s: int, trace_every_s: int = 0) -> tuple[int, Records]:
        """How many trains are not gone then, and the trace."""
        self._advise()
        left, traces = int(np.count_nonzero(self.state.trains["phase"] != records.GONE)), []
        while left and from_s < until_s:
            to_s = min(until_s, from_s + _TRACED_AT_ONCE_S) if trace_every_s else until_s
            room = left * ((to_s - from_s) // trace_every_s + 1) if trace_every_s else 0
            trace = np.empty(room, records.POINT)
            left, points = running.run(self.state, from_s, to_s, trace, trace_every_s or 1)
            traces.append(trace[:points].copy())
            from_s = to_s
        return left, join(records.POINT, traces)

    def run_out(self, from_s: int, trace_every_s: int = 0) -> Records:
        until_s = int(np.max(self.state.calls["planned_arrival_s"])) + _LATEST_S
        left, trace = self.run(from_s, until_s, trace_every_s)
        if left:
            stuck = self.workings[int(np.argmax(self.state.trains["phase"] != records.GONE))]
            raise InputError(
                f"Train {stuck.train.name} never arrives: the plan leaves trains waiting for "
                "each other."
            )
        return trace

    def replanned(self, plan: Timetable) -> "Simulator":
        """The same trains under another plan, where they are now and with the same luck."""
        simulator = Simulator(plan, (-NEVER, NEVER), self)
        simulator.first_s = self.first_s
        for table, names in _STATE.items():
            for name in names.split():
                getattr(simulator.state, table)[name] = getattr(self.state, table)[name]
        simulator._withdraw_signals()
        return simulator

    def aim_at(self, trains: Iterable[Train]) -> None:
        """Have these trains keep other times than the plan's. Their order stays."""
        numbers = {working.train.id: number for number, working in enumerate(self.workings)}
        for train in trains:
            first = self._first_calls[numbers[train.id]]
            calls = self.state.calls[first : first + len(train.calls)]
            calls["planned_arrival_s"] = [call.arrival_s for call in train.calls]
            calls["planned_departure_s"] = [call.departure_s for call in train.calls]
            self._advised = False

    def _advise(self) -> None:
        """Left until the first run, since the times to aim at may change before that."""
        if not self._advised:
            self.state, self._advised = advise(self.state, self.timetable, self.workings), True

    def _withdraw_signals(self) -> None:
        """Those that were clear for a train which now has to let another go first."""
        state = self.state
        for train in state.trains:
            for index in range(train["head"], train["authority"]):
                block = state.blocks[index]
                ahead = state.ahead[block["first_ahead"] : block["end_ahead"]]
                if np.any(state.blocks["released_s"][ahead[ahead != NOBODY]] == NEVER):
                    state.blocks["cleared_s"][index : train["authority"]] = NEVER
                    train["authority"] = index
                    break

    def _table(self, name: str, dtype: np.dtype[np.void]) -> Records:
        names = dtype.names or ()
        return np.array([tuple(row.get(n, 0) for n in names) for row in self._rows[name]], dtype)

    def _find_waits(self) -> dict[tuple[str, int, int], list[dict[str, Any]]]:
        """By train, shift and call. A link that the plan cuts short stays as short."""
        timetable, found = self.timetable, defaultdict(list)
        days = defaultdict(list)
        for number, (train, shift_s) in enumerate(self.workings):
            days[train.id].append((number, shift_s))
        for link in timetable.links:
            later_s, planned_s = link.days_later * DAY_S, link_gap_s(timetable, link)
            for number, shift_s in days[link.from_train] if link.binds and planned_s >= 0 else ():
                call = self._first_calls[number] + link.from_call
                wait = {"call": call, "gap_s": min(link.min_s, planned_s)}
                found[link.to_train, shift_s + later_s, link.to_call].append(wait)
        return found

    def _add_train(
        self, number: int, working: DayWorking, blocks: list[SignalBlock], first: int
    ) -> None:
        (train, shift_s), timetable = working, self.timetable
        (dynamics, limits_ms), works = self._dynamics.add(train), len(self._rows["works"])
        stations = [first + n for n, block in enumerate(blocks) if not block.heading]
        places = zip(distances_m(timetable, train), stations, [*limits_ms, 0.0], strict=True)
        for k, (at_m, block, limit_ms) in enumerate(places):
            place = {"at_m": at_m, "block": block, "limit_ms": limit_ms}
            self._rows["calls"].append(self._call(working, k) | place)
        self._rows["trains"].append(
            {
                "first_call": self._first_calls[number],
                "last_call": self._first_calls[number + 1] - 1,
                "first_block": first,
                "end_block": first + len(blocks),
                "key": zlib.crc32(f"{train.id}\0{shift_s}".encode(errors="replace")) >> 1,
                "due_s": train.calls[0].arrival_s + shift_s,
                "passenger": timetable.category_of(train).passenger,
                "restricted": len(self._rows["works"]) > works,
                "piece": dynamics["first_piece"],
            }
            | dynamics
        )

    def _call(self, working: DayWorking, k: int) -> dict[str, Any]:
        (train, shift_s), rows = working, self._rows
        call, last = train.calls[k], len(train.calls) - 1
        leaves_s = leaving_s(self._turnrounds, train, k)
        stood_s = leaves_s - call.arrival_s
        row = {
            "planned_arrival_s": call.arrival_s + shift_s,
            "planned_departure_s": leaves_s + shift_s,
            "least_dwell_s": stood_s if k in (0, last) else min(stood_s, call.min_dwell_s),
            "marked_arrival_s": -NEVER,
            "marked_departure_s": -NEVER,
            "stands": call.stands or (train.id, shift_s, k) in self._waits,
            "booked": call.stop,
            "held": k < last and _crawls(self.timetable, train, k),
            "first_wait": len(rows["waits"]),
            "first_work": len(rows["works"]),
        }
        for delay in self.timetable.delays:
            if (delay.train, delay.call) != (train.id, k):
                continue
            name, time_s = "marked_arrival_s", call.due_arrival_s + shift_s
            if delay.kind == "departure":
                name, time_s = "marked_departure_s", call.due_departure_s + shift_s
            elif delay.kind == "stop":
                name, time_s = "least_dwell_s", call.due_departure_s - call.due_arrival_s
            row[name] = max(row[name], time_s + delay.delay_s)
            row["stands"] |= name != "marked_arrival_s"
        rows["waits"] += self._waits.get((train.id, shift_s, k), ())
        rows["works"] += self._works(working, k) if k < last else ()
        return row | {"end_wait": len(rows["waits"]), "end_work": len(rows["works"])}

    def _works(self, working: DayWorking, k: int) -> Iterator[dict[str, Any]]:
        train, shift_s = working
        call, section = train.calls[k], self.timetable.network.section(*train.route[k : k + 2])
        span_s = call.departure_s + shift_s - 3600, call.departure_s + shift_s + DAY_S
        for work in self._line_works.on(section, track_of(section, call), *span_s):
            known_s = -NEVER if work.known_s is None else work.known_s
            yield work._asdict() | {"known_s": known_s, "limit_ms": (work.speed_kmh or 0) / 3.6}

    def _add_blocks(
        self, blocks: list[tuple[int, SignalBlock]], aheads: list[list[int]]
    ) -> list[int]:
        numbers: dict[str, int] = {}
        ahead: list[int] = []
        for index, (number, block) in enumerate(blocks):
            self._rows["blocks"].append(
                {
                    "resource": numbers.setdefault(block.resources[0], len(numbers)),
                    "call": self._first_calls[number] + block.call,
                    "first_ahead": len(ahead),
                    "end_ahead": len(ahead) + len(aheads[index]),
                    "from_m": block.from_m,
                    "to_m": block.to_m,
                    "opens_section": bool(block.heading) and not blocks[index - 1][1].heading,
                    "in_cab": block.in_cab,
                }
            )
            ahead += aheads[index]
        return ahead


def _crawls(timetable: Timetable, train: Train, k: int) -> bool:
    """Whether it has been given so much more time for a section that it would creep away."""
    call, following = train.calls[k : k + 2]
    run_s = following.arrival_s - call.departure_s
    if run_s - (following.due_arrival_s - call.due_departure_s) < _HELD_S:
        return False
    length_km = timetable.network.section(call.station, following.station).length_km
    return length_km * 3600 / run_s < _CRAWL_KMH
