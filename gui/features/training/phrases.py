"""Incidents, decisions and scores in words, for the panel and for paper."""

from dataclasses import replace

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.model import Order, Restriction, Timetable
from trainpath.engine.simulation.training.exercise import Extra, Incident
from trainpath.engine.simulation.training.records import (
    Debrief,
    DecisionCost,
    Deed,
    OtherTrack,
    PlayedDay,
    Withdrawal,
)
from trainpath.gui.document.mark_phrases import sentence
from trainpath.gui.document.marks import works_of
from trainpath.gui.wording import minute, money


def amount(score: float, criterion: str, timetable: Timetable) -> str:
    """Write a score in its criterion's unit, or as money."""
    unit = CRITERIA[criterion].unit
    return f"{round(score):,} {unit}" if unit else money(score, timetable)


def incident_text(timetable: Timetable, incident: Incident) -> str:
    """Tell the trainee what has just gone wrong, or been asked for."""
    if isinstance(incident, Extra):
        asked = incident.request
        train = next(t for t in timetable.trains if t.request == asked)
        origin, destination = (timetable.network.place_name(train.route[k]) for k in (0, -1))
        return (
            f"{train.name} asks for a path from {origin} to {destination}, "
            f"leaving at {minute(train.calls[0].due_departure_s)}"
        )
    if isinstance(incident, Restriction):
        return sentence(timetable, works_of(replace(timetable, restrictions=(incident,)))[0])
    return sentence(timetable, incident)


def deed_text(timetable: Timetable, deed: Deed) -> str:
    """Tell what the trainee decided."""
    match deed:
        case Order():
            return sentence(timetable, deed)
        case Withdrawal(order):
            return f"Withdrawn: {sentence(timetable, order)}"
        case OtherTrack(train):
            return f"{timetable.train(train).name} passes the closure on the other track"
    return "Followed the hint"


def days(report: Debrief) -> dict[str, PlayedDay]:
    """The three days that a debrief compares, by their captions."""
    return {"You": report.trainee, "Doing nothing": report.nothing, "The solver": report.solver}


def verdict(report: Debrief) -> str:
    """Give the trainee's points in a sentence."""
    if report.points is None:
        return "No points: here the solver does no better than doing nothing."
    return f"{report.points} points, where doing nothing gets 0 and the solver 100."


def finding_texts(report: Debrief, finding: DecisionCost, criterion: str) -> tuple[str, str]:
    """Tell what a decision cost or saved, and what it was."""
    timetable = report.trainee.as_run
    size = amount(abs(finding.cost), criterion, timetable)
    effect = f"{'cost' if finding.cost > 0 else 'saved'} {size}"
    text = deed_text(timetable, finding.decision.deed)
    if finding.missed:
        text = "Not answering the news as the solver would"
    return effect if round(finding.cost) else "no effect", text
