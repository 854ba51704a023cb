"""What a file states besides its runs, and the choices that a reader offers."""

import pytest

from trainpath.engine import Corridor, InputError, Restriction, check, parse_time
from trainpath.engine.formats.inference import infer
from trainpath.engine.formats.inference.raw import (
    RawCall,
    RawCategory,
    RawLink,
    RawRun,
    RawStation,
    RawTimetable,
)
from trainpath.engine.formats.options import ReadOptions


def run(name, stations, start, track=None, **more):
    times_s = (parse_time(start) + 600 * k for k in range(len(stations)))
    calls = tuple(
        RawCall(s, t, t + 60, track=track) for s, t in zip(stations, times_s, strict=True)
    )
    return RawRun(id=name, name=name, calls=calls, **more)


def read(*runs, **more):
    stations = tuple(RawStation(id=s, name=s, km=10.0 * k) for k, s in enumerate("ABCX"))
    return infer(RawTimetable(name="Made up", stations=stations, runs=runs, **more), ReadOptions())


def test_a_turnround_is_never_longer_than_the_timetable_allows():
    # "out" arrives at 8:20, and "back" leaves at 8:23.
    links = (
        RawLink(kind="turnround", from_run="out", to_run="back"),
        RawLink(kind="turnround", from_run="back", to_run="out"),
    )
    found = read(run("out", "ABC", "8:00"), run("back", "CBA", "8:22"), links=links)
    assert [(link.min_s, link.days_later) for link in found.links] == [(180, 0), (240, 1)]
    assert check(found) == []


def test_a_link_to_a_train_that_was_not_read_is_counted():
    found = read(
        run("1", "ABC", "8:00"), links=(RawLink(kind="turnround", from_run="1", to_run="2"),)
    )
    assert found.links == ()
    assert any(note.startswith("Left out 1 link") for note in found.notes)


def test_a_closure_covers_every_section_between_its_stations():
    closure = Restriction(start="C", end="A", from_s=0, until_s=3600)
    found = read(run("1", "ABC", "8:00"), restrictions=(closure,))
    assert {(item.start, item.end) for item in found.restrictions} == {("A", "B"), ("B", "C")}


def test_a_named_line_is_the_first_corridor_without_its_unserved_stations():
    found = read(run("1", "ABC", "8:00"), lines=(Corridor(name="Valley", stations=tuple("XCA")),))
    assert found.corridors == (Corridor(name="Valley", stations=tuple("CBA")),)


def test_a_category_keeps_its_name_and_colour():
    own = RawCategory(id="貨物", like="freight", colour="#112233")
    found = read(run("1", "ABC", "8:00", category="貨物", mass_t=900), categories=(own,))
    category = found.category_of(found.trains[0])
    assert (category.passenger, category.colour) == (False, "#112233")
    assert found.stock_of(found.trains[0]).mass_t == 900


def test_a_track_that_two_trains_would_share_is_left_open_for_the_second():
    found = read(run("1", "ABC", "8:00", track=1), run("2", "CBA", "8:00", track=1))
    assert [train.calls[1].track for train in found.trains] == [1, None]
    assert check(found) == []


SHEETS = {"Mon": "Weekdays", "Sun": "Sundays"}


@pytest.mark.parametrize(("wanted", "chosen"), [(None, "Mon"), ("Sun", "Sun"), ("sundays", "Sun")])
def test_a_choice_is_the_callers_or_else_the_guess(wanted, chosen):
    heard = []
    options = ReadOptions(choices={"sheet": wanted} if wanted else {}, offered=heard.append)
    assert options.choose("sheet", "Sheet", SHEETS, "Mon") == chosen
    assert [choice.chosen for choice in heard] == [(chosen,)]


def test_a_choice_is_offered_even_when_it_ends_in_a_refusal():
    heard = []
    with pytest.raises(InputError, match="Set 'sheet' to one of: Mon, Sun"):
        ReadOptions(offered=heard.append).choose("sheet", "Sheet", SHEETS, None)
    assert heard[0].values == SHEETS


def test_many_values_are_parted_by_semicolons():
    assert ReadOptions(choices={"s": "sun; Mon"}).choose_many("s", "S", SHEETS, ()) == (
        "Mon",
        "Sun",
    )
    with pytest.raises(InputError, match="there is no 'Sat'"):
        ReadOptions(choices={"s": "Mon;Sat"}).choose_many("s", "S", SHEETS, ())
