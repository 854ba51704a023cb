"""Single-line working: sleepers across a train's line where it runs on the other way's track."""

import numpy as np

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.traces import WRONG_LINE, Lines
from trainpath.gui.widgets.canvas import Canvas
from trainpath.gui.widgets.geometry import Floats

_PITCH_PX, _HALF_PX = 6.0, 4.0


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw sleepers on the timetable's trains where they run on the wrong line."""
    mark(canvas, frame, frame.lines, frame.scene.strength)


def mark(canvas: Canvas, frame: Frame, lines: Lines, strength: float = 1.0) -> None:
    """Draw sleepers on those of some lines that run on the wrong line."""
    for category, own in lines.where(lines.pieces[:, WRONG_LINE] > 0).by_category():
        canvas.lines(sleepers(own.xy), frame.scene.ink(category, strength), 1.4)


def sleepers(xy: Floats) -> Floats:
    """Place short strokes across lines, evenly spaced."""
    start, step = xy[:, :2], xy[:, 2:] - xy[:, :2]
    lengths_px = np.maximum(np.hypot(*step.T), 1e-9)
    counts = np.maximum(1, lengths_px // _PITCH_PX).astype(int)
    line = np.repeat(np.arange(len(xy)), counts)
    shares = (np.arange(len(line)) - (counts.cumsum() - counts)[line] + 0.5) / counts[line]
    middles = start[line] + shares[:, None] * step[line]
    across = (step[:, ::-1] * (1, -1) * (_HALF_PX / lengths_px)[:, None])[line]
    return np.hstack([middles - across, middles + across])
