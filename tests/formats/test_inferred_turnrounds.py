"""Guessed turnrounds, and room for the stock of stated ones. All timetables are made up."""

import datetime
import zipfile

import pytest
from inferring import completed, inferred, stated, station_tracks, stopping, with_tracks

from trainpath.engine import load, save
from trainpath.engine.formats.inference.raw import RawLink
from trainpath.engine.model import InputError, format_time
from trainpath.engine.rules import check

DATE = datetime.date(2030, 1, 8)
OUT_AND_BACK = "A 8:00, B 8:10", "B 8:25, A 8:35"


def turns(timetable):
    assert check(timetable) == []
    return sorted(f"{link.from_train}>{link.to_train}" for link in timetable.links)


def turnround(feeder, onward):
    return RawLink(kind="turnround", from_run=str(feeder), to_run=str(onward))


def at(minute):
    return format_time(60 * minute)


def test_a_train_that_ends_forms_the_next_one_back():
    timetable = inferred(*OUT_AND_BACK)
    (link,) = timetable.links
    assert (link.kind, link.guessed, link.stabled, link.min_s) == ("turnround", True, False, 240)
    assert (link.from_train, link.from_call, link.to_train, link.to_call) == ("0", 1, "1", 0)
    assert any(note.startswith("Guessed 1 turnround,") for note in timetable.notes)


def test_the_guessing_can_be_switched_off():
    assert inferred(*OUT_AND_BACK, choices={"turnrounds": "stated"}).links == ()
    with pytest.raises(InputError, match="guess"):
        inferred("A 8:00, B 8:10", choices={"turnrounds": "some"})


@pytest.mark.parametrize(
    "onward",
    [
        "B 8:12, A 8:22",  # too soon
        "B 9:30, A 9:40",  # too late
        "B 8:25, C 8:35",  # not back
        ("B 8:25, A 8:35", {"category": "intercity"}),
        ("B 8:25, A 8:35", {"length_m": 300}),
        ("B 8:25, A 8:35", {"comes_from_beyond": True}),
    ],
)
def test_an_unlikely_turnround_is_not_guessed(onward):
    assert turns(inferred("A 8:00, B 8:10", onward)) == []


def test_freight_is_not_guessed_to_turn():
    assert turns(inferred(*((run, {"category": "freight"}) for run in OUT_AND_BACK))) == []


def test_a_line_keeps_its_own_stock():
    red, blue = {"line": "Red"}, {"line": "Blue"}
    runs = ("A 8:00, B 8:10", red), ("A 8:05, B 8:15", blue)
    runs += ("B 8:25, A 8:35", blue), ("B 8:30, A 8:40", red)
    assert turns(inferred(*runs)) == ["0>3", "1>2"]


def test_lines_that_are_named_by_direction_still_turn():
    out, back = OUT_AND_BACK
    assert turns(inferred((out, {"line": "To B"}), (back, {"line": "To A"}))) == ["0>1"]


def test_spare_stock_goes_to_the_depot_and_the_rest_leaves_in_order():
    # Three arrive for two departures. The first would stand longest, so it is put away.
    arrivals = [stopping("AB", start) for start in ("8:00", "8:05", "8:10")]
    departures = [stopping("BA", start) for start in ("8:30", "8:35")]
    assert turns(inferred(*arrivals, *departures)) == ["1>3", "2>4"]


def test_a_daily_turnround_reaches_over_midnight():
    (link,) = inferred("A 23:45, B 23:55", "B 0:10, A 0:20").links
    assert (link.from_train, link.to_train, link.days_later) == ("0", "1", 1)


def test_a_guess_holds_a_halt_but_gives_it_no_loop():
    # The unit stands at B from 8:10 to 8:50, which leaves 19.5 min of any hour.
    shuttle = "A 8:00, B 8:10", "B 8:50, A 9:00"
    timetable = inferred(*shuttle, stopping("ABC", "12:00"), date=DATE)
    assert (turns(timetable), station_tracks(timetable)["B"]) == (["0>1"], 1)
    # A train that calls there at 8:30 shows that the unit does not stay.
    timetable = inferred(*shuttle, stopping("ABC", "8:20"), date=DATE)
    assert (turns(timetable), station_tracks(timetable)["B"]) == ([], 1)


@pytest.mark.parametrize("date", [None, DATE])
def test_guesses_leave_a_terminus_of_one_track_open_for_part_of_every_hour(date):
    # Every 30 min a train reaches B and one leaves 25 min later: 51 min of each hour, if all stay.
    starts = range(6 * 60, 12 * 60, 30)
    runs = [stopping("AB", at(minute), 2) for minute in starts]
    runs += [stopping("BA", at(minute + 27), 2) for minute in starts]
    raw = stated(*runs, places={"A": (0, 0), "B": (2, 0)}, date=date)
    timetable = completed(with_tracks(raw, B=1), line_tracks=2)
    held = [int(k.from_train) for k in timetable.links if int(k.from_train) < len(starts)]
    assert held == [0, 2, 4, 6, 8, 10]
    assert check(timetable) == []


def test_an_inferred_terminus_gets_a_track_that_guesses_leave_free():
    # Every 10 min a train reaches B, to leave after 18 min: two stand there 80 % of the time.
    starts = range(6 * 60, 9 * 60, 10)
    runs = [stopping("AB", at(minute)) for minute in starts]
    runs += [stopping("BA", at(minute + 28)) for minute in starts]
    lines = [{"line": "Red"}, {"line": "Blue"}] * len(starts)
    timetable = inferred(*zip(runs, lines, strict=True))
    assert sum(int(link.from_train) < len(starts) for link in timetable.links) == len(starts)
    assert station_tracks(timetable)["B"] == 3
    assert check(timetable) == []


def test_a_service_with_stated_turnrounds_gets_no_guess():
    later = "A 10:00, B 10:10", "B 10:25, A 10:35"
    assert turns(completed(stated(*OUT_AND_BACK, *later, links=(turnround(0, 1),)))) == ["0>1"]


def three_that_stand_together():
    """They stand at B for 70 min, which no guess would take for a layover."""
    runs = [stopping("AB", start) for start in ("8:00", "8:05", "8:10")]
    runs += [stopping("BA", start) for start in ("9:20", "9:25", "9:31")]
    return stated(*runs, links=tuple(turnround(k, k + 3) for k in range(3)))


def test_an_inferred_station_grows_for_stated_turnrounds():
    timetable = completed(three_that_stand_together())
    assert station_tracks(timetable)["B"] == 3
    assert not any(link.stabled for link in timetable.links)
    assert check(timetable) == []


def test_stock_for_which_a_stated_station_has_no_track_is_stabled():
    # With two tracks, the second train must be out of the way before the third comes.
    timetable = completed(with_tracks(three_that_stand_together(), B=2))
    assert [link.stabled for link in timetable.links] == [False, True, False]
    assert station_tracks(timetable)["B"] == 2
    assert check(timetable) == []


def test_stock_that_stands_overnight_is_stabled():
    timetable = completed(stated("A 22:00, B 22:10", "B 6:00, A 6:10", links=(turnround(0, 1),)))
    assert [(link.stabled, link.days_later) for link in timetable.links] == [(True, 1)]
    assert any("1 turnround is taken to be stabled" in note for note in timetable.notes)


def test_no_export_states_a_guess_and_each_comes_back_with_it(tmp_path):
    timetable = inferred(*OUT_AND_BACK, places={"A": (0, 0), "B": (10, 0)}, date=DATE)
    for name in "out.zip", "out.railml", "out.csv", "out.xlsx":
        save(timetable, tmp_path / name)
        assert load(tmp_path / name, choices={"turnrounds": "stated"}).links == ()
        assert [link.guessed for link in load(tmp_path / name).links] == [True]
    assert "transfers.txt" not in zipfile.ZipFile(tmp_path / "out.zip").namelist()
    save(timetable, tmp_path / "out.trainpath")
    assert load(tmp_path / "out.trainpath").links == timetable.links
