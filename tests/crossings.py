"""Small made-up networks for transfers, and their waits and bounds worked out in the plainest way.

Line A runs W - X - E and line B runs N - X - S. Line C runs N - X - E, so it shares tracks.
"""

from itertools import pairwise

from railway import stock

from trainpath.engine.model import Call, Category, Network, Section, Station, Timetable, Train

ROUTES = {"A": "WXE", "B": "NXS", "C": "NXE"}
RUN_S = 120


def run(name, leaves_x_s, dwell_s=30, *, back=False, **changes):
    """Its line is the first letter of its name."""
    first, middle, last = ROUTES[name[0]][:: -1 if back else 1]
    start_s, end_s = leaves_x_s - dwell_s - RUN_S, leaves_x_s + RUN_S
    calls = (
        Call(first, start_s, start_s, True),
        Call(middle, leaves_x_s - dwell_s, leaves_x_s, True, min(20, dwell_s)),
        Call(last, end_s, end_s, True),
    )
    return Train(id=name, name=name, line=name[0], category="metro", calls=calls, **changes)


def crossing(*trains, tracks=2, x_tracks=4, **changes):
    network = Network(
        stations=tuple(Station(id=s, name=s, tracks=x_tracks if s == "X" else 4) for s in "WXENS"),
        sections=tuple(
            Section(start=s, end="X", length_km=1, headway_s=60, tracks=tracks, crossing_s=30)
            for s in "WENS"
        ),
    )
    category = Category(id="metro", stock="metro", passenger=True, lateness_per_min=1)
    return Timetable(
        network=network,
        trains=trains,
        stock=(stock("metro", 60),),
        categories=(category,),
        **changes,
    )


def plain_waits_s(trains, feeders, transfers):
    """For each of the demand's feeders, by looking at every train. None if none follows."""
    by_id = {train.id: train for train in trains}
    for feeder in feeders:
        transfer = transfers[feeder.transfer]
        ready_s = by_id[feeder.visit.train].calls[feeder.visit.call].arrival_s + transfer.walk_s
        yield min(
            (
                call.departure_s - ready_s
                for train in trains
                for call, following in pairwise(train.calls)
                if (train.line, call.station, following.station) == transfer.leaving
                and call.departure_s >= ready_s
            ),
            default=None,
        )


def broken_bounds(before, after, settings, moving):
    """The names of the bounds that the new times break. `moving` are the trains that may move."""
    spans_s = {}
    leaving = {}
    for old in before.trains:
        new = after.train(old.id)
        if abs(new.arrival_s - new.departure_s - old.arrival_s + old.departure_s) > settings.trip_s:
            yield "trip"
        for k, (was, now) in enumerate(zip(old.calls, new.calls, strict=True)):
            later_s = now.arrival_s - was.arrival_s, now.departure_s - was.departure_s
            if max(map(abs, later_s)) > settings.shift_s * (old.id in moving):
                yield "shift"
            if abs(later_s[1] - later_s[0]) > settings.dwell_s * (0 < k < len(old.calls) - 1):
                yield "dwell"
            if k < len(old.calls) - 1:
                if (
                    not 0
                    <= new.calls[k + 1].arrival_s - old.calls[k + 1].arrival_s - later_s[1]
                    <= settings.run_s
                ):
                    yield "run"
                way = old.line, was.station, old.route[k + 1]
                leaving.setdefault(way, []).append((was.departure_s, now.departure_s, old.id))
                if k and old.id in moving:
                    spans_s.setdefault(("dwell", way), []).append(now.departure_s - now.arrival_s)
    for way, departures in leaving.items():
        for one, other in pairwise(sorted(departures)):
            if abs(other[1] - one[1] - other[0] + one[0]) > settings.headway_s:
                yield "headway"
            if {one[2], other[2]} <= moving:
                spans_s.setdefault(("headway", way), []).append(other[1] - one[1])
    for (kind, _), values_s in spans_s.items():
        width_s = getattr(settings, f"regular_{kind}_s")
        if width_s is not None and max(values_s) - min(values_s) > width_s:
            yield f"regular {kind}"
    for link in before.links:
        was_s, now_s = (
            each.train(link.to_train).departure_s - each.train(link.from_train).arrival_s
            for each in (before, after)
        )
        if {link.from_train, link.to_train} <= moving and abs(now_s - was_s) > settings.turnround_s:
            yield "turnround"
