"""Edits to the line keep its limits and gradients where they are."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from railway import line, train, with_call

from trainpath.engine.editing.infrastructure import (
    add_station_between,
    add_station_beyond,
    remove_station,
)
from trainpath.engine.editing.infrastructure_figures import change_sections
from trainpath.engine.editing.infrastructure_profiles import lay_profile, with_length
from trainpath.engine.model import InputError, Section
from trainpath.engine.model.line_profile import LineProfile
from trainpath.engine.model.routes import find_route

HILL = {"speed_limits": ((6, 60), (7, 160)), "gradients": ((3, 12), (7, -8))}


def changes(low, high):
    places_km = st.integers(0, 100).map(lambda k: k / 10)
    return st.dictionaries(places_km, st.integers(low, high)).map(lambda d: sorted(d.items()))


PROFILES = st.fixed_dictionaries(
    {
        "speed_limits": changes(20, 200),
        "speed_limits_back": st.none() | changes(20, 200),
        "gradients": changes(-20, 20),
        "gradient_permille": st.integers(-5, 5),
    }
)


def met(timetable, route):
    """The limit and the gradient of each 100 m."""
    return [
        (kmh, permille)
        for here, there in pairwise(route)
        for length_m, kmh, permille in timetable.network.section(here, there).pieces_from(here)
        for _ in range(round(length_m / 100))
    ]


@given(PROFILES, st.integers(0, 100), st.sampled_from(["AB", "BA"]))
def test_splitting_and_joining_change_nothing_that_a_train_meets(profile, hectometres, way):
    before = line([2, 2], section=profile)
    split = add_station_between(before, "X", *way, hectometres / 10)
    joined = remove_station(split, "X")
    for one, other in "AB", "BA":
        assert met(split, one + "X" + other) == met(before, one + other) == met(joined, one + other)


def test_a_part_on_which_nothing_changes_has_plain_figures():
    first = add_station_between(line([2, 2], section=HILL), "X", "A", "B", 6)
    part = add_station_between(first, "Y", "X", "B", 1).network.section("X", "Y")
    assert part == Section(start="X", end="Y", length_km=1, speed_kmh=60, gradient_permille=12)


def test_an_extension_does_not_repeat_the_profile_before_it():
    after = add_station_beyond(line([2, 2], section=HILL), "X", "B", 2)
    assert after.network.section("B", "X").pieces_from("B") == ((2000, 160, 0),)


def test_another_length_stretches_the_profile():
    half = with_length(Section(start="A", end="B", length_km=10, **HILL), 5)
    assert half.pieces_from("A") == (
        (1500, 160, 0),
        (1500, 160, 12),
        (500, 60, 12),
        (1500, 160, -8),
    )


def test_a_new_limit_is_not_hidden_by_a_proven_running_time():
    before = line([2, 2], with_call(train("1", "A 8:00, B 8:09"), 0, proven_run_s=540))
    slower = replace(before.network.sections[0], speed_limits=((0, 30), (5, 160)))
    assert change_sections(before, [slower]).train("1").calls[0].proven_run_s > 800


def test_a_path_is_shared_out_along_sections_that_point_either_way():
    before = line([2, 2, 2], section={"inferred": ("speed_kmh", "tracks")})
    path = LineProfile.of(Section(start="", end="-", length_km=21, gradients=((6.3, 5),)))
    after = lay_profile(before, "CBA", path)
    assert met(after, "CBA") == [(160, 0)] * 60 + [(160, 5)] * 140
    assert after.network.section("A", "B").inferred == ("speed_kmh", "tracks")
    resized = lay_profile(before, "CBA", path.stretched(42), resize=True)
    assert met(resized, "ABC") == [(160, -5)] * 294 + [(160, 0)] * 126
    with pytest.raises(InputError, match="The path is 21 km long, and A – B 10 km"):
        lay_profile(before, "AB", path)


def test_a_route_avoids_a_line_that_is_slow_for_most_of_its_way():
    plain = line([2, 2, 2])
    direct = Section(start="A", end="C", length_km=15, speed_limits=((1, 40),))
    network = replace(plain.network, sections=(*plain.network.sections, direct))
    assert find_route(network, "AC") == ("A", "B", "C")
