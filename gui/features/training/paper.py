"""The debrief on paper: a page of figures, and a page with the three days."""

from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from trainpath.engine.cost.criteria import CRITERIA
from trainpath.engine.simulation.training.exercise import Exercise
from trainpath.engine.simulation.training.records import Debrief
from trainpath.gui.diagram.paper import devices
from trainpath.gui.diagram.paper.page import paint_diagram, scene_of, tiles_of
from trainpath.gui.diagram.paper.setup import PAPERS_MM, PageSetup
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.features.training import phrases
from trainpath.gui.widgets.canvas import Canvas, Face, font
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.theme import load_theme
from trainpath.gui.wording import minute

_MARGIN_PX, _AFTERMATH_S, _MOST_FINDINGS = 48, 1800, 10
_TITLE, _HEADING, _TEXT = Face(20, bold=True), Face(14, bold=True), Face(12)


def pdf(exercise: Exercise, report: Debrief) -> bytes:
    """Set an exercise's debrief as a PDF."""
    stationery = devices.Stationery(f"Debrief: {exercise.title}", PAPERS_MM["A4"])
    box = Box(_MARGIN_PX, _MARGIN_PX, *(side - 2 * _MARGIN_PX for side in stationery.size_px))
    pages = (partial(paint, exercise, report, box) for paint in (_figures, _diagrams))
    return devices.pdf(stationery, pages)


def _figures(exercise: Exercise, report: Debrief, box: Box, canvas: Canvas) -> None:
    criterion, hours = exercise.criterion, "–".join(map(minute, exercise.span_s))
    lines = [
        (f"Debrief: {exercise.title}", _TITLE),
        (f"Grade {exercise.grade}, {hours}. {' '.join(exercise.briefing.split())}", _TEXT),
        (phrases.verdict(report), _HEADING),
        (CRITERIA[criterion].label, _HEADING),
    ]
    for name, outcome in phrases.days(report).items():
        lines.append((f"{name}: {phrases.amount(outcome.score, criterion, outcome.as_run)}", _TEXT))
    if report.findings:
        lines.append(("Decisions, the dearest first", _HEADING))
    for finding in report.findings[:_MOST_FINDINGS]:
        effect, text = phrases.finding_texts(report, finding, criterion)
        lines.append((f"{minute(finding.decision.time_s)}   {text}: {effect}", _TEXT))
    top = box.top
    for text, face in lines:
        top = _write(canvas, box._replace(top=top + 14 * (face is _HEADING)), text, face) + 6


def _diagrams(exercise: Exercise, report: Debrief, box: Box, canvas: Canvas) -> None:
    subject = Subject(window_s=(exercise.span_s[0], exercise.span_s[1] + _AFTERMATH_S))
    height = box.height / 3
    for number, (name, outcome) in enumerate(phrases.days(report).items()):
        part = box._replace(top=box.top + number * height, height=height - 36)
        top = _write(canvas, part, name, _HEADING) + 4
        # The signals have kept these trains apart; the planner's headways do not apply.
        scene = scene_of(outcome.as_run, subject, "light", conflicts=())
        tile = tiles_of(scene.traces, subject, PageSetup())[0]
        paint_diagram(canvas, scene, tile, part._replace(top=top), subject)


def _write(canvas: Canvas, box: Box, text: str, face: Face) -> float:
    """Returns where the text ends."""
    painter, wrap = canvas.painter, Qt.TextFlag.TextWordWrap.value
    painter.setFont(font(face))
    painter.setPen(QColor(load_theme("light").ink))
    painter.drawText(QRectF(*box), wrap, text)
    return painter.boundingRect(QRectF(*box), wrap, text).bottom()
