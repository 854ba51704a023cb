"""A run as plain data, and the advice that its driver gets."""

import pickle
from itertools import pairwise

import pytest
from railway import line, train

from trainpath.engine import Request, insert
from trainpath.engine.physics.driving import drive, drive_flat_out
from trainpath.engine.physics.profile import profile_of


def profile(run, category="regional", driver=drive, **section):
    one = train("1", run, category)
    return profile_of(driver(line([2, 2, 2], one, section=section), one))


def actions(found):
    return [phase.action for phase in found.advice]


def test_points_are_close_and_their_speeds_agree_with_their_times():
    points = profile("A 8:00, B 8:12-8:14, C 8:26", "freight").points
    assert (points[0].km, points[0].time_s, points[0].speed_kmh) == (0, 8 * 3600, 0)
    assert (points[-1].km, points[-1].speed_kmh) == (pytest.approx(20), 0)
    assert points[-1].time_s == pytest.approx(8 * 3600 + 26 * 60, abs=1)
    for near, far in pairwise(points):
        mean_kmh = (near.speed_kmh + far.speed_kmh) / 2
        assert 0 <= far.km - near.km <= 0.1
        assert far.km - near.km == pytest.approx(mean_kmh * (far.time_s - near.time_s) / 3600)
    assert all(point.speed_kmh <= point.limit_kmh + 0.01 for point in points)


def test_a_train_with_time_in_hand_coasts_before_each_stop():
    found = profile("A 8:00, B 8:08-8:10, C 8:18")
    told = [action for action in actions(found) if action != "hold"]
    assert told == ["power", "coast", "brake", "stand", "power", "coast", "brake"]
    for phase, following in pairwise(found.advice):
        assert (phase.to_km, phase.to_s) == (following.from_km, following.from_s)


def test_flat_out_there_is_no_coasting_and_braking_downhill_is_a_hold():
    found = profile("A 8:00, B 8:08, C 8:18", driver=drive_flat_out, gradient_permille=-20)
    assert actions(found) == ["power", "hold", "brake"]


def test_time_runs_forward_for_a_train_that_cannot_keep_its_times():
    times_s = [point.time_s for point in profile("A 8:00, B 8:02-8:03, C 8:05").points]
    assert times_s == sorted(times_s)


def test_a_proposal_has_its_profile_also_after_a_journey_between_processes():
    request = Request(origin="A", destination="C", earliest_s=0, latest_s=0, category="freight")
    found = insert(line([2, 2, 2]), request)
    assert pickle.loads(pickle.dumps(found)).profile == found.profile
    assert found.profile.points[-1].km == pytest.approx(20)
