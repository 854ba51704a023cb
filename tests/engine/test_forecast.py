"""How a disturbance spreads if nobody acts, on the lines of railway.py."""

from dataclasses import replace

import pytest
from railway import late, line, stock, times, train, with_call, works

from trainpath.engine import (
    Delay,
    InputError,
    Link,
    SlowTrain,
    check,
    forecast,
    parse_time,
    respond,
)
from trainpath.engine.physics.driving import drive


def spread(timetable):
    after = timetable.with_trains(forecast(timetable).trains)
    assert [conflict.text for conflict in check(after)] == []
    return after


def test_nothing_marked_changes_nothing():
    found = forecast(line([2, 2], train("1", "A 8:00, B 8:10")))
    assert (found.trains, found.now_s, found.causes("1")) == ((), None, ())


def test_margins_are_used_up():
    # 2 min spare in each section, and a stop of 2 min that needs 30 s.
    run = with_call(train("1", "A 8:00, B 8:12-8:14, C 8:26, D 8:38"), 1, min_dwell_s=30)
    after = spread(line([2] * 4, run, delays=(late("1", 0, 6),)))
    assert times(after, "1") == "A 08:06, B 08:16-08:16:30, C 08:26:30, D 08:38"


def test_each_late_train_names_the_one_that_held_it():
    runs = (train(f"{n}", f"A 8:0{4 * n - 4}, B 8:1{4 * n - 4}") for n in (1, 2, 3))
    timetable = line([3, 3], *runs, train("4", "A 8:30, B 8:40"), delays=(late("1", 0, 5),))
    found = forecast(timetable)
    assert [run.id for run in found.trains] == ["1", "2", "3"]
    assert [(step.train, step.late_s, step.other_train) for step in found.causes("3")] == [
        ("3", 180, "2"),
        ("2", 240, "1"),
        ("1", 300, None),
    ]
    assert found.causes("4") == ()


def test_a_crossing_stays_where_it_is():
    up, down = (
        train("up", "A 8:00, B 8:10-8:12, C 8:22"),
        train("down", "C 8:00, B 8:10-8:12, A 8:22"),
    )
    timetable = line([2, 2, 2], up, down, tracks=1, delays=(late("up", 0, 25),))
    assert times(spread(timetable), "down") == "C 08:00, B 08:10-08:36, A 08:46"
    assert forecast(timetable).causes("down")[0].kind == "opposing"


def test_a_larger_delay_upstream_of_an_earlier_mark_leaves_the_line_straight():
    marks = late("1", 2, 3), late("1", 0, 20)
    timetable = line([2] * 4, train("1", "A 8:00, B 8:10, C 8:20-8:20, D 8:30"), delays=marks)
    assert times(spread(timetable), "1") == "A 08:20, B 08:30, C 08:40, D 08:50"


def test_a_delay_reaches_the_stocks_next_working():
    link = Link(kind="turnround", from_train="out", from_call=1, to_train="back", to_call=0)
    runs = train("out", "A 8:00, B 8:10"), train("back", "B 8:20, A 8:30")
    timetable = line([2, 2], *runs, links=(link,), delays=(late("out", 0, 15),))
    assert times(spread(timetable), "back") == "B 08:29, A 08:39"
    assert "waiting for the stock of out" in forecast(timetable).causes("back")[0].text


@pytest.mark.parametrize(
    ("kind", "call", "expected"),
    [
        ("entry", 0, "A 08:03-08:05, B 08:15, C 08:25"),
        ("departure", 0, "A 07:58-08:05, B 08:15, C 08:25"),
        ("arrival", 1, "A 07:58-08:00, B 08:15, C 08:25"),
        ("departure", 1, "A 07:58-08:00, B 08:10-08:15, C 08:25"),
        ("stop", 1, "A 07:58-08:00, B 08:10-08:17, C 08:27"),
        ("arrival", 2, "A 07:58-08:00, B 08:10-08:12, C 08:27"),
    ],
)
def test_every_kind_of_delay_can_be_marked(kind, call, expected):
    # The stop at B has no least dwell. A late departure from it is 3 min, to make 8:15.
    minutes = 3 if (kind, call) == ("departure", 1) else 5
    run = train("1", "A 7:58-8:00, B 8:10-8:12, C 8:22")
    assert (
        times(spread(line([2] * 3, run, delays=(late("1", call, minutes, kind),))), "1") == expected
    )


def connecting(guaranteed):
    link = Link(
        kind="connection",
        from_train="in",
        from_call=1,
        to_train="on",
        to_call=0,
        guaranteed=guaranteed,
    )
    runs = train("in", "A 8:00, B 8:10"), train("on", "B 8:15, C 8:25")
    return line([2, 3, 2], *runs, links=(link,), delays=(late("in", 1, 3, "arrival"),))


def test_a_connection_holds_while_passengers_are_still_changing():
    # The feeder has been in since 8:13, and changing takes 4 min.
    timetable = replace(connecting(guaranteed=True), now_s=parse_time("8:14"))
    assert times(spread(timetable), "on") == "B 08:17, C 08:27"


def test_a_connection_that_is_not_guaranteed_breaks():
    timetable = connecting(guaranteed=False)
    assert forecast(timetable).broken == timetable.links
    assert times(spread(timetable), "on") == "B 08:15, C 08:25"


def test_a_slow_train_is_slow_between_its_two_calls():
    slow = SlowTrain(train="1", call=1, until_call=2, speed_kmh=30)
    timetable = line([2] * 4, train("1", "A 8:00, B 8:10, C 8:20, D 8:30"), slow_trains=(slow,))
    # Its 200 m take 12 s longer to leave the slow section.
    assert times(spread(timetable), "1") == "A 08:00, B 08:10, C 08:30, D 08:40:12"


@pytest.mark.parametrize(
    ("details", "expected"),
    [
        ({}, "A 08:30, B 08:40"),
        ({"speed_kmh": 40}, "A 08:00, B 08:15"),
        ({"track": 2}, "A 08:00, B 08:10"),
        ({"known_s": parse_time("8:05")}, "A 08:00, B 08:10"),  # it is already in the section
    ],
)
def test_works_on_the_line(details, expected):
    timetable = line(
        [2, 2], train("1", "A 8:00, B 8:10"), restrictions=works("8:05", "8:30", **details)
    )
    assert times(spread(timetable), "1") == expected


def test_a_daily_delay_passes_midnight():
    runs = train("last", "A 23:50, B 24:00"), train("first", "A 0:05, B 0:15")
    assert (
        times(spread(line([2, 2], *runs, delays=(late("last", 0, 20),))), "first")
        == "A 00:13, B 00:23"
    )


@pytest.mark.parametrize(
    ("delay", "message"),
    [
        (Delay(train="2", call=0, delay_s=60), "no train with the id '2'"),
        (Delay(train="1", call=5, delay_s=60), "the call"),
        (Delay(train="1", call=1, delay_s=60), "ends at B"),
    ],
)
def test_a_mark_that_does_not_fit_is_refused(delay, message):
    with pytest.raises(InputError, match=message):
        forecast(line([2, 2], train("1", "A 8:00, B 8:10"), delays=(delay,)))


def test_a_train_brakes_for_a_restriction_and_regains_its_speed_after_it():
    # At 0.1 m/s², 20 m/s take 200 s and lose 100. Between 20 and 10 m/s it loses 25 s, and its
    # 200 m lose 10 s more in leaving the restriction.
    unit = stock("slow", 72, tractive_effort=((0, 10),), braking_ms2=0.1)
    run = train("1", "A 8:00, B 8:10, C 8:18:20, D 8:28:20")
    timetable = line([2] * 4, run, restrictions=works("8:00", "9:00", "B", "C", speed_kmh=36))
    timetable = replace(timetable, stock=(unit, *timetable.stock[1:]))
    assert times(spread(timetable), "1") == "A 08:00, B 08:10:25, C 08:27:05, D 08:37:40"
    after = respond(timetable).apply(timetable)
    assert drive(after, after.train("1")).off_s <= 1.5
