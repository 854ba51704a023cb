"""The advice sheet on paper: the speed plot, and then its lines over as many pages as they need."""

from collections.abc import Sequence
from functools import partial

from trainpath.engine.analysis.advice_sheet import HEADINGS, AdviceLine, AdviceSheet
from trainpath.gui.diagram.paper import devices
from trainpath.gui.diagram.paper.setup import PAPERS_MM
from trainpath.gui.widgets.canvas import Canvas, Face, elided, translucent
from trainpath.gui.widgets.geometry import Box
from trainpath.gui.widgets.speed_chart import SpeedChart
from trainpath.gui.widgets.speed_curves import SpeedCurves
from trainpath.gui.widgets.theme import load_theme

_MARGIN_PX, _HEAD_PX, _PLOT_PX, _LINE_PX = 48, 88, 230, 18
_TITLE, _BOLD, _TEXT = Face(16, bold=True), Face(11, bold=True), Face(11)
_COLUMNS_PX = (0, 44), (60, 64), (130, 270), (410, 285)  # where each begins, and its width


def pdf(sheet: AdviceSheet, curves: SpeedCurves) -> bytes:
    """The driver's advice as a PDF on A4."""
    stationery = devices.Stationery(f"Driver's advice for {sheet.title}", PAPERS_MM["A4"])
    box = Box(_MARGIN_PX, _MARGIN_PX, *(side - 2 * _MARGIN_PX for side in stationery.size_px))
    full, first = (int((box.height - px) // _LINE_PX) - 1 for px in (_HEAD_PX, _HEAD_PX + _PLOT_PX))
    parts = [sheet.lines[:first]]
    parts += (sheet.lines[k : k + full] for k in range(first, len(sheet.lines), full))
    pages = (
        partial(_page, sheet, None if k else curves, lines, f"{k + 1} of {len(parts)}", box)
        for k, lines in enumerate(parts)
    )
    return devices.pdf(stationery, pages)


def _page(
    sheet: AdviceSheet,
    curves: SpeedCurves | None,
    lines: Sequence[AdviceLine],
    number: str,
    box: Box,
    canvas: Canvas,
) -> None:
    theme, top = load_theme("light"), box.top + _HEAD_PX
    canvas.text(box.left, box.top + 8, elided(sheet.title, _TITLE, box.width), theme.ink, _TITLE)
    canvas.text(box.left, box.top + 32, f"Driver's advice. {sheet.summary}", theme.ink, _TEXT)
    for down_px, text, ink in (48, sheet.basis, theme.muted), (66, sheet.warning, theme.conflict):
        canvas.text(box.left, box.top + down_px, elided(text, _TEXT, box.width), ink, _TEXT)
    canvas.text(box.right, box.bottom + 14, f"Page {number}", theme.muted, _TEXT, align=1)
    if curves is not None:
        chart = SpeedChart(curves, box._replace(top=top, height=_PLOT_PX - 14), theme)
        chart.paint(canvas)
        chart.paint_key(canvas)
        top += _PLOT_PX
    rows = [("", HEADINGS), *((line.action, line.cells) for line in lines)]
    for k, (action, cells) in enumerate(rows):
        row = Box(box.left, top + k * _LINE_PX, box.width, _LINE_PX)
        if action == "coast":
            canvas.fill(row, translucent(theme.good, 0.18))
        face = _BOLD if action in ("", "coast", "limit") else _TEXT
        ink, y = theme.muted if action == "pass" else theme.ink, row.top + _LINE_PX / 2
        for text, (left, width) in zip(cells, _COLUMNS_PX, strict=True):
            x = box.left + (left or width)
            canvas.text(x, y, elided(text, face, width), ink, face, align=int(not left))
