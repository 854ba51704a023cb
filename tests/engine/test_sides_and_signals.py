"""Sides, signals, closed lines and guessed turnrounds stay right under every edit."""

from dataclasses import replace

import pytest
from junctions import asked, junction
from railway import line, train

from trainpath.engine import InputError, Link, Pin, Section
from trainpath.engine.analysis.scenarios import Scenario
from trainpath.engine.editing import catalogue, infrastructure, services
from trainpath.engine.editing.infrastructure_figures import change_sections, change_stations
from trainpath.engine.editing.infrastructure_links import add_link
from trainpath.engine.editing.infrastructure_profiles import lay_profile, with_length
from trainpath.engine.model import validate
from trainpath.engine.model.line_profile import LineProfile

SIGNALS = {"signals_km": (2.0, 7.0), "signals_back_km": (8.0,), "closed_to": ("fast",)}


def signals(timetable, one, other):
    section = timetable.network.section(one, other)
    return section.signals_km, section.signals_back_km


def test_a_split_shares_out_the_signals_and_a_join_puts_them_back():
    whole = line([2, 2], section=SIGNALS)
    split = infrastructure.add_station_between(whole, "H", "B", "A", 6)
    # H is 4 km from A. Backwards, H to A has no signal and so is one block from H.
    assert signals(split, "A", "H") == ((2,), (4,))
    assert signals(split, "H", "B") == ((3,), (4,))
    assert {s.closed_to for s in split.network.sections} == {("fast",)}
    assert infrastructure.remove_station(split, "H").network == whole.network


def test_sections_that_point_at_each_other_join_with_their_signals_turned():
    plain = line([2, 2, 2])
    sections = (
        Section(start="A", end="B", length_km=10, signals_km=(3,), closed_to=("slow",)),
        Section(start="C", end="B", length_km=10, **SIGNALS),
    )
    timetable = replace(plain, network=replace(plain.network, sections=sections))
    joined = infrastructure.remove_station(timetable, "B")
    # C is at km 20, so its 2 and 7 become 18 and 13 backwards, and its 8 becomes 12 forwards.
    assert signals(joined, "A", "C") == ((3, 12), (13, 18))
    assert joined.network.sections[0].closed_to == ("slow", "fast")


def test_signals_stretch_with_a_new_length_and_do_not_spread_to_a_new_section():
    timetable = line([2, 2], section=SIGNALS)
    shorter = with_length(timetable.network.sections[0], 5)
    assert (shorter.signals_km, shorter.signals_back_km) == ((1, 3.5), (4,))
    resized = lay_profile(timetable, "BA", LineProfile(5.0), resize=True)
    assert signals(resized, "A", "B") == ((1, 3.5), (4,))
    assert signals(infrastructure.add_station_beyond(timetable, "C", "B", 1), "B", "C") == ((), ())


def test_sides_follow_their_neighbours():
    def sides(timetable):
        validate(timetable)
        return timetable.network.station("X").same_side

    sided = junction(dead_end=False, same_side=(("A", "B"),))
    split = infrastructure.add_station_between(sided, "H", "X", "A", 1)
    assert sides(split) == (("H", "B"),)
    assert sides(infrastructure.remove_station(split, "H")) == (("A", "B"),)
    assert sides(infrastructure.remove_station(sided, "B")) == (("A", "R"),)
    assert sides(infrastructure.remove_section(sided, "B", "X")) == ()
    stub = infrastructure.remove_section(sided, "R", "B")
    assert sides(infrastructure.remove_station(stub, "B")) == ()
    assert sides(change_stations(sided, [replace(sided.network.station("A"), name="Aston")]))
    with pytest.raises(InputError, match="R is not next to X"):
        change_stations(sided, [replace(sided.network.station("X"), same_side=(("A", "R"),))])


def test_a_line_that_is_carried_on_no_longer_has_a_dead_end():
    plain = line([2, 2])
    ended = change_stations(plain, [replace(plain.network.station("B"), dead_end=True)])
    assert not infrastructure.add_station_beyond(ended, "C", "B", 5).network.station("B").dead_end
    assert infrastructure.add_station_beyond(junction(), "C", "X", 5).network.station("X").dead_end


def test_a_closed_line_follows_its_category():
    timetable = line([2, 2], section=SIGNALS)
    express = replace(timetable.category_by_id["fast"], id="express")
    renamed = catalogue.change_categories(timetable, {"fast": express})
    assert renamed.network.sections[0].closed_to == ("express",)
    assert catalogue.remove_category(renamed, "express").network.sections[0].closed_to == ()
    with pytest.raises(InputError, match="there is no category 'tram'"):
        change_sections(timetable, [replace(timetable.network.sections[0], closed_to=("tram",))])
    opened = change_sections(timetable, [replace(timetable.network.sections[0], closed_to=())])
    assert Scenario(timetable, opened.network).compare(opened).settings == (
        "stations and sections",
    )


def test_a_saved_request_loses_a_pin_that_its_new_route_misses():
    pins = Pin(call=1, time_s=30000), Pin(call=2, time_s=31000)
    timetable = replace(junction(), requests=(asked("slow", pins=pins),))
    closed = replace(timetable.network.section("A", "X"), closed_to=("slow",))
    assert change_sections(timetable, [closed]).requests[0].pins == pins[1:]


def test_a_stated_turnround_replaces_a_guess_about_the_same_stock():
    runs = train("1", "A 8:00, B 8:10"), train("2", "B 8:20, A 8:30"), train("4", "B 9:20, A 9:30")
    guess = Link(
        kind="turnround", from_train="1", from_call=1, to_train="2", to_call=0, guessed=True
    )
    timetable = line([2, 2], *runs, links=(guess,))
    stated = replace(guess, to_train="4", guessed=False)
    assert add_link(timetable, stated).links == (stated,)
    assert [link.guessed for link in services.add_returns(timetable, ["1"], 300).links] == [False]
