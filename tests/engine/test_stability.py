"""The rolling horizon, and the metrics of Quaglietta, Corman and Goverde (2013)."""

import csv
import io
from dataclasses import replace

import pytest
from railway import late, line, train

from trainpath.engine import InputError, load, parse_time
from trainpath.engine.simulation import CALM, Randomness
from trainpath.engine.simulation.excerpt import excerpt
from trainpath.engine.simulation.intervals import estimate
from trainpath.engine.simulation.stability import StabilitySettings, stability
from trainpath.engine.simulation.stability.checkpoints import (
    busiest_hour,
    find_checkpoints,
    passings,
)
from trainpath.engine.simulation.stability.export import to_csv
from trainpath.engine.simulation.stability.metrics import (
    Solutions,
    average_retiming_s,
    relative_reorderings,
)

TABLE_1 = ("V1", "V2", "V3"), ("V2", "V1", "V3"), ("V3", "V1", "V2")
# The slow train is kept at B until 8:33, which shows once it is there. The fast one is due through
# at 8:26. Advice comes at 8:05, 8:15 and 8:25, and from 8:15 it is to let the fast one pass.
HELD = line(
    [2, 3, 2],
    train("slow", "A 8:00, B 8:12-8:13, C 8:25"),
    train("fast", "A 8:20, B 8:26, C 8:32", "fast"),
    delays=(late("slow", 1, 20),),
)
THRICE = StabilitySettings(
    horizons_min=(30,),
    runs=1,
    span_s=(parse_time("8:05"), parse_time("8:30")),
    interval_min=10,
    stations=("B",),
    iterations=10,
    randomness=CALM,
)


@pytest.fixture(autouse=True)
def own_journal(monkeypatch, tmp_path):
    monkeypatch.setattr("trainpath.engine.simulation.studies_journal.folder", lambda: tmp_path)


def study(stop=None, progress=None, **changes):
    return stability(HELD, replace(THRICE, **changes), workers=1, stop=stop, progress=progress)


def test_table_1_of_the_paper():
    one, two, three = TABLE_1
    assert list(map(relative_reorderings, (one, one, two), TABLE_1)) == [0, 1, 2]
    # The paper numbers these from 1, and keeps 0 for a timetable that is none of them.
    assert Solutions(("V3", "V2", "V1")).ids([*TABLE_1, ("V3", "V1")]) == [1, 2, 3, 3]
    assert Solutions(one).ids([one, two, three, two, one]) == [0, 1, 2, 1, 0]


def test_trains_that_pass_or_come_into_view_change_nothing():
    assert relative_reorderings("abc", "dbc") == 0
    assert Solutions("abcde").ids(["ba", "acd", "", "cde", "ed", "de"]) == [1, 1, 1, 1, 2, 0]


def test_retiming_is_the_mean_of_the_trains_within_the_horizon():
    times_s = (100, 40), (200, 200), (900, 300)
    assert [average_retiming_s(times_s, until_s) for until_s in (50, 200, 900)] == [None, 30, 220]


@pytest.mark.parametrize(("count", "student"), [(2, 12.706), (4, 3.182), (10, 2.262), (30, 2.045)])
def test_intervals_are_students(count, student):
    # Half at 0 and half at 2: the standard error is 1 / sqrt(count - 1).
    expected = 1, student / (count - 1) ** 0.5
    assert estimate([0, 2] * (count // 2) + [None]) == pytest.approx(expected, rel=0.002)
    assert (estimate([3]), estimate([None])) == ((3, None), (None, None))


def test_the_checkpoints_found_for_utrecht_are_the_papers():
    utrecht = load("sample:utrecht")
    assert busiest_hour(utrecht) == (8 * 3600, 9 * 3600)
    found = find_checkpoints(excerpt(utrecht, busiest_hour(utrecht)))
    assert [place.station for place in found[:3]] == ["Utrecht", "Houten Castellum", "Geldermalsen"]
    assert len(found) == 6


def test_on_a_single_line_opposing_trains_share_a_checkpoint():
    single = line([2, 2], train("1", "A 8:00, B 8:10"), train("2", "B 8:30, A 8:40"), tracks=1)
    (place,) = find_checkpoints(single)
    assert (place.name(single.network), len(passings(single, place))) == ("A ↔ B", 2)


def test_in_open_loop_the_advice_changes_and_the_trains_do_not():
    short, long = study(horizons_min=(1, 30)).horizons
    (series,) = long.checkpoints
    assert (series.ids, series.nrr, long.nri.mean) == ([[0, 1, 1]], [[0, 1, 0]], 1)
    # On time, and then the slow train 20 min late and the fast one on time.
    assert series.ar_s[0] == pytest.approx([0, 600, 600], abs=30)
    # The slow one arrives at 8:43 or later, and the fast one behind it: 18 and 11 min late.
    assert long.delay_s.mean > (18 + 11) * 60 / 2
    # Looking a minute ahead, the fast train is ahead from when it is first seen.
    assert (short.nri.mean, short.checkpoints[0].ar_s[0]) == (
        0,
        [None, None, pytest.approx(0, abs=30)],
    )


def test_a_price_buys_calm_with_delay():
    result = study(closed=True, sweep=(1, 100))
    free, cheap, dear = result.prices
    assert result.horizons == (free,)
    # Passing saves the fast train over 11 min: worth a price of 1 min, but not of 100.
    assert [figures.nri.mean for figures in result.prices] == [1, 1, 0]
    assert free.delay_s.mean < 20 * 60 / 2
    assert cheap.added_delay_s(free).mean == 0
    assert dear.added_delay_s(free).mean > 11 * 60 / 2


def test_a_price_in_open_loop_holds_on_to_the_earlier_advice():
    assert study(price=100).horizons[0].checkpoints[0].ids == [[0, 0, 0]]


def test_a_seed_fixes_the_days_and_a_stopped_study_has_the_whole_ones():
    chance = {"randomness": Randomness(late_share=1), "runs": 2, "horizons_min": (20, 30)}
    whole, done = study(**chance), []
    assert whole.horizons[0].ar_s != study(seed=1, **chance).horizons[0].ar_s
    part = study(lambda: len(done) == 3, done.append, **chance)
    assert (part.runs, part.horizons[1].checkpoints[0].ar_s) == (
        1,
        whole.horizons[1].checkpoints[0].ar_s[:1],
    )
    assert study(**chance) == whole
    with pytest.raises(InputError, match="stopped before its first day"):
        study(lambda: True)


def test_the_csv_has_each_day_with_the_mean_and_its_error():
    result = replace(study(runs=2), checkpoints=("=B",))
    rows = list(csv.DictReader(io.StringIO(to_csv(result).decode("utf-8-sig"))))
    assert {row["checkpoint"] for row in rows} == {"'=B"}
    assert [
        (row["day"], row["solution_id"], float(row["nrr"]), float(row["nri"]))
        for row in rows
        if row["stage"] == "08:25"
    ] == [("1", "1", 0, 1), ("2", "1", 0, 1), ("mean", "", 0, 1), ("error_95", "", 0, 0)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"horizons_min": ()}, "number of horizons"),
        ({"horizons_min": (0,)}, "a horizon"),
        ({"sweep": (float("nan"),)}, "price"),
        ({"criterion": "luck"}, "no criterion"),
        ({"interval_min": 60}, "no two plans"),
        ({"stations": ("C",)}, "No two trains leave C"),
        ({"span_s": (0, 3600)}, "No train runs"),
    ],
)
def test_bad_settings_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        study(**changes)
