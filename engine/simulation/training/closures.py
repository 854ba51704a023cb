"""Single-line working on a trainee's order."""

from dataclasses import replace
from itertools import pairwise

from trainpath.engine.model import InputError, Timetable, Train
from trainpath.engine.model.train import track_of


def open_tracks(expected: Timetable, train_id: str) -> dict[int, int]:
    """Find open line tracks for a train, by call, where its own is closed when that matters."""
    train, now_s, found = expected.train(train_id), expected.now_s or 0, {}
    for k, (call, ahead) in enumerate(pairwise(train.calls)):
        if call.departure_s < now_s:
            continue
        section = expected.network.section(call.station, ahead.station)
        closed = {
            item.track
            for item in expected.restrictions
            if item.speed_kmh is None
            and {item.start, item.end} == {call.station, ahead.station}
            and item.from_s < ahead.arrival_s
            and item.until_s > max(call.due_departure_s, now_s)
        }
        free = [track for track in range(1, section.tracks + 1) if track not in closed]
        if track_of(section, call) in closed and None not in closed and free:
            found[k] = free[0]
    return found


def on_open_tracks(expected: Timetable, train_id: str) -> Train:
    """Send a train past closures, in its place in the order as if it had not waited for them."""
    train, tracks = expected.train(train_id), open_tracks(expected, train_id)
    if not tracks:
        raise InputError(f"{train.name} has no closed track ahead with an open one beside it.")
    first, calls = min(tracks), list(train.calls)
    late_s = max(0, (expected.now_s or 0) - calls[first].due_departure_s)
    for k, call in enumerate(train.calls[first:], first):
        moved = call.moved_to(call.due_arrival_s + late_s, call.due_departure_s + late_s)
        calls[k] = replace(moved, line_track=tracks.get(k, moved.line_track))
    return replace(train, calls=tuple(calls))
