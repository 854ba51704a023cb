"""The trainee's day beside the days that might have been."""

from collections.abc import Callable, Sequence

from trainpath.engine.simulation.training.exercise import Exercise
from trainpath.engine.simulation.training.play import Play
from trainpath.engine.simulation.training.records import (
    Debrief,
    Decision,
    DecisionCost,
    FollowHint,
    PlayedDay,
)


def played(exercise: Exercise, decisions: Sequence[Decision]) -> PlayedDay:
    """Play an exercise to its end with these decisions."""
    play = Play(exercise)
    play.follow(decisions)
    return play.finish()


def by_hints(exercise: Exercise) -> PlayedDay:
    """Play an exercise as the solver would: it hears of incidents with the trainee, and answers."""
    play = Play(exercise)
    answered = 0
    while not play.over:
        if len(play.news) > answered:
            answered = len(play.news)
            play.follow([Decision(play.now_s, FollowHint())])
        play.run_until(exercise.span_s[1], to_news=True)
    return play.finish()


def debrief(
    exercise: Exercise, decisions: Sequence[Decision], say: Callable[[str], None] = lambda _: None
) -> Debrief:
    """Weigh a trainee's decisions. Each costs what the day would have saved without it.

    A hint that was not followed costs what it would have saved, with the other decisions kept.
    """
    say("Playing the solver's day…")
    solver, own = by_hints(exercise), played(exercise, decisions)
    trials = [(d, False, [*decisions[:k], *decisions[k + 1 :]]) for k, d in enumerate(decisions)]
    trials += (
        (hint, True, sorted([*decisions, hint], key=lambda decision: decision.time_s))
        for hint in solver.decisions
        if hint not in decisions
    )
    findings = []
    for number, (decision, missed, instead) in enumerate(trials, 1):
        say(f"Weighing decision {number} of {len(trials)}…")
        cost = own.score - played(exercise, instead).score
        if cost > 0 or not missed:
            findings.append(DecisionCost(decision, cost, missed))
    return Debrief(
        trainee=own,
        nothing=played(exercise, ()),
        solver=solver,
        findings=tuple(sorted(findings, key=lambda finding: -finding.cost)),
    )
