"""Where trains with estimated times meet. All timetables are made up."""

import datetime

from inferring import completed, inferred, stated, station_tracks, stopping, tracks, with_tracks

from trainpath.engine.model import format_time, parse_time
from trainpath.engine.rules import check

DATE = datetime.date(2030, 1, 8)
# Stations are 3 km apart. Locals take 4 min from one to the next, and an express 3.5.
PLACES = {name: (3 * k, 0) for k, name in enumerate("ABCDEFGHI")}
LOCAL = stopping("ABCDEFGHI", "5:00", run_min=4)
QUICK = "A 22:00, I 22:20"  # so the line allows an express to make up time


def line(*runs):
    return inferred(*runs, LOCAL, QUICK, places=PLACES, date=DATE)


def loops(timetable):
    """Between the ends, of a line that is single and has no conflict."""
    assert set(tracks(timetable)) == {1}
    assert check(timetable) == []
    return [name for name in "BCDEFGH" if station_tracks(timetable)[name] > 1]


def crossing_at_f(hour):
    """Two locals that are both at F from 20 to 21 minutes past."""
    down = f"D {hour}:12, E {hour}:16, F {hour}:20-{hour}:21, G {hour}:25, H {hour}:29, I {hour}:33"
    up = f"I {hour}:08, H {hour}:12, G {hour}:16, F {hour}:20-{hour}:21, E {hour}:25, A {hour}:41"
    return f"A {hour}:00, {down}", up


def test_a_meeting_between_published_times_gets_one_loop():
    # Run evenly, both are at E at 8:14.
    assert loops(line("A 8:00, I 8:28", "I 8:00, A 8:28")) == ["E"]


def test_it_moves_to_a_loop_at_which_published_trains_cross():
    # Run evenly, the express meets the local near E, at 8:16. It can be at F by 8:12.
    local = stopping("IHGFEDCBA", "8:00", run_min=4)
    assert loops(line("A 7:54, I 8:34", local, *crossing_at_f(12))) == ["F"]


def test_two_estimated_trains_each_make_up_half_the_way_to_it():
    # Run evenly, they meet at E, and are at F at 8:17:30 and 8:10:30. Neither can move by 7 min.
    timetable = line("A 8:00, I 8:28", "I 8:00, A 8:28", *crossing_at_f(12))
    assert loops(timetable) == ["F"]


def test_it_moves_to_where_a_published_train_waits():
    waiting = "A 12:00, E 12:16, F 12:20-12:26, G 12:30, I 12:38"
    local = stopping("IHGFEDCBA", "8:00", run_min=4)
    assert loops(line("A 7:54, I 8:34", local, waiting)) == ["F"]


def test_it_avoids_a_station_that_is_stated_to_have_one_track():
    local = stopping("IHGFEDCBA", "8:00", run_min=4)
    raw = stated("A 7:56, I 8:36", local, LOCAL, QUICK, places=PLACES, date=DATE)
    assert loops(completed(with_tracks(raw, E=1))) in (["D"], ["F"])


def test_meetings_share_a_loop():
    # Run evenly, two expresses meet their locals at E, and the third meets its local at F.
    runs = [stopping("IHGFEDCBA", f"{hour}:00", run_min=4) for hour in (8, 10, 12)]
    runs += "A 7:56, I 8:36", "A 9:56, I 10:36", "A 11:47, I 12:27"
    assert loops(line(*runs)) in (["E"], ["F"])


def local_with_a_halt(start_s, route="EDCBA"):
    """It stands for 30 s at C and for 60 s elsewhere, and is at C after 11 min."""
    calls = []
    for station in route:
        stands_s = 30 if station == "C" else 60
        calls.append(f"{station} {format_time(start_s)}-{format_time(start_s + stands_s)}")
        start_s += stands_s + 300
    return ",".join(calls)


def test_one_estimated_meeting_in_a_large_file_makes_no_loop_at_an_evident_halt():
    # The express is timed at B at 5:07 and at D at 5:17, so it can meet the local only at C.
    first_s = parse_time("5:00")
    runs = [local_with_a_halt(first_s + 300 * k) for k in (0, *range(8, 160))]
    timetable = inferred("A 5:01, B 5:07, D 5:17, E 5:23", *runs, date=DATE)
    assert (station_tracks(timetable)["C"], set(tracks(timetable))) == (1, {1})
    assert [(c.kind, c.stations, c.inherited) for c in check(timetable)] == [
        ("station", ("C",), True)
    ]
    assert any(note.startswith("Trains must meet near C,") for note in timetable.notes)


def test_a_train_that_turns_at_once_needs_no_loop():
    shuttles = [run for h in (8, 10) for run in (f"A {h}:00, C {h}:08", f"C {h}:15, A {h}:23")]
    assert loops(line(*shuttles)) == []
    # Here a train comes by while the other's stock is still there.
    through = (stopping("ABCDEFGHI", start, run_min=4) for start in ("8:04", "10:04"))
    assert loops(line(*shuttles, *through)) == ["C"]


def test_many_estimated_meetings_make_one_loop_and_no_second_track():
    # Every hour two expresses, run evenly, meet half way from D to E.
    runs = [run for h in range(6, 21) for run in (f"A {h}:03, I {h}:31", f"I {h}:00, A {h}:28")]
    assert loops(line(*runs)) in (["D"], ["E"])


def test_many_estimated_meetings_move_to_a_loop_that_is_shown():
    runs = [run for h in range(6, 20) for run in (f"A {h}:00, I {h}:28", f"I {h}:02, A {h}:30")]
    assert loops(line(*runs, *crossing_at_f(21))) == ["F"]
