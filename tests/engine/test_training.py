"""Exercises: their files, what a trainee sees and may do, and the debrief."""

from dataclasses import replace
from pathlib import Path

import pytest

from trainpath.engine import InputError, Order, parse_time
from trainpath.engine.simulation.training import files
from trainpath.engine.simulation.training.debriefing import by_hints, debrief, played
from trainpath.engine.simulation.training.exercise import drawn
from trainpath.engine.simulation.training.play import Play
from trainpath.engine.simulation.training.records import Decision, OtherTrack, Withdrawal
from trainpath.gui.features.training.phrases import incident_text

# The slow train is kept at B from 8:12 until 8:33, and the fast one is due through there at 8:26.
FIXTURE = Path(__file__).parents[1] / "fixtures" / "exercise_1.json"
LET_PASS = Order(train="slow", call=1, wait_for="fast")
SHIPPED = files.shipped()


def at_first_news(exercise):
    play = Play(exercise)
    play.run_until(exercise.span_s[1], to_news=True)
    return play


def test_a_file_of_version_1_opens_and_survives_saving():
    exercise = files.read(FIXTURE)
    assert (exercise.title, exercise.delays[0].delay_s) == ("Held at B", 1200)
    assert files.decode(files.encode(exercise)) == exercise


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1,\n', '"version": 3,\n', "version 3.*Update trainpath"),
        ('"grade": 1', '"grade": ', "damaged at line"),
        ('"grade"', '"grades"', "damaged at grades: There is no such field"),
        ('"delay_s": 1200', '"delay_s": "x"', r"damaged at delays\[0\].delay_s"),
        ('"train": "slow"', '"train": "ghost"', "ghost"),
        ("trainpath-exercise", "other", "not an exercise"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, old, new, message):
    (tmp_path / "bad.json").write_text(FIXTURE.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        files.read(tmp_path / "bad.json")


@pytest.mark.parametrize("exercise", SHIPPED, ids=lambda exercise: exercise.title)
def test_incidents_are_hidden_and_following_the_hints_beats_doing_nothing(exercise):
    view = Play(exercise).view()
    assert view.news == view.trains == view.known.delays == view.known.restrictions == ()
    assert not any(train.request for train in view.known.trains)
    assert by_hints(exercise).score < 0.8 * played(exercise, ()).score


@pytest.mark.parametrize("kind", ["entry", "arrival", "stop"])
def test_no_kind_of_delay_shows_early(kind):
    exercise = files.read(FIXTURE)
    delay = replace(exercise.delays[0], train="fast", call=int(kind != "entry"), kind=kind)
    play = Play(replace(exercise, delays=(delay,)))
    play.run_until(parse_time("8:15"))
    assert play.view().news == play.view().trains == ()


def test_looking_and_asking_do_not_change_the_day():
    play = at_first_news(exercise := files.read(FIXTURE))
    play.view(), play.hint()
    with pytest.raises(InputError, match="already left A"):
        play.decide(Order(train="slow", call=0, wait_for="fast"))
    play.decide(LET_PASS)
    assert play.finish() == played(exercise, play.decisions)


def test_an_order_that_changes_nothing_costs_nothing():
    play = at_first_news(SHIPPED[1])
    play.decide(Order(train="7107", call=10, track=1))
    assert play.finish().score == pytest.approx(played(SHIPPED[1], ()).score, abs=1)


def test_a_withdrawn_order_leaves_the_old_order_of_trains():
    play = at_first_news(files.read(FIXTURE))
    play.decide(LET_PASS)
    play.decide(Withdrawal(LET_PASS))
    assert play.finish().as_run.train("fast").arrival_s > parse_time("8:43")


def test_the_debrief_names_the_decision_that_cost_most():
    hold = Order(train="slow", call=1, until_s=parse_time("9:00"))
    good, bad = Decision(parse_time("8:15"), LET_PASS), Decision(parse_time("8:30"), hold)
    report = debrief(files.read(FIXTURE), [good, bad])
    assert (report.findings[0].decision, report.findings[-1].decision) == (bad, good)
    assert report.findings[0].cost > 0 > report.findings[-1].cost
    idle = debrief(files.read(FIXTURE), [])
    assert (idle.points, [finding.missed for finding in idle.findings]) == (0, [True])


def test_a_request_leaves_when_it_is_told_to():
    play = at_first_news(SHIPPED[2])
    said = incident_text(play.view().known, play.news[0].incident)
    assert said == "Extra 1 asks for a path from Utrecht to Den Bosch, leaving at 10:12"
    play.decide(Order(train="ad hoc 1", call=0, until_s=parse_time("10:12")))
    left_s = play.finish().as_run.train("ad hoc 1").departure_s
    assert left_s == pytest.approx(parse_time("10:12"), abs=60)


def test_a_train_passes_a_closure_on_the_other_track():
    play = at_first_news(SHIPPED[3])
    with pytest.raises(InputError, match="no closed track ahead"):
        play.decide(OtherTrack("828"))
    play.decide(OtherTrack("825"))
    assert play.finish().as_run.train("825").arrival_s < SHIPPED[3].restrictions[0].until_s


def test_a_seed_always_draws_the_same_exercise():
    assert drawn("single", 3, 4) == drawn("single", 3, 4) != drawn("single", 4, 4)
    assert at_first_news(drawn("single", 3, 4)).news
