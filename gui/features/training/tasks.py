"""What the workers do for an exercise. Each task is given all that the day depends on."""

from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.simulation.training.exercise import Exercise, drawn
from trainpath.engine.simulation.training.records import Debrief, Decision, Deed, Hint, View
from trainpath.gui.jobs.context import Context

if TYPE_CHECKING:
    from trainpath.engine.simulation.training.play import Play

Decisions = tuple[Decision, ...]

_last: "Play | None" = None


def _play(exercise: Exercise, decisions: Decisions, now_s: int) -> "Play":
    """The last day goes on if it leads to this one, so that a tick need not replay it."""
    from trainpath.engine.simulation.training.play import Play

    global _last
    decisions = tuple(decision for decision in decisions if decision.time_s <= now_s)
    play, _last = _last, None
    if (
        play is None
        or play.exercise != exercise
        or play.now_s > now_s
        or play.decisions != decisions[: len(play.decisions)]
        or any(d.time_s < play.now_s for d in decisions[len(play.decisions) :])
    ):
        play = Play(exercise)
    play.follow(decisions[len(play.decisions) :])
    play.run_until(now_s)
    _last = play
    return play


def look(_: Context, exercise: Exercise, decisions: Decisions, now_s: int) -> View:
    """Show the day as the trainee knows it at that time."""
    return _play(exercise, decisions, now_s).view()


def run(_: Context, exercise: Exercise, decisions: Decisions, now_s: int, until_s: int) -> View:
    """Run the day on until then, or until the next news."""
    play = _play(exercise, decisions, now_s)
    play.run_until(until_s, to_news=True)
    return play.view()


def decide(_: Context, exercise: Exercise, decisions: Decisions, now_s: int, deed: Deed) -> View:
    """Carry out the trainee's decision, and show the day with it."""
    play = _play(exercise, decisions, now_s)
    play.decide(deed)
    return play.view()


def hint(_: Context, exercise: Exercise, decisions: Decisions, now_s: int) -> Hint:
    """Find what the solver would order now."""
    return _play(exercise, decisions, now_s).hint()


def debrief(context: Context, exercise: Exercise, decisions: Decisions) -> Debrief:
    """Compare the trainee's day with doing nothing and with the solver's."""
    from trainpath.engine.simulation.training import debriefing

    return debriefing.debrief(exercise, decisions, context.say)


def shipped(_: Context) -> list[Exercise]:
    """List the exercises that come with the program."""
    from trainpath.engine.simulation.training import files

    return files.shipped()


def read(_: Context, path: Path) -> Exercise:
    """Read an exercise from its file."""
    from trainpath.engine.simulation.training import files

    return files.read(path)


def draw(_: Context, sample: str, seed: int, grade: int) -> Exercise:
    """Make up an exercise on a sample timetable from a seed."""
    return drawn(sample, seed, grade)


def write(_: Context, path: Path, exercise: Exercise) -> None:
    """Save an exercise to a file."""
    from trainpath.engine.simulation.training import files

    files.write(exercise, path)


def write_debrief(_: Context, path: Path, exercise: Exercise, report: Debrief) -> None:
    """Save a debrief as a PDF."""
    from trainpath.engine.formats.atomic import write_atomically
    from trainpath.gui.screen import application

    application(needs_screen=False)
    from trainpath.gui.features.training.paper import pdf

    write_atomically(path, pdf(exercise, report))
