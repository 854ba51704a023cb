"""A response as a short list of orders, in the words that a dispatcher would use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from trainpath.engine.cost.pricing import is_broken
from trainpath.engine.cost.signal_stops import longest_roll_s
from trainpath.engine.dispatch.answers import Instruction, InstructionKind, Response
from trainpath.engine.dispatch.scene import DispatchScene
from trainpath.engine.model import DAY_S, Timetable, Train, format_time
from trainpath.engine.model.names import listed
from trainpath.engine.model.train import track_of
from trainpath.engine.rules.headway import reach_s
from trainpath.engine.rules.index import Use, Uses
from trainpath.engine.rules.turnrounds import link_gap_s

# Less than this is left to the driver and the signals.
_WORTH_SAYING_S = 60
_WORTH_A_WAIT_S = 120
_EASED = 1.1  # of the running time


def instructions(scene: DispatchScene, response: Response) -> tuple[Instruction, ...]:
    """Word a response as the dispatcher's orders, in order of time. Doing nothing needs none."""
    if response.method == "keep-order" and scene.obeys_anyway():
        return ()
    after = scene.timetable.with_trains(response.trains)
    uses, found = Uses(after), []
    for train in response.trains:
        found += _TrainOrders(scene, response, after, uses, train).all()
    name = after.network.place_name
    for link in after.links:
        if link.binds or (scene.keeping is None and is_broken(scene.timetable, link)):
            continue
        onward, feeder = after.train(link.to_train), after.train(link.from_train)
        call, was = onward.calls[link.to_call], scene.timetable.train(onward.id).calls[link.to_call]
        ready_s = feeder.calls[link.from_call].arrival_s + link.min_s - link.days_later * DAY_S
        who = f"{feeder.name} ({link.passengers} passengers)"
        kind: InstructionKind
        if call.departure_s < ready_s:
            kind = "drop"
            text = f"{onward.name} leaves {name(call.station)} without waiting for {who}."
        elif was.departure_s < ready_s > call.departure_s - _WORTH_SAYING_S:
            kind = "hold"
            text = f"Hold {onward.name} at {name(call.station)} until {_clock(ready_s)} for {who}."
            found = [
                i for i in found if (i.kind, i.train, i.call) != ("wait", onward.id, link.to_call)
            ]
        else:
            continue
        found.append(_instruction(kind, onward, link.to_call, text, feeder.id))
    found = [item for item in found if scene.keeping is None or _is_open(scene, after, item)]
    return tuple(sorted(found, key=lambda instruction: instruction.time_s))


def _is_open(scene: DispatchScene, after: Timetable, item: Instruction) -> bool:
    """A state's past differs from any plan, but that needs no order."""
    return (
        after.train(item.train).calls[item.call + (item.kind == "ease")].departure_s >= scene.now_s
    )


class _Change(NamedTuple):
    """Another train that is now ahead on some sections: on the first, and on the last."""

    first: Use
    last_call: int
    last: Use


class _TrainOrders:
    """Those for one train. A change of order is told from the side of the train that gives way."""

    def __init__(
        self, scene: DispatchScene, response: Response, after: Timetable, uses: Uses, train: Train
    ) -> None:
        self._scene, self._after, self._uses, self._train = scene, after, uses, train
        self._old, self._run = scene.kept(scene.timetable.train(train.id)), scene.run(train.id)
        self._advice = response.method == "auto"
        self._names = [scene.timetable.network.place_name(station) for station in train.route]

    def all(self) -> list[Instruction]:
        found = [*self._reorders(), *self._line_tracks()]
        told = {item.call for item in found if item.kind != "line-track"}
        found += self._waits(told)
        told = {item.call for item in found if item.kind in ("overtake", "crossing", "wait")}
        found += (item for item in self._tracks() if item.call not in told)
        return [*found, *(self._eases() if self._advice else ())]

    def _reorders(self) -> Iterator[Instruction]:
        passed_by: dict[tuple[str, int, bool], dict[int, Use]] = defaultdict(dict)
        for k in range(len(self._run.sections)):
            for use in self._now_ahead(k):
                same_way = use.train.route[use.position] == self._train.route[k]
                passed_by[use.train.id, use.shift_s, same_way][k] = use
        changes: dict[tuple[int, InstructionKind], list[_Change]] = defaultdict(list)
        for (_, _, same_way), by_call in passed_by.items():
            for calls in _in_runs(by_call):
                k, first = calls[0], by_call[calls[0]]
                kind: InstructionKind = "crossing"
                if same_way:
                    kind = "overtake" if self._comes_from_behind(k, first) else "go-first"
                changes[k, kind].append(_Change(first, calls[-1], by_call[calls[-1]]))
        tell = {"crossing": self._crossing, "overtake": self._overtake, "go-first": self._go_first}
        for (k, kind), together in changes.items():
            together.sort(key=lambda change: change.first.from_s)
            names = listed([change.first.train.name for change in together])
            text = tell[kind](k, together, names)
            yield _instruction(kind, self._train, k, text, together[-1].first.train.id)

    def _now_ahead(self, k: int) -> Iterator[Use]:
        """Trains that were to enter its track after it, and now do so before."""
        was_s, now_s = self._old.calls[k].departure_s, self._train.calls[k].departure_s
        if self._scene.is_past(self._train.id, now_s):
            return
        section, track = self._run.sections[k], self._run.line_tracks[k]
        for use in self._in_section(k, was_s, now_s) if now_s > was_s else ():
            old = self._scene.kept(self._scene.timetable.train(use.train.id)).calls[use.position]
            shared = track_of(section, old) == track
            overtaken = old.departure_s + use.shift_s > was_s and use.from_s < now_s
            if use.train.id != self._train.id and shared and overtaken:
                yield use

    def _in_section(self, k: int, from_s: int, until_s: int) -> list[Use]:
        return self._uses.between(self._train.route[k], self._train.route[k + 1], from_s, until_s)

    def _came_together(self, k: int, use: Use) -> bool:
        return k > 0 and use.train.route[: use.position][-1:] == self._train.route[k - 1 : k]

    def _comes_from_behind(self, k: int, use: Use) -> bool:
        arrival_s = use.train.calls[use.position].arrival_s + use.shift_s
        return self._came_together(k, use) and arrival_s > self._train.calls[k].arrival_s

    def _overtake(self, k: int, changes: list[_Change], names: str) -> str:
        train, (_, last_k, last) = self._train, changes[0]
        text = f"{train.name} waits at {self._names[k]}{self._on_track(k)} for {names} to pass"
        goes_on = train.route[last_k + 2 : last_k + 3]
        if len(changes) == 1 and goes_on and last.train.route[last.position + 2 :][:1] == goes_on:
            other_s = last.train.calls[last.position + 1].departure_s + last.shift_s
            if other_s < train.calls[last_k + 1].departure_s:
                return f"{text}, instead of at {self._names[last_k + 1]}."
        return f"{text}."

    def _go_first(self, k: int, changes: list[_Change], names: str) -> str:
        verb = "leaves" if len(changes) == 1 else "leave"
        text = f"{names} {verb} {self._names[k]} ahead of {self._train.name}"
        passing = all(self._came_together(k, change.first) for change in changes)
        return text + (", without waiting to be passed." if passing else ".")

    def _crossing(self, k: int, changes: list[_Change], names: str) -> str:
        train, here, (first, last_k, last) = self._train, self._names[k], changes[0]
        if k == 0 or first.position + 2 == len(first.train.calls):
            return f"{train.name} waits at {here} for {names} to arrive."
        planned = len(changes) == 1 and last.position > 0 and last_k + 1 < len(self._run.sections)
        text = f"{train.name} crosses {names} at {here}{self._on_track(k)}"
        return text + (f", instead of at {self._names[last_k + 1]}." if planned else ".")

    def _line_tracks(self) -> Iterator[Instruction]:
        train, run = self._train, self._run
        tracks = {
            k: track
            for k, (section, call) in enumerate(zip(run.sections, train.calls, strict=False))
            if (track := track_of(section, call)) != run.line_tracks[k]
        }
        for calls in _in_runs(tracks):
            k = calls[0]
            wrong = tracks[k] not in run.sections[k].tracks_from(train.route[k])
            which = "the opposite track" if wrong else f"line track {tracks[k]}"
            text = (
                f"{train.name} takes {which} from {self._names[k]} to {self._names[calls[-1] + 1]}"
            )
            yield _instruction(
                "line-track", train, k, text + (": single-line working." if wrong else ".")
            )

    def _waits(self, told: set[int]) -> Iterator[Instruction]:
        """Not those that a signal or a link would enforce at a stop anyway."""
        run, train = self._run, self._train
        for k, (call, was) in enumerate(zip(train.calls[:-1], self._old.calls, strict=False)):
            in_s = call.arrival_s if k else run.floors_s.get(0, was.arrival_s)
            ready_s = in_s + run.dwells_s[k]
            ready_s = max(ready_s, was.departure_s, run.floors_s.get(2 * k + 1, ready_s))
            extra = call.stands and not was.stands and not run.stops[k]
            ordered = self._scene.orders_at(train.id, k)
            long = call.departure_s - ready_s >= (1 if ordered else _WORTH_A_WAIT_S)
            if k in told or not (extra or long) or self._scene.is_past(train.id, call.departure_s):
                continue
            other, why = self._awaited(k)
            why = ", as ordered" if ordered and other is None else why
            unforeseen = self._is_single_line(k) if other else not self._is_linked(k)
            if unforeseen or extra or ordered:
                text = f"{train.name} {'stops' if extra else 'waits'} at {self._names[k]}"
                text += f"{self._on_track(k)} until {_clock(call.departure_s)}{why}."
                yield _instruction("wait", train, k, text, other)

    def _is_single_line(self, k: int) -> bool:
        """Whether it waits for an opposing train that was to be on another track."""
        section, call = self._run.sections[k], self._train.calls[k]
        for use in self._in_section(k, call.arrival_s, call.departure_s):
            other = use.train.calls[use.position]
            was = self._scene.timetable.train(use.train.id).calls[use.position]
            shares = track_of(section, other) == track_of(section, call)
            was_apart = track_of(section, was) != self._run.line_tracks[k]
            if shares and was_apart and other.station != call.station:
                return True
        return False

    def _is_linked(self, k: int) -> bool:
        return any(
            link_gap_s(self._after, link) < link.min_s + _WORTH_SAYING_S
            for link in self._after.links
            if link.binds and (link.to_train, link.to_call) == (self._train.id, k)
        )

    def _awaited(self, k: int) -> tuple[str | None, str]:
        """The train that it waits for, if it is one, and the reason in words."""
        train, section = self._train, self._run.sections[k]
        leaves_s, track = train.calls[k].departure_s, track_of(section, train.calls[k])
        for work in self._scene.works.on(section, track, leaves_s - _WORTH_SAYING_S, leaves_s):
            if work.until_s <= leaves_s:
                what = "closure" if work.least_s is None else "restriction"
                return None, f", when the {what} ends"
        ahead = self._in_section(k, leaves_s - reach_s(section), leaves_s)
        for use in sorted(ahead, key=lambda use: -use.from_s):
            call, name = use.train.calls[use.position], use.train.name
            if use.from_s >= leaves_s or track_of(section, call) != track:
                continue
            if call.station != train.route[k]:
                return use.train.id, f", for {name} to arrive"
            if leaves_s - use.from_s <= reach_s(section) + _WORTH_SAYING_S:
                return use.train.id, f", to follow {name}"
        return None, ", for the line ahead to clear"

    def _on_track(self, k: int) -> str:
        track = self._train.calls[k].track
        return "" if track in (None, self._old.calls[k].track) else f" on track {track}"

    def _tracks(self) -> Iterator[Instruction]:
        for k, (call, was) in enumerate(zip(self._train.calls, self._old.calls, strict=True)):
            if call.track not in (None, was.track) and not self._scene.turns_anywhere(self._old, k):
                usual = self._scene.traffic.berth(self._old, k).track
                text = f"{self._train.name} takes track {call.track} at {self._names[k]}"
                yield _instruction("track", self._train, k, f"{text}, instead of track {usual}.")

    def _eases(self) -> Iterator[Instruction]:
        run, train, lost_s = self._run, self._train, {}
        for k, section in enumerate(run.sections):
            call, following = train.calls[k : k + 2]
            usual_s = max(run.least_s[k], run.legs[k].moving_s(*self._old.calls[k : k + 2]))
            times_s = call.departure_s, following.arrival_s
            track = track_of(section, call)
            slowed = any(
                work.binds(*times_s) for work in self._scene.works.on(section, track, *times_s)
            )
            marked = following.arrival_s == run.floors_s.get(2 * k + 2)
            taken_s = run.legs[k].moving_s(call, following)
            rolls = taken_s <= longest_roll_s(self._scene.timetable, self._old, k, run.legs[k])
            if taken_s > usual_s * _EASED and rolls and not slowed and not marked:
                lost_s[k] = taken_s - usual_s
        for calls in _in_runs(lost_s):
            if sum(lost_s[k] for k in calls) >= _WORTH_SAYING_S:
                length_km = sum(run.sections[k].length_km for k in calls)
                taken_s = sum(run.legs[k].moving_s(*train.calls[k : k + 2]) for k in calls)
                speed_kmh = 5 * max(1, round(length_km * 3600 / max(1, taken_s) / 5))
                text = f"{train.name} eases to about {speed_kmh} km/h from {self._names[calls[0]]}"
                text += f" to {self._names[calls[-1] + 1]}."
                found = _instruction("ease", train, calls[0], text)
                now_s = self._scene.now_s - self._scene.shifts_s.get(train.id, 0)
                yield replace(found, time_s=max(found.time_s, now_s))


def _in_runs(calls: Iterable[int]) -> Iterator[list[int]]:
    """Split wherever the numbers are not consecutive."""
    for _, run in groupby(enumerate(sorted(calls)), key=lambda pair: pair[1] - pair[0]):
        yield [k for _, k in run]


def _instruction(
    kind: InstructionKind, train: Train, k: int, text: str, other: str | None = None
) -> Instruction:
    call = train.calls[k]
    time_s = (
        call.arrival_s if kind in ("overtake", "crossing", "track", "wait") else call.departure_s
    )
    return Instruction(
        kind=kind, train=train.id, call=k, time_s=time_s, text=text, other_train=other
    )


def _clock(time_s: int) -> str:
    return format_time(time_s + 30, seconds=False)
