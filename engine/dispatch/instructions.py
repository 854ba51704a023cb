"""A response as a short list of orders, in the words that a dispatcher would use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from trainpath.engine.cost.pricing import is_broken
from trainpath.engine.cost.speeds import longest_roll_s, moving_s
from trainpath.engine.dispatch.answers import Instruction, InstructionKind, Response
from trainpath.engine.dispatch.runs import disturbed
from trainpath.engine.dispatch.scene import Scene
from trainpath.engine.model import DAY_S, Train, format_time
from trainpath.engine.rules.headway import reach_s
from trainpath.engine.rules.index import Use, Uses

# Less than this is left to the driver and the signals.
_WORTH_SAYING_S = 60
_EASED = 1.1  # of the running time


def instructions(scene: Scene, response: Response) -> tuple[Instruction, ...]:
    """Doing nothing needs none."""
    if response.method == "keep-order" and not scene.orders:
        return ()
    after = scene.timetable.with_trains(response.trains)
    uses, found = Uses(after), []
    for train in response.trains:
        found += _Orders(scene, response, uses, train).all()
    name = after.network.place_name
    for link in after.links:
        if link.binds or is_broken(scene.timetable, link):
            continue
        onward, feeder = after.train(link.to_train), after.train(link.from_train)
        call, was = onward.calls[link.to_call], scene.timetable.train(onward.id).calls[link.to_call]
        ready_s = feeder.calls[link.from_call].arrival_s + link.min_s - link.days_later * DAY_S
        who = f"{feeder.name} ({link.passengers} passengers)"
        kind: InstructionKind
        if call.departure_s < ready_s:
            kind, text = (
                "drop",
                f"{onward.name} leaves {name(call.station)} without waiting for {who}.",
            )
        elif was.departure_s < ready_s > call.departure_s - _WORTH_SAYING_S:
            kind = "hold"
            text = f"Hold {onward.name} at {name(call.station)} until {_clock(ready_s)} for {who}."
            found = [
                i for i in found if (i.kind, i.train, i.call) != ("wait", onward.id, link.to_call)
            ]
        else:
            continue
        found.append(_instruction(kind, onward, link.to_call, text, feeder.id))
    return tuple(sorted(found, key=lambda instruction: instruction.time_s))


class _Orders:
    """Those for one train. A change of order is told from the side of the train that gives way."""

    def __init__(self, scene: Scene, response: Response, uses: Uses, train: Train) -> None:
        self._scene, self._uses, self._train = scene, uses, train
        self._old, self._advice = scene.timetable.train(train.id), response.method == "auto"
        self._run = disturbed(scene.timetable, scene.traffic.run(train.id))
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
        for (_, _, same_way), by_call in passed_by.items():
            for calls in _in_runs(by_call):
                first, last = by_call[calls[0]], by_call[calls[-1]]
                tell = self._overtake if same_way else self._crossing
                yield tell(calls[0], first, calls[-1], last)

    def _now_ahead(self, k: int) -> Iterator[Use]:
        """Trains that were to enter its track after it, and now do so before."""
        was_s, now_s = self._old.calls[k].departure_s, self._train.calls[k].departure_s
        section, track = self._run.sections[k], self._run.line_tracks[k]
        for use in self._in_section(k, was_s, now_s) if now_s > was_s else ():
            old = self._scene.timetable.train(use.train.id).calls[use.position]
            shared = (old.line_track or section.usual_track(old.station)) == track
            overtaken = old.departure_s + use.shift_s > was_s and use.from_s < now_s
            if use.train.id != self._train.id and shared and overtaken:
                yield use

    def _in_section(self, k: int, from_s: int, until_s: int) -> list[Use]:
        return self._uses.between(self._train.route[k], self._train.route[k + 1], from_s, until_s)

    def _overtake(self, k: int, first: Use, last_k: int, last: Use) -> Instruction:
        train, other, here = self._train, first.train, self._names[k]
        together = k > 0 and other.route[: first.position][-1:] == train.route[k - 1 : k]
        behind = other.calls[first.position].arrival_s + first.shift_s > train.calls[k].arrival_s
        goes_on = train.route[last_k + 2 : last_k + 3]
        rejoins = bool(goes_on) and other.route[last.position + 2 : last.position + 3] == goes_on
        there = self._names[last_k + 1]
        if together and behind:
            moved = rejoins and self._is_ahead(last, last_k, later=1)
            text = f"{train.name} waits at {here}{self._on_track(k)} for {other.name} to pass"
            text += f", instead of at {there}." if moved else "."
            return _instruction("overtake", train, k, text, other.id)
        text = f"{other.name} leaves {here} ahead of {train.name}"
        text += ", without waiting to be passed." if together else "."
        return _instruction("go-first", other, first.position, text, train.id)

    def _is_ahead(self, use: Use, k: int, later: int) -> bool:
        other_s = use.train.calls[use.position + later].departure_s + use.shift_s
        return other_s < self._train.calls[k + later].departure_s

    def _crossing(self, k: int, first: Use, last_k: int, last: Use) -> Instruction:
        train, other, here = self._train, first.train, self._names[k]
        planned = last.position > 0 and last_k + 1 < len(self._run.sections)
        if k == 0 or first.position + 2 == len(other.calls):
            text = f"{train.name} waits at {here} until {other.name} has arrived."
        else:
            text = f"{train.name} crosses {other.name} at {here}{self._on_track(k)}"
            text += f", instead of at {self._names[last_k + 1]}." if planned else "."
        return _instruction("crossing", train, k, text, other.id)

    def _line_tracks(self) -> Iterator[Instruction]:
        train, run = self._train, self._run
        tracks = {
            k: track
            for k, (section, call) in enumerate(zip(run.sections, train.calls, strict=False))
            if (track := call.line_track or section.usual_track(call.station)) != run.line_tracks[k]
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
        run, train = self._run, self._train
        for k, (call, was) in enumerate(zip(train.calls[:-1], self._old.calls, strict=False)):
            ready_s = call.arrival_s + run.dwells_s[k] if k else was.departure_s
            ready_s = max(ready_s, was.departure_s, run.floors_s.get(2 * k + 1, ready_s))
            ready_s = max(ready_s, run.floors_s.get(2 * k, ready_s) + run.dwells_s[k] * (k == 0))
            ordered = any((o.train, o.call) == (train.id, k) for o in self._scene.orders)
            extra = call.stands and not was.stands and not run.stops[k]
            forced = call.departure_s == self._scene.forecast_s(train.id, 2 * k + 1) and not ordered
            if k in told or (call.departure_s - ready_s < _WORTH_SAYING_S and not extra):
                continue
            other, why = self._awaited(k)
            if why is None or (forced and call.departure_s < self._scene.now_s):
                continue
            verb = "stops" if extra else "waits"
            text = f"{train.name} {verb} at {self._names[k]}{self._on_track(k)}"
            text += f" until {_clock(call.departure_s)}{why}."
            yield _instruction("wait", train, k, text, other)

    def _awaited(self, k: int) -> tuple[str | None, str | None]:
        """The train that it waits for, and why. No reason if it needs no order: a link holds it."""
        scene, train, section = self._scene, self._train, self._run.sections[k]
        leaves_s = train.calls[k].departure_s
        for link in scene.timetable.links:
            if link.binds and (link.to_train, link.to_call) == (train.id, k):
                feeder = self._uses.at(train.route[k], leaves_s - link.min_s - 30, leaves_s)
                if any(use.train.id == link.from_train for use in feeder):
                    return None, None
        track = train.calls[k].line_track or section.usual_track(train.route[k])
        for work in scene.works.on(section, track, leaves_s - _WORTH_SAYING_S, leaves_s):
            if work.until_s <= leaves_s:
                return (
                    None,
                    f", when the {'closure' if work.least_s is None else 'restriction'} ends",
                )
        ahead = [
            use
            for use in self._in_section(k, leaves_s - reach_s(section), leaves_s)
            for call in [use.train.calls[use.position]]
            if use.from_s < leaves_s and use.train.id != train.id
            if (call.line_track or section.usual_track(call.station)) == track
        ]
        if not ahead:
            return None, ""
        last = max(ahead, key=lambda use: use.from_s)
        same_way = last.train.route[last.position] == train.route[k]
        name = last.train.name
        return last.train.id, f", to follow {name}" if same_way else f", for {name} to arrive"

    def _on_track(self, k: int) -> str:
        track = self._train.calls[k].track
        return "" if track == self._old.calls[k].track else f" on track {track}"

    def _tracks(self) -> Iterator[Instruction]:
        for k, (call, was) in enumerate(zip(self._train.calls, self._old.calls, strict=True)):
            if call.track != was.track:
                usual = self._scene.traffic.berth(self._old, k).track
                text = f"{self._train.name} takes track {call.track} at {self._names[k]}"
                yield _instruction("track", self._train, k, f"{text}, instead of track {usual}.")

    def _eases(self) -> Iterator[Instruction]:
        run, train, lost_s = self._run, self._train, {}
        for k, section in enumerate(run.sections):
            call, following = train.calls[k : k + 2]
            usual_s = max(run.least_s[k], moving_s(run.stock, *self._old.calls[k : k + 2]))
            times_s = call.departure_s, following.arrival_s
            track = call.line_track or section.usual_track(call.station)
            slowed = any(
                work.binds(*times_s) for work in self._scene.works.on(section, track, *times_s)
            )
            marked = following.arrival_s == run.floors_s.get(2 * k + 2)
            taken_s = moving_s(run.stock, call, following)
            rolls = taken_s <= longest_roll_s(self._scene.timetable, self._old, k)
            if taken_s > usual_s * _EASED and rolls and not slowed and not marked:
                lost_s[k] = taken_s - usual_s
        for calls in _in_runs(lost_s):
            if sum(lost_s[k] for k in calls) >= _WORTH_SAYING_S:
                length_km = sum(run.sections[k].length_km for k in calls)
                taken_s = sum(moving_s(run.stock, *train.calls[k : k + 2]) for k in calls)
                speed_kmh = 5 * max(1, round(length_km * 3600 / max(1, taken_s) / 5))
                text = f"{train.name} eases to about {speed_kmh} km/h from {self._names[calls[0]]}"
                text += f" to {self._names[calls[-1] + 1]}, rather than run up to a red signal."
                yield _instruction("ease", train, calls[0], text)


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
