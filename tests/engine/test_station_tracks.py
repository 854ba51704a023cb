"""Which track each train is shown on."""

import random
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, train
from random_lines import random_case

from trainpath.engine import InputError, check
from trainpath.engine.analysis.station_tracks import name_track, station_stays
from trainpath.engine.model import DAY_S


def standing(name, span):
    hour = int(span.split(":")[0])
    return train(name, f"A {hour - 1}:{10 * int(name)}, B {span}, C {hour + 2}:{10 * int(name)}")


def tracks(timetable):
    return {stay.train.id: stay.track for stay in station_stays(timetable, "B")}


def test_naming_a_track_displaces_only_the_train_in_the_way():
    trains = standing("1", "8:00-8:10"), standing("2", "8:05-8:15"), standing("3", "8:30-8:35")
    timetable = line([2, 4, 2], *trains)
    assert tracks(timetable) == {"1": 1, "2": 3, "3": 1}
    assert tracks(name_track(timetable, "1", 1, 4)) == {"1": 4, "2": 3, "3": 1}
    assert tracks(name_track(timetable, "1", 1, 3)) == {"1": 3, "2": 1, "3": 1}
    with pytest.raises(InputError, match="B has no track 5"):
        name_track(timetable, "1", 1, 5)


def test_a_train_that_no_one_track_is_free_for_is_set_apart():
    # There are never three at once, so the checker is content; but 1 and 2 take a track each.
    trains = standing("1", "8:00-8:10"), standing("2", "8:20-8:30"), standing("3", "8:05-8:25")
    timetable = name_track(name_track(line([2, 2, 2], *trains, tracks=1), "1", 1, 1), "2", 1, 2)
    assert not [conflict for conflict in check(timetable) if conflict.kind == "station"]
    assert tracks(timetable) == {"1": 1, "2": 2, "3": 3}
    # If 2 may use any, it steps aside.
    assert tracks(name_track(timetable, "2", 1, None)) == {"1": 1, "2": 1, "3": 2}


def test_a_stay_over_midnight_meets_the_next_mornings_train():
    early = train("2", "A 0:00, B 0:10-0:30, C 0:40")
    assert len(set(tracks(line([2, 4, 2], standing("1", "23:50-24:20"), early)).values())) == 2


def test_each_visit_has_its_own_track_and_only_a_standing_train_is_too_long():
    there_and_back = train("1", "A 8:00, B 8:10, C 8:20-8:30, B 8:40-8:42, A 8:52")
    timetable = name_track(line([2, 4, 2], there_and_back, loop_length_m=150), "1", 3, 4)
    stays = station_stays(timetable, "B")
    assert [(s.track, s.named, s.too_long) for s in stays] == [(1, False, False), (4, True, True)]


@settings(max_examples=80)
@given(st.integers(0, 10**9))
def test_trains_share_a_track_only_where_the_checker_objects(seed):
    timetable, chance = random_case(seed, spread_s=900)[0], random.Random(seed)
    for run in timetable.trains:
        for k, station in enumerate(run.route):
            if chance.random() < 0.4:
                track = chance.randint(1, timetable.network.station(station).tracks)
                timetable = name_track(timetable, run.id, k, track)
    objections = [{party[:2] for party in c.parties} for c in check(timetable)]
    for station in timetable.network.stations:
        stays = station_stays(timetable, station.id)
        assert all(stay.call.track in (None, stay.track) for stay in stays)
        for a, b in combinations(stays, 2):
            shifts_s = (-DAY_S, 0, DAY_S) if timetable.daily else (0,)
            meet = any(
                a.call.arrival_s + s < b.free_s and b.call.arrival_s < a.free_s + s
                for s in shifts_s
            )
            if meet and a.track == b.track and a.train is not b.train:
                assert any({a.key, b.key} <= keys for keys in objections)
