"""Routes that keep off closed lines and count reversals. `junctions` has the figures."""

import random
from itertools import combinations, pairwise

import pytest
from junctions import asked, junction, zigzag
from railway import times, train

from trainpath.engine import (
    InputError,
    Network,
    Options,
    Section,
    Station,
    Stop,
    check,
    insert,
    repath,
)
from trainpath.engine.editing import services, trains
from trainpath.engine.insertion import draft_path
from trainpath.engine.model.line_tracks import heading_for, tracks_along
from trainpath.engine.model.reversing import reversals
from trainpath.engine.model.routes import Routing, find_route, vias_for

EXACT = Options(method="exact", allow_yield=False)


def laid(timetable, request):
    draft = draft_path(timetable, request)
    return times(timetable.with_trains([draft]), draft.id)


def test_a_unit_reverses_where_a_freight_train_goes_round():
    assert laid(junction(), asked("slow")) == "A 08:00, X 08:10-08:14, B 08:24"
    assert laid(junction(), asked("goods")) == "A 08:00, R 08:15, B 08:30"


def test_the_stations_own_time_counts_in_place_of_the_usual_one():
    assert laid(junction(reversal_s=120), asked("goods")) == "A 08:00, X 08:10-08:12, B 08:22"
    assert laid(junction(reversal_s=660), asked("slow")) == "A 08:00, R 08:15, B 08:30"


def test_only_lines_on_the_same_side_need_a_reversal():
    through = junction(dead_end=False)
    assert laid(through, asked("goods")) == "A 08:00, X 08:10, B 08:20"
    sided = junction(dead_end=False, same_side=(("B", "A"),))
    assert laid(sided, asked("goods")) == "A 08:00, R 08:15, B 08:30"


@pytest.mark.parametrize("how", [{"via": ("X",)}, {"stops": (Stop(station="X", dwell_s=60),)}])
def test_a_via_or_a_stop_keeps_a_train_to_the_dead_end(how):
    assert laid(junction(), asked("goods", **how)) == "A 08:00, X 08:10-08:25, B 08:35"


def test_a_train_like_a_published_one_keeps_its_route_and_its_reversal():
    published = train("G", "A 6:00, X 6:10-6:17, B 6:27", "goods")
    assert laid(junction(published), asked("goods", like="G")) == (
        "A 08:00, X 08:10-08:17, B 08:27"
    )
    assert "X 08:10-08:19" in laid(junction(published, reversal_s=540), asked("goods", like="G"))


def test_a_closed_line_is_avoided_or_named():
    assert laid(junction(closed=("slow",)), asked("slow")) == "A 08:00, R 08:15, B 08:30"
    assert "X" in laid(junction(closed=("goods",)), asked("slow"))
    shut = junction(closed=("slow",), round_closed=("slow",))
    with pytest.raises(InputError, match=r"A – B is closed to slow trains\. No other line"):
        draft_path(shut, asked("slow"))
    with pytest.raises(InputError, match="The line A – X is closed"):
        draft_path(junction(closed=("slow",)), asked("slow", destination="X"))


def test_a_found_path_says_that_it_reverses_and_can_be_laid_afresh():
    timetable = junction()
    found = insert(timetable, asked("slow", latest_s=30000), EXACT)
    assert "Reverses at X, in a stop of 4 min." in [step.text for step in found.steps]
    assert found.train.calls[1].stop
    assert found.train.calls[1].min_dwell_s == 240
    assert not check(found.apply(timetable))
    dawdler = junction(train("S", "A 8:00, X 8:20-8:24, B 8:50"))
    better = repath(dawdler, "S", EXACT)
    assert better.train.route == ("A", "X", "B")
    assert better.train.calls[1].stop


def test_trains_made_by_hand_stop_to_reverse():
    wanted = services.NewTrain(
        route=("A", "X", "B"), category="goods", departure_s=28800, supplement_percent=0, name="G"
    )
    timetable = services.add_train(junction(), wanted)
    assert times(timetable, "G") == "A 08:00, X 08:10-08:25, B 08:35"
    with pytest.raises(InputError, match="reverses at X"):
        trains.set_stop(timetable, "G", 1, None)
    # Its former end becomes a reversal.
    short = junction(train("S", "A 8:00, X 8:10"))
    assert times(trains.extend_run(short, "S", "B", start=False), "S") == (
        "A 08:00, X 08:10-08:14, B 08:24"
    )
    freight = junction(train("G", "Z 7:50, A 8:00", "goods"))
    assert trains.extend_run(freight, "G", "B", start=False).train("G").route == tuple("ZARB")
    # A published train that runs through gets a return working that does not.
    back = services.add_returns(junction(train("S", "A 8:00, X 8:10, B 8:20")), ["S"], 600)
    assert times(back, back.trains[-1].id) == "B 08:30, X 08:40-08:44, A 08:54"


def _hours(network, route, routing):
    running = sum(network.section(*ends).length_km / 60 for ends in pairwise(route))
    return running + len(reversals(network, route)) * routing.usual_reversal_s / 3600


def _ways(network, route, end):
    """Every open way that uses no section twice in one direction, and never turns on itself."""
    if route[-1] == end:
        yield route
        return
    for there, section in network.sections_at[route[-1]].items():
        fresh = (route[-1], there) not in pairwise(route) and route[-2:-1] != (there,)
        if fresh and not section.closed_to:
            yield from _ways(network, (*route, there), end)


@pytest.mark.parametrize("seed", range(60))
def test_the_route_is_the_quickest_of_all_and_vias_keep_a_train_to_any_line(seed):
    chance, names, routing = random.Random(seed), "ABCDEF", Routing("goods", 60, 900, 0)
    extra = chance.sample([p for p in combinations(names, 2) if p not in pairwise(names)], 2)
    network = Network(
        stations=tuple(Station(id=n, name=n, dead_end=chance.random() < 0.3) for n in names),
        sections=(
            *(Section(start=a, end=b, length_km=chance.uniform(5, 9)) for a, b in pairwise(names)),
            *(
                Section(
                    start=a,
                    end=b,
                    length_km=chance.uniform(10, 40),
                    closed_to=("goods",) * (chance.random() < 0.3),
                )
                for a, b in extra
            ),
        ),
    )
    best = min(_hours(network, way, routing) for way in _ways(network, ("A",), "F"))
    assert _hours(network, find_route(network, "AF", routing), routing) == pytest.approx(best)
    vias = vias_for(network, names, routing)
    assert find_route(network, ("A", *vias, "F"), routing) == tuple(names)


@pytest.mark.parametrize(
    ("tracks", "track", "numbers", "end"),
    [
        ((2, 2, 2), 1, [1, 2, 1], "D"),
        ((2, 2, 2), 2, [2, 1, 2], "A"),
        ((4, 4, 4), 3, [3, 4, 3], "D"),
        ((3, 3, 3), 3, [3, 3, 3], None),
        ((4, 2, 4), 2, [2, 1, 2], "A"),
        ((1, 2, 2), 2, [None, 1, 2], "A"),
    ],
)
def test_one_track_keeps_its_direction_whichever_way_sections_point(tracks, track, numbers, end):
    network = zigzag(*tracks).network
    assert tracks_along(network, "ABCD", track) == numbers
    assert heading_for(network, "ABCD", track) == end
    if len(set(tracks)) == 1:
        assert network.onward_track("A", "B", "C", track) == numbers[1]
