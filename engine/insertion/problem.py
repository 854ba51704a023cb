"""One train to be laid, new or delayed, set up for the kernels and read back from them."""

from dataclasses import dataclass, replace

import numpy as np

from trainpath.engine.insertion.draft import draft_delay, draft_path
from trainpath.engine.insertion.kernels import records
from trainpath.engine.insertion.kernels.records import NEVER, NOBODY, Records, World
from trainpath.engine.insertion.traffic import Traffic, join, traffic_of
from trainpath.engine.model import DAY_S, Call, Delay, InputError, Request, Timetable, Train
from trainpath.engine.model.clock import format_time
from trainpath.engine.solving import Options

# Beyond twice its easy running time, a new train may lose this much on the way.
LONGEST_DETOUR_S = 12 * 3600


@dataclass(frozen=True)
class Problem:
    timetable: Timetable
    draft: Train  # the subject as it would run if it were alone
    world: World
    rivals: Records  # the trains that it could ask to wait

    @property
    def subject_calls(self) -> Records:
        head = self.world.trains[self.world.state["subject"][0]]
        return self.world.calls[head["first"] : head["last"] + 1]

    def best_trains(self, world: World) -> tuple[Train, ...]:
        """The subject, then each other train that the best trial has changed."""
        subject, *others = world.best_touched[: world.state["best_touched"][0]].tolist()
        moved = (self._retimed(world, k, self.timetable.trains[k]) for k in others)
        changed = (train for train in moved if train != self.timetable.train(train.id))
        return self._retimed(world, subject, self.draft), *changed

    def _retimed(self, world: World, train_index: int, train: Train) -> Train:
        head = world.trains[train_index]
        rows = world.calls[head["first"] : head["last"] + 1]
        times = zip(rows["best_arrival"].tolist(), rows["best_departure"].tolist(), strict=True)
        if not head["new"]:
            calls = (call.moved_to(*pair) for call, pair in zip(train.calls, times, strict=True))
            return replace(train, calls=tuple(calls))
        usual = rows["best_track"] == np.where(rows["forward"], 1, 2)
        only = rows["open_tracks"] == 1 << rows["best_track"]
        tracks = np.where(usual | only, 0, rows["best_track"]).tolist()
        calls = (
            Call(call.station, *pair, call.stop, call.min_dwell_s, track or None)
            for call, pair, track in zip(train.calls, times, tracks, strict=True)
        )
        return replace(train, calls=tuple(calls))


def insertion_problem(timetable: Timetable, request: Request, options: Options) -> Problem:
    traffic, draft = traffic_of(timetable), draft_path(timetable, request)
    calls, head = traffic.encode((draft,), len(traffic.trains), len(traffic.calls))
    _bound_new_train(timetable, request, draft, calls, head)
    world = _world(traffic, draft, [calls], [head], options)
    first = len(traffic.calls)
    for index in range(first, len(world.calls)):
        _chain(world, index, "station", "next_at_station")
    for index in range(first, len(world.calls) - 1):
        _chain(world, index, "section", "next_on_section")
    state = world.state
    state["subject"], state["first_free_call"] = len(traffic.trains), first
    if request.wanted_s is not None:
        state[f"wanted_{request.timed}"] = request.wanted_s
    return Problem(timetable, draft, world, _rivals(world))


def delay_problem(timetable: Timetable, delay: Delay, options: Options) -> Problem:
    traffic, draft = traffic_of(timetable), draft_delay(timetable, delay)
    world = _world(traffic, None, [], [], options)
    subject = traffic.train_index[delay.train]
    first = int(world.trains["first"][subject])
    world.state["subject"], world.state["first_free_call"] = subject, first + delay.call
    calls = world.calls[first : first + len(draft.calls)]
    held = draft.calls[delay.call]
    calls["earliest_departure"][delay.call] = held.departure_s
    if delay.call > 0:
        calls["latest_departure"][: delay.call] = calls["base_departure"][: delay.call]
        calls["latest_arrival"][delay.call] = held.arrival_s
    return Problem(timetable, draft, world, _rivals(world))


def _bound_new_train(
    timetable: Timetable, request: Request, draft: Train, calls: Records, head: Records
) -> None:
    """A new train has no times to keep, only its window."""
    span_s = 2 * (draft.arrival_s - draft.departure_s) + LONGEST_DETOUR_S
    quickest_s = (
        draft.arrival_s - draft.departure_s - int(np.sum(calls["easy_s"] - calls["least_s"]))
    )
    if request.timed == "departure":
        departs_s = [request.earliest_s, request.latest_s]
        arrives_s = [-NEVER, request.latest_s + span_s]
    else:
        # Leaving far too early only to wait is never the cheapest, so less room is given here.
        departs_s = [
            request.earliest_s - span_s + LONGEST_DETOUR_S // 2,
            request.latest_s - quickest_s,
        ]
        arrives_s = [request.earliest_s, request.latest_s]
    if timetable.known_s is not None:
        from_s, until_s = timetable.known_s
        departs_s[0], arrives_s[1] = max(departs_s[0], from_s), min(arrives_s[1], until_s)
        departs_s[1] = min(departs_s[1], arrives_s[1] - quickest_s)
        if departs_s[0] > departs_s[1] or arrives_s[0] > arrives_s[1]:
            known = f"{format_time(from_s, seconds=False)} to {format_time(until_s, seconds=False)}"
            raise InputError(
                f"The timetable of {timetable.date} knows the trains from {known} only, and this "
                "run would not fit in that time. Open it for another date."
            )
    for name in ("base_arrival", "base_departure"):
        calls[name] = -NEVER
    calls["lateness_per_s"] = 0
    calls["earliest_arrival"] = calls["earliest_departure"] = departs_s[0]
    calls["latest_arrival"] = calls["latest_departure"] = arrives_s[1]
    calls["latest_departure"][0] = departs_s[1]
    calls["earliest_arrival"][-1] = max(departs_s[0], arrives_s[0])
    head["due_departure"], head["base_cost"] = NEVER, 0.0


def _world(
    traffic: Traffic,
    new: Train | None,
    calls: list[Records],
    heads: list[Records],
    options: Options,
) -> World:
    timetable = traffic.timetable
    trains = join(records.TRAIN, [traffic.trains, *heads])
    trains["fixed"] |= not options.allow_yield
    for train_id in options.untouchable:
        trains["fixed"][traffic.train_index[timetable.train(train_id).id]] = True
    state = np.zeros(1, records.STATE)
    state["daily"], state["best_cost"] = timetable.daily, np.inf
    state["wanted_departure"] = state["wanted_arrival"] = NEVER
    state["energy_price"] = timetable.prices.energy_per_kwh
    state["per_train_moved"] = timetable.prices.per_train_moved
    state["off_wanted_per_s"] = timetable.prices.off_wanted_per_min / 60
    # Kernels do not check bounds: this is room for every repeat of everything at one place.
    own_calls = sum(map(len, calls))
    busiest = int(np.max(traffic.places["end_entry"] - traffic.places["first_entry"]))
    room = (busiest + own_calls + len(traffic.works) + 1) * _days_in_reach(traffic, calls)
    return World(
        calls=join(records.CALL, [traffic.calls, *calls]),
        trains=trains,
        places=join(records.PLACE, [traffic.places]),
        entries=traffic.entries,
        works=traffic.works,
        links=traffic.links,
        headways=traffic.headways(new),
        state=state,
        neighbours=np.empty(room, records.NEIGHBOUR),
        blocks=np.empty(room, records.BLOCK),
        touched=np.zeros(len(trains), np.int32),
        best_touched=np.zeros(len(trains), np.int32),
    )


def _days_in_reach(traffic: Traffic, new_calls: list[Records]) -> int:
    if not traffic.timetable.daily:
        return 1
    span_s = int(np.max(traffic.places["longest_s"]))
    span_s += int(np.max(traffic.works["end"] - traffic.works["start"], initial=0))
    for calls in new_calls:
        span_s += int(calls["latest_arrival"][-1] - calls["earliest_departure"][0])
    return 8 + 3 * span_s // DAY_S


def _chain(world: World, index: int, place_field: str, next_field: str) -> None:
    place = world.calls[place_field][index]
    world.calls[next_field][index] = world.places["new_call"][place]
    world.places["new_call"][place] = index


def _rivals(world: World) -> Records:
    """Movable trains that touch the subject's route in about the time that it may be there."""
    subject = world.state["subject"][0]
    head = world.trains[subject]
    own = world.calls[head["first"] : head["last"] + 1]
    start_s = int(own["earliest_departure"][0])
    leaves_s = own["latest_departure"][0] if head["new"] else np.max(own["earliest_departure"])
    end_s = int(leaves_s + 2 * np.sum(own["easy_s"] + own["dwell_s"])) + 2 * 3600
    places = world.places[own["station"]]
    at = np.concatenate([np.arange(p["first_entry"], p["end_entry"]) for p in places])
    since_s = world.entries["time"][at] - (start_s - 3600 - int(np.max(places["longest_s"])))
    if world.state["daily"][0]:
        since_s %= DAY_S
    near = (since_s >= 0) & (since_s <= end_s - start_s + 3600 + np.max(places["longest_s"]))
    trains = np.unique(world.calls["train"][world.entries["call"][at[near]]])
    keep = ~world.trains["fixed"][trains] & (trains != subject) & (trains != NOBODY)
    return np.asarray(trains[keep], np.int32)
