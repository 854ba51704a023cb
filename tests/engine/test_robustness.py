"""Percentile bands, and the effect of one path."""

import json
from dataclasses import replace

import numpy as np
import pytest
from railway import late, line, train

from trainpath.cli.main import main
from trainpath.engine import InputError, parse_time, save
from trainpath.engine.simulation import CALM, Randomness, robustness

FIRST, CLOSE, FAR = (
    train("1", "A 8:00, B 8:11"),
    train("2", "A 8:04, B 8:15"),
    train("3", "A 14:00, B 14:11"),
)


def test_bands_are_the_percentiles_of_the_entrance_delay():
    # Always late by an exponential time of mean 600 s: the percentiles are -600 ln(1 - p).
    chance = replace(CALM, late_share=1, entry_shape=1, entry_scale_s=600)
    (band,) = robustness(line([2, 2], FIRST), runs=500, randomness=chance, bands=True).bands
    assert band.departures_s[:, 0] - parse_time("8:00") == pytest.approx([63, 416, 1382], rel=0.25)
    assert np.all(band.departures_s[:, 0] < band.arrivals_s[:, 1])
    assert np.all(band.arrivals_s <= band.departures_s)


def test_on_calm_days_each_band_is_its_trains_path():
    stopping = train("4", "A 9:00, B 9:11-9:14, C 9:25")
    timetable = line([2, 2, 2], stopping, FIRST)
    bands = robustness(timetable, runs=2, randomness=CALM, bands=True).bands
    assert [band.train for band in bands] == ["1", "4"]
    for band in bands:
        calls = timetable.train(band.train).calls
        assert np.abs(band.arrivals_s - [call.arrival_s for call in calls]).max() < 30
        assert np.abs(band.departures_s - [call.departure_s for call in calls]).max() < 30


def test_a_path_far_from_the_others_changes_nothing_however_slow():
    # Its speed shortens the derived blocks, which must be the same on the days without it.
    crawling = train("3", "A 14:00, B 14:40")
    found = robustness(line([2, 2], FIRST, CLOSE, crawling), runs=60, without="3")
    effect = found.effect
    assert effect.others_with == effect.others_without < 1
    assert (effect.change, effect.change_error, effect.added_delay_s) == (0, 0, 0)
    assert effect.own == found.trains[2].punctuality


def test_a_late_path_makes_the_train_behind_it_late():
    timetable = line([2, 2], FIRST, CLOSE, FAR, delays=(late("1", 0, 10),))
    found = robustness(timetable, runs=2, randomness=CALM, without="1")
    effect = found.effect
    assert (effect.others_with, effect.others_without, effect.change) == (0.5, 1, -0.5)
    assert (effect.own, effect.added_delay_s) == (0, found.trains[1].knock_on_s)


def test_pairing_the_days_narrows_the_interval():
    chance = Randomness(entry_scale_s=300)
    effect = robustness(line([2, 2], FIRST, CLOSE), runs=200, randomness=chance, without="1").effect
    alone = robustness(line([2, 2], CLOSE), runs=200, randomness=chance)
    assert effect.others_without == alone.punctuality
    assert effect.change < -effect.change_error < 0
    assert effect.change_error < alone.punctuality_error


def test_trains_moved_for_a_path_are_compared_with_where_they_were():
    # Train 3 stood right behind the late train 1, and is clear of it since it was moved.
    marks = {"delays": (late("1", 0, 10),)}
    before = line([2, 2], FIRST, train("3", "A 8:04, B 8:15"), **marks)
    after = line([2, 2], FIRST, CLOSE, FAR, **marks)
    effect = robustness(after, runs=1, randomness=CALM, without="2", before=before).effect
    assert (effect.others_without, effect.others_with) == (0, 0.5)


@pytest.mark.parametrize(
    ("without", "message"),
    [("3", "3 does not start at that time"), ("1", "affects none"), ("9", "no train")],
)
def test_an_effect_needs_the_path_and_another_train(without, message):
    with pytest.raises(InputError, match=message):
        robustness(line([2, 2], FIRST, FAR), span_s=(0, 9 * 3600), without=without)


def test_the_command(tmp_path, capsys):
    save(line([2, 2], FIRST, CLOSE), path := tmp_path / "two.trainpath")

    def run(flags):
        with pytest.raises(SystemExit) as exit_:
            main(["simulate", str(path), "--runs", "20", "--workers", "1", *flags.split()])
        return exit_.value.code, "".join(capsys.readouterr())

    calm = json.loads(run("--late-share 0 --freight-stops 0 --passenger-stops 0 --json")[1])
    rough = json.loads(run("--late-share 1 --entry-scale 900 --without 1 --json")[1])
    assert rough["punctuality"] < 0.5 < 1 == calm["punctuality"]
    assert rough["effect"]["added_delay_s"] > 0
    assert "The effect of 1" in run("--without 1")[1]
    for flags, message in ("--without 9", "--without: "), ("--late-share 2", "from 0 to 1"):
        code, text = run(flags)
        assert (code, message in text) == (2, True)
