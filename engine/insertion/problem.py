"""One train to be laid, new or delayed, set up for the kernels and read back from them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trainpath.engine.insertion.draft import draft_delay, draft_path
from trainpath.engine.insertion.kernels import records
from trainpath.engine.insertion.kernels.records import World
from trainpath.engine.insertion.occupying import longest_needs_s, widen_reaches
from trainpath.engine.insertion.pacing import NO_PACES, set_paces
from trainpath.engine.insertion.traffic import TrafficRecords, traffic_of
from trainpath.engine.model import DAY_S, Call, Delay, InputError, Pin, Request, Timetable, Train
from trainpath.engine.model.clock import format_time
from trainpath.engine.model.train import planned_at
from trainpath.engine.physics.stalling import require_climbs
from trainpath.engine.rules.occupation import LEAST_CROSSING_S
from trainpath.engine.rules.runs import marked_trains
from trainpath.engine.rules.ways import changes_track
from trainpath.engine.solving import Options
from trainpath.engine.solving.records import NEVER, Record, Records, join

# A new train may lose this much on the way, against running at its economical speeds.
LONGEST_DETOUR_S = 12 * 3600


class NoWayError(InputError):
    """The line does not let the train run its route at any time."""


@dataclass(frozen=True)
class Problem:
    timetable: Timetable
    draft: Train  # the subject as it would run if it were alone
    world: World
    repriced: bool = False  # it is searched under other prices than the timetable's
    quickest_s: Records | None = None  # a new train's times flat out, from its departure

    @cached_property
    def rivals(self) -> Records:
        """The trains that the subject could ask to wait."""
        return _rivals(self.world, self.subject, self.subject_calls)

    @property
    def subject(self) -> Record:
        return self.world.trains[self.world.state["subject"][0]]

    @property
    def best_cost(self) -> float:
        """Infinite until a trial has succeeded."""
        return float(self.world.state["best_cost"][0])

    def twin(self) -> "Problem":
        """A copy for another thread to search."""
        world = self.world
        own = ("calls", "trains", "state", "neighbours", "blocks", "touched", "best_touched")
        copies = {name: join(getattr(world, name).dtype, [getattr(world, name)]) for name in own}
        return replace(self, world=world._replace(**copies))

    def pinned(self, pin: Pin) -> "Problem":
        """A copy in which a new train has one more pin."""
        request = self.draft.request
        assert request is not None
        assert self.quickest_s is not None
        twin = self.twin()
        _keep_pins(twin.subject_calls, (pin,), self.quickest_s)
        pins = (*request.pins, pin)
        return replace(twin, draft=replace(self.draft, request=replace(request, pins=pins)))

    @property
    def subject_calls(self) -> Records:
        return self.calls_of(self.world.state["subject"][0])

    def calls_of(self, train_index: int) -> Records:
        head = self.world.trains[train_index]
        return self.world.calls[head["first"] : head["last"] + 1]

    def allow_more_time(self, short_s: Records) -> None:
        """Forget the best trial, and lengthen the legs that it gave too little time."""
        legs = self.subject_calls[:-1]
        legs["least_s"] += np.ceil(short_s - 0.3).clip(0, 600).astype(np.int32)
        for name in "nominal_s", "crawl_s":
            legs[name] = np.maximum(legs[name], legs["least_s"])
        self.world.state["best_cost"] = np.inf

    def best_trains(self) -> tuple[Train, ...]:
        """The subject, then each other train that the best trial has changed."""
        world = self.world
        subject, *others = world.best_touched[: world.state["best_touched"][0]].tolist()
        moved = (self._retimed(k, self.timetable.trains[k]) for k in others)
        changed = (train for train in moved if train != self.timetable.train(train.id))
        return self._retimed(subject, self.draft), *changed

    def _retimed(self, train_index: int, train: Train) -> Train:
        head = self.world.trains[train_index]
        rows = self.calls_of(train_index)
        times = zip(rows["best_arrival"].tolist(), rows["best_departure"].tolist(), strict=True)
        if not head["new"]:
            calls = (_moved(call, *pair) for call, pair in zip(train.calls, times, strict=True))
            return replace(train, calls=tuple(calls))
        usual = rows["best_track"] == np.where(rows["forward"], 1, 2)
        only = rows["open_tracks"] == 1 << rows["best_track"]
        tracks = np.where(usual | only, 0, rows["best_track"]).tolist()
        calls = (
            planned_at(replace(call, line_track=track) if track else call, arrival_s, departure_s)
            for call, (arrival_s, departure_s), track in zip(
                train.calls, times, tracks, strict=True
            )
        )
        return replace(train, calls=tuple(calls))


def _moved(call: Call, arrival_s: int, departure_s: int) -> Call:
    """The kernels count a station's tracks, so a call at new times takes any that is free."""
    if (arrival_s, departure_s) == (call.arrival_s, call.departure_s):
        return call
    moved = call.moved_to(arrival_s, departure_s)
    return moved if call.track is None else replace(moved, track=None)


def require_unmarked(timetable: Timetable, train_id: str) -> None:
    """Refuse to move a train that has a disturbance marked."""
    if train_id in marked_trains(timetable):
        name = timetable.train(train_id).name
        raise InputError(f"Train {name} has a disturbance marked, so only a response can move it.")


def insertion_problem(timetable: Timetable, request: Request, options: Options) -> Problem:
    """Set up the search for a requested path."""
    return new_train_problem(timetable, draft_path(timetable, request), request, options)


def new_train_problem(
    timetable: Timetable, draft: Train, request: Request, options: Options
) -> Problem:
    """Set up the search for a train not in the timetable: the draft at the request's times."""
    if all(call.proven_run_s is None for call in draft.calls):
        require_climbs(timetable, draft)
    for k in range(1, len(draft.calls) - 1):
        station = timetable.network.station(draft.route[k])
        if station.crossover is False and changes_track(timetable.network, draft, k):
            raise NoWayError(f"It cannot turn back at {station.name}, which has no crossover.")
    traffic = traffic_of(timetable)
    calls, head = traffic.encode((draft,), len(traffic.trains), len(traffic.calls))
    quickest_s = _bound_new_train(timetable, request, calls, head)
    paces, changes = set_paces(timetable, draft, calls)
    world = _world(traffic, draft, [calls], [head], options)._replace(paces=paces, changes=changes)
    first = len(traffic.calls)
    _chain(world, first, len(world.calls), "station", "next_at_station")
    _chain(world, first, len(world.calls) - 1, "section", "next_on_section")
    state = world.state
    state["subject"], state["first_free_call"] = len(traffic.trains), first
    if request.wanted_s is not None:
        state[f"wanted_{request.timed}"] = request.wanted_s
    return Problem(timetable, draft, world, quickest_s=quickest_s)


def delay_problem(timetable: Timetable, delay: Delay, options: Options) -> Problem:
    """Set up the search for a delayed train's way on from where it is held."""
    require_unmarked(timetable, delay.train)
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
    return Problem(timetable, draft, world)


def _bound_new_train(
    timetable: Timetable, request: Request, calls: Records, head: Records
) -> Records:
    """A new train has no times to keep, only its window and its pins. Returns its quickest."""
    nominal_s = calls["base_departure"] - calls["base_departure"][0]
    spare_s = calls["nominal_s"] - calls["least_s"]
    quickest_s = nominal_s - (np.cumsum(spare_s) - spare_s)
    if request.timed == "departure":
        departs_s = [request.earliest_s, request.latest_s]
        arrives_s = [-NEVER, request.latest_s + nominal_s[-1] + LONGEST_DETOUR_S]
    else:
        departs_s = [request.earliest_s - nominal_s[-1] - LONGEST_DETOUR_S, NEVER]
        arrives_s = [request.earliest_s, request.latest_s]
    if timetable.known_s is not None:
        from_s, until_s = timetable.known_s
        departs_s[0], arrives_s[1] = max(departs_s[0], from_s), min(arrives_s[1], until_s)
        if (
            departs_s[0] > min(departs_s[1], arrives_s[1] - quickest_s[-1])
            or arrives_s[0] > until_s
        ):
            known = f"{format_time(from_s, seconds=False)} to {format_time(until_s, seconds=False)}"
            raise InputError(
                f"The timetable of {timetable.date} knows the trains from {known} only, and this "
                "run would not fit in that time. Open it for another date."
            )
    calls["base_arrival"] = calls["base_departure"] = -NEVER
    calls["base_from"] = calls["base_until"] = -NEVER
    calls["lateness_per_s"] = 0
    calls["earliest_arrival"] = departs_s[0] - calls["dwell_s"][0]
    calls["earliest_departure"] = departs_s[0]
    calls["earliest_arrival"][-1] = max(departs_s[0], arrives_s[0])
    calls["latest_arrival"] = arrives_s[1]
    latest_s = departs_s[1] + nominal_s + LONGEST_DETOUR_S
    latest_s[0], latest_s[-1] = departs_s[1], arrives_s[1] + calls["dwell_s"][-1]
    calls["latest_departure"] = latest_s
    _keep_pins(calls, request.pins, quickest_s)
    head["due_departure"], head["base_cost"] = NEVER, 0.0
    return np.asarray(quickest_s)


def _keep_pins(calls: Records, pins: tuple[Pin, ...], quickest_s: Records) -> None:
    latest_s = calls["latest_departure"]
    for pin in pins:
        # At the destination a pin is the arrival.
        dwell_s, end = (
            (calls["dwell_s"][-1], "arrival") if pin.call == len(calls) - 1 else (0, "departure")
        )
        calls[f"earliest_{end}"][pin.call] = max(calls[f"earliest_{end}"][pin.call], pin.time_s)
        latest_s[pin.call] = min(latest_s[pin.call], pin.time_s + dwell_s)
    # To keep a later bound, it must have left every station before in time to run flat out.
    calls["latest_departure"] = (
        quickest_s + np.minimum.accumulate((latest_s - quickest_s)[::-1])[::-1]
    )


def _world(
    traffic: TrafficRecords,
    new: Train | None,
    calls: list[Records],
    heads: list[Records],
    options: Options,
) -> World:
    timetable = traffic.timetable
    trains = join(records.TRAIN, [traffic.trains, *heads])
    trains["fixed"] |= not options.allow_yield
    for train_id in (
        *options.untouchable,
        *(traffic.train_index.keys() & marked_trains(timetable)),
    ):
        trains["fixed"][traffic.train_index[timetable.train(train_id).id]] = True
    state = np.zeros(1, records.STATE)
    state["daily"], state["best_cost"] = timetable.daily, np.inf
    state["wanted_departure"] = state["wanted_arrival"] = NEVER
    state["energy_price"] = timetable.prices.energy_per_kwh
    state["per_train_moved"] = timetable.prices.per_train_moved
    state["off_wanted_per_s"] = timetable.prices.off_wanted_per_min / 60
    state["least_crossing_s"] = LEAST_CROSSING_S
    state["per_thin_s"] = timetable.prices.per_thin_buffer_min / 60
    buffer_s = state["buffer_s"] = timetable.prices.buffer_s if new else 0
    places, own = join(records.PLACE, [traffic.places]), join(records.CALL, calls)
    needs_s = np.maximum(traffic.needs_s, longest_needs_s(own))
    widen_reaches(places, len(timetable.network.stations), needs_s, buffer_s)
    # Kernels do not check bounds: this is room for every repeat of everything at one place.
    busiest = int(np.max(traffic.places["end_entry"] - traffic.places["first_entry"]))
    room = (busiest + len(own) + len(traffic.works) + 1) * _days_in_reach(traffic, calls)
    return World(
        calls=join(records.CALL, [traffic.calls, *calls]),
        trains=trains,
        places=places,
        entries=traffic.entries,
        works=traffic.works,
        links=traffic.links,
        headways=traffic.headways(new, own),
        paces=NO_PACES[0],
        changes=NO_PACES[1],
        state=state,
        neighbours=np.empty(room, records.NEIGHBOUR),
        blocks=np.empty(2 * room, records.BLOCK),
        touched=np.zeros(len(trains), np.int32),
        best_touched=np.zeros(len(trains), np.int32),
    )


def _days_in_reach(traffic: TrafficRecords, new_calls: list[Records]) -> int:
    if not traffic.timetable.daily:
        return 1
    span_s = int(np.max(traffic.places["longest_s"]))
    span_s += int(np.max(traffic.works["end"] - traffic.works["start"], initial=0))
    for calls in new_calls:
        span_s += int(calls["latest_arrival"][-1] - calls["earliest_departure"][0])
    return 8 + 3 * span_s // DAY_S


def _chain(world: World, first: int, end: int, place_field: str, next_field: str) -> None:
    latest, links = world.places["new_call"], world.calls[next_field]
    for index, place in enumerate(world.calls[place_field][first:end].tolist(), start=first):
        links[index], latest[place] = latest[place], index


def _rivals(world: World, head: Record, own: Records) -> Records:
    """Movable trains that touch the subject's route in about the time that it may be there."""
    start_s = int(own["earliest_departure"][0])
    leaves_s = own["latest_departure"][0] if head["new"] else np.max(own["earliest_departure"])
    end_s = int(leaves_s + 2 * np.sum(own["nominal_s"] + own["dwell_s"])) + 2 * 3600
    places = world.places[own["station"]]
    at = np.concatenate([np.arange(p["first_entry"], p["end_entry"]) for p in places])
    since_s = world.entries["time"][at] - (start_s - 3600 - int(np.max(places["longest_s"])))
    if world.state["daily"][0]:
        since_s %= DAY_S
    near = (since_s >= 0) & (since_s <= end_s - start_s + 3600 + np.max(places["longest_s"]))
    trains = np.unique(world.calls["train"][world.entries["call"][at[near]]])
    keep = ~world.trains["fixed"][trains] & (trains != world.state["subject"][0])
    return np.asarray(trains[keep], np.int32)
