"""A timetable turned into the kernels' records. The last one turned is kept for the next search."""

import math
from itertools import pairwise, repeat

import numpy as np

from trainpath.engine.cost.buffers import following_weight
from trainpath.engine.insertion.draft import crawl_s
from trainpath.engine.insertion.headways import Headways, Kinds
from trainpath.engine.insertion.kernels import records
from trainpath.engine.insertion.occupying import (
    Occupier,
    join_turns,
    longest_needs_s,
    set_base_stays,
    ways_of,
)
from trainpath.engine.model import (
    DAY_S,
    RollingStock,
    Timetable,
    Train,
)
from trainpath.engine.physics.legs import Leg, legs_of, time_at_speed_s
from trainpath.engine.physics.paces import STALLS_S
from trainpath.engine.physics.steady import regained_kmh
from trainpath.engine.physics.traction import KMH, traction_of
from trainpath.engine.rules.headway import TrainKind, reach_s
from trainpath.engine.rules.occupation import Occupation
from trainpath.engine.rules.turnrounds import link_gap_s
from trainpath.engine.solving.records import NEVER, NOBODY, Records, join

# A displaced train that cannot be on its way again within this time fails the trial.
LONGEST_HOLD_S = DAY_S + 6 * 3600


class TrafficRecords:
    """The records of a timetable at its base times. Searches copy what they change."""

    def __init__(self, timetable: Timetable, earlier: "TrafficRecords | None" = None) -> None:
        self.timetable = timetable
        network = timetable.network
        # Places are the stations, then the sections.
        self._stations = {station.id: k for k, station in enumerate(network.stations)}
        self._sections = {
            pair: len(network.stations) + k
            for k, section in enumerate(network.sections)
            for pair in ((section.start, section.end), (section.end, section.start))
        }
        self._occupation, self._kinds = Occupation(timetable), Kinds(network)
        self._occupier = Occupier(self._stations)
        self._templates: dict[object, Records] = {}
        self._template_of: dict[int, Records] = {}
        self._times: dict[int, Records] = {}
        if earlier is not None and _same_railway(earlier.timetable, timetable):
            # An edit leaves most trains as the very same objects.
            self._templates, self._occupier = earlier._templates, earlier._occupier
            was = earlier.timetable
            if was.stock == timetable.stock and was.categories == timetable.categories:
                kept = [id(train) for train in timetable.trains if id(train) in earlier._times]
                self._times = {key: earlier._times[key] for key in kept}
                self._template_of = {key: earlier._template_of[key] for key in kept}
                self._kinds = earlier._kinds
        for train in timetable.trains:
            if id(train) not in self._times:
                self._times[id(train)] = self._times_of(train)
                self._template_of[id(train)] = self._template(train)
        self._headways = Headways(self._kinds)
        self.train_index = {train.id: k for k, train in enumerate(timetable.trains)}
        self.calls, self.trains = self.encode(timetable.trains, 0, 0)
        self._join_turns()
        self.needs_s = longest_needs_s(self.calls)
        self.places = self._make_places()
        self.entries = self._index_calls()
        self.works = self._make_works()
        self.links = self._make_links()

    def encode(
        self, trains: tuple[Train, ...], first_train: int, first_call: int
    ) -> tuple[Records, Records]:
        """Call and train records, numbered on from the given indices."""
        counts = np.array([len(train.calls) for train in trains], dtype=np.int32)
        heads = np.zeros(len(trains), records.TRAIN)
        calls = join(records.CALL, [self._template(train) for train in trains])
        heads["last"] = first_call + np.cumsum(counts) - 1
        heads["first"] = heads["last"] - counts + 1
        calls["train"] = np.repeat(np.arange(len(trains)) + first_train, counts)
        self._describe(heads, trains, new=trains is not self.timetable.trains)
        if trains:
            self._fill_times(calls, np.repeat(heads, counts), trains, first_call)
            set_base_stays(calls)
            calls["row"] = self._headways.rows(calls, self._lines(calls), new=heads["new"][0])
        return calls, heads

    def headways(self, new_train: Train | None, calls: Records) -> Records:
        """The table of headways, with those of a new train that has these calls."""
        if new_train is None:
            return self._headways.table
        return self._headways.with_new(self._kind(new_train), calls, self._lines(calls)[:-1])

    def _lines(self, calls: Records) -> Records:
        section = np.maximum(0, calls["section"] - len(self._stations))
        return np.asarray(2 * section + calls["forward"])

    def _join_turns(self) -> None:
        turnrounds, index = self._occupation.turnrounds, self.train_index
        turns = [turn for train in self.timetable.trains if (turn := turnrounds.after(train.id))]
        feeders = self.trains["last"][[index[turn.feeder.id] for turn in turns]]
        onward = self.trains["first"][[index[turn.onward.id] for turn in turns]]
        join_turns(self.calls, feeders, onward, np.array([turn.shift_s for turn in turns], int))

    def _kind(self, train: Train) -> TrainKind:
        return TrainKind(train.category, self.timetable.stock_of(train))

    def _template(self, train: Train) -> Records:
        """What trains with this route, stock, stops and running times have in common."""
        if id(train) in self._template_of:
            return self._template_of[id(train)]
        stock, ways = self.timetable.stock_of(train), ways_of(train)
        key = ways, stock, (legs := legs_of(self.timetable, train))
        if (calls := self._templates.get(key)) is None:
            calls = join(records.CALL, [self._legs_template(train.route, stock, legs)])
            self._occupier.fill(calls, self._occupation, train, ways)
            self._templates[key] = calls
        return calls

    def _legs_template(
        self, route: tuple[str, ...], stock: RollingStock, legs: tuple[Leg, ...]
    ) -> Records:
        """The part of that which running times do not change."""
        if (calls := self._templates.get(key := (route, stock, legs))) is None:
            calls = np.zeros(len(route), records.CALL)
            calls["station"], calls["turn"] = [self._stations[s] for s in route], NOBODY
            calls["section"], calls["floor_kwh"], calls["paces"] = NOBODY, -math.inf, 1
            for name, column in self._leg_columns(route, stock, legs).items():
                calls[name][:-1] = column
            self._templates[key] = calls
        return calls

    def _leg_columns(
        self, route: tuple[str, ...], stock: RollingStock, legs: tuple[Leg, ...]
    ) -> dict[str, object]:
        rows, network = [], self.timetable.network
        for (here, there), leg in zip(pairwise(route), legs, strict=True):
            section = network.section(here, there)
            # It could not get from another track back to the usual one.
            bound = any(network.station(end).crossover is False for end in (here, there))
            tracks = section.tracks_from(here)[: 1 if bound else None]
            rows.append(
                (
                    self._sections[here, there],
                    here == section.start,
                    section.usual_track(here),
                    sum(1 << track for track in tracks),
                    leg.free_s,
                    crawl_s(self.timetable, stock, section, leg),
                    leg.start_s,
                    leg.stop_s,
                    leg.booked_s,
                    leg.stalls,
                    leg.length_m,
                    leg.gradient_permille,
                    leg.limit_kmh / KMH,
                    regained_kmh(stock, self.timetable.prices, leg) / KMH,
                )
            )
        names = "section forward track open_tracks least_s crawl_s start_s stop_s booked_s stalls"
        names += " length_m gradient ceiling_ms regained_ms"
        return dict(zip(names.split(), zip(*rows, strict=True), strict=True))

    def _describe(self, heads: Records, trains: tuple[Train, ...], *, new: bool) -> None:
        by_kind: dict[TrainKind, list[int]] = {}
        for k, train in enumerate(trains):
            by_kind.setdefault(self._kind(train), []).append(k)
        for kind, rows in by_kind.items():
            priority = self.timetable.category_by_id[kind.category].lateness_per_min
            fields = _stock_fields(kind.stock, self.timetable.prices.temperature_c)
            for name, value in (fields | {"priority": priority}).items():
                heads[name][rows] = value
        heads["new"] = new
        heads["fixed"] = [train.untouchable for train in trains]
        heads["due_departure"] = [train.calls[0].due_departure_s for train in trains]
        heads["base_cost"] = math.nan

    def _fill_times(
        self, calls: Records, owners: Records, trains: tuple[Train, ...], first_call: int
    ) -> None:
        """Base times, and the bounds within which each call may be made later."""
        rows = [self._times[id(t)] if id(t) in self._times else self._times_of(t) for t in trains]
        columns = np.concatenate(rows).T
        arrival, departure, due, due_out, booked, dwell_s, track, proven_s, calls["kind"] = columns
        for name in ("", "base_", "earliest_"):
            calls[f"{name}arrival"], calls[f"{name}departure"] = arrival, departure
        calls["latest_arrival"] = arrival + LONGEST_HOLD_S
        calls["latest_departure"] = departure + LONGEST_HOLD_S
        stands = (booked > 0) | (departure > arrival)
        calls["due_arrival"], calls["booked"] = due, booked
        calls["stands"] = calls["base_stands"] = stands
        calls["next_at_station"] = calls["next_on_section"] = NOBODY

        position = np.arange(len(calls)) + first_call
        is_last = position == owners["last"]
        is_end = is_last | (position == owners["first"])
        calls["lateness_per_s"] = owners["priority"] / 60 * ((booked > 0) | is_last)
        # What is already too short, dwell or running time, may stay so.
        stood_s = departure - arrival
        calls["dwell_s"] = np.where(is_end, stood_s, np.minimum(dwell_s * booked, stood_s))

        def additions_s(stops: Records) -> Records:
            return np.asarray(calls["start_s"] * stops + calls["stop_s"] * np.roll(stops, -1))

        taken_s = np.where(is_last, 0, np.roll(arrival, -1) - departure - additions_s(stands))
        calls["nominal_s"] = taken_s
        least_s = np.minimum(calls["least_s"], proven_s - calls["booked_s"])
        kept = [
            np.nan if t.recovery_percent is None else 1 - t.recovery_percent / 100 for t in trains
        ]
        planned_s = np.roll(due, -1) - due_out - additions_s((booked > 0) | (due_out > due))
        believed_s = np.ceil(planned_s * np.repeat(kept, [len(t.calls) for t in trains]))
        calls["least_s"] = np.minimum(np.fmax(least_s, believed_s), taken_s)
        calls["crawl_s"] = np.maximum(calls["crawl_s"], taken_s)
        # A new train is not stopped where it could not start again.
        calls["start_s"][calls["stalls"] & owners["new"] & ~stands] = STALLS_S
        calls["track"] = np.where(track > 0, track, calls["track"])
        calls["open_tracks"] = np.where(owners["new"], calls["open_tracks"], 1 << calls["track"])

    def _make_places(self) -> Records:
        network = self.timetable.network
        places = np.zeros(len(network.stations) + len(network.sections), records.PLACE)
        stations, sections = places[: len(network.stations)], places[len(network.stations) :]
        places["new_call"] = NOBODY
        stations["tracks"] = [station.tracks for station in network.stations]
        sections["crossing_s"] = [section.crossing_s for section in network.sections]
        sections["following_weight"] = [following_weight(section) for section in network.sections]
        sections["reach_s"] = [reach_s(section) for section in network.sections]
        return places

    def _index_calls(self) -> Records:
        calls = self.calls
        legs = np.flatnonzero(calls["section"] != NOBODY)
        place = np.concatenate([calls["station"], calls["section"][legs]])
        start = np.concatenate([calls["base_arrival"], calls["base_departure"][legs]])
        left = np.maximum(calls["base_departure"], calls["base_until"])
        end = np.concatenate([left, calls["base_arrival"][legs + 1]])
        time = start % DAY_S if self.timetable.daily else start
        order = np.lexsort((time, place))
        entries = np.zeros(len(order), records.ENTRY)
        entries["time"], entries["shift"] = time[order], (time - start)[order]
        entries["call"] = np.concatenate([np.arange(len(calls)), legs])[order]
        _set_ranges(self.places, "entry", place[order])
        longest_s = np.zeros(len(self.places), np.int32)
        np.maximum.at(longest_s, place, end - start)
        self.places["longest_s"] = longest_s
        return entries

    def _make_works(self) -> Records:
        rows = []
        for item in self.timetable.restrictions:
            length_km = self.timetable.network.section(item.start, item.end).length_km
            slow_s = (
                0 if item.speed_kmh is None else time_at_speed_s(length_km, item.speed_kmh) or -1
            )
            works = item.from_s, item.until_s, item.track or 0, slow_s
            rows.append((self._sections[item.start, item.end], works))
        rows.sort()
        _set_ranges(self.places, "works", np.array([place for place, _ in rows]))
        return np.array([works for _, works in rows], records.WORKS)

    def _make_links(self) -> Records:
        rows = []
        for link in self.timetable.links:
            feeder, onward = self.train_index[link.from_train], self.train_index[link.to_train]
            if link.binds and feeder != onward:
                arrives = self.trains["first"][feeder] + link.from_call
                leaves = self.trains["first"][onward] + link.to_call
                gap_s = min(link.min_s, link_gap_s(self.timetable, link)) - link.days_later * DAY_S
                rows.append((feeder, (arrives, leaves, gap_s, False)))
                rows.append((onward, (leaves, arrives, gap_s, True)))
        rows.sort()
        _set_ranges(self.trains, "link", np.array([train for train, _ in rows]))
        return np.array([link for _, link in rows], records.LINK)

    def _times_of(self, train: Train) -> Records:
        known = train is self.timetable.train_by_id.get(train.id)
        kinds = self._kinds.numbers(self._occupation, train) if known else repeat(0)
        rows = [
            (
                call.arrival_s,
                call.departure_s,
                call.due_arrival_s,
                call.due_departure_s,
                call.stop,
                call.min_dwell_s,
                call.line_track or 0,
                NEVER if call.proven_run_s is None else call.proven_run_s,
                kind,
            )
            for call, kind in zip(train.calls, kinds, strict=False)
        ]
        return np.array(rows, np.int32)


def _same_railway(one: Timetable, other: Timetable) -> bool:
    same = one.network is other.network and one.prices == other.prices
    return same and one.restrictions == other.restrictions


def _set_ranges(owners: Records, name: str, sorted_owner: Records) -> None:
    bounds = np.searchsorted(sorted_owner, np.arange(len(owners) + 1))
    owners[f"first_{name}"], owners[f"end_{name}"] = bounds[:-1], bounds[1:]


def _stock_fields(stock: RollingStock, temperature_c: float) -> dict[str, float]:
    traction = traction_of(stock, temperature_c)
    names = "inertia_kg", "gravity_ms2", "drag_a", "drag_b", "drag_c", "efficiency", "regeneration"
    fields = {name: getattr(traction, name) for name in names}
    return fields | {"cost_per_s": stock.cost_per_hour / 3600}


_latest: TrafficRecords | None = None


def traffic_of(timetable: Timetable) -> TrafficRecords:
    """A timetable as the kernels' records, reusing what it shares with the last one."""
    global _latest
    traffic = _latest
    if traffic is None or traffic.timetable is not timetable:
        traffic = _latest = TrafficRecords(timetable, traffic)
    return traffic
