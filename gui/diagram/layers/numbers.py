"""Train numbers along their lines, each on a straight stretch where no other label is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.spacing import Spacing
from trainpath.gui.diagram.traces import CALL, TRAIN, Lines, late_min, number_of
from trainpath.gui.widgets.canvas import LABEL_HEIGHT_PX, Canvas, Face, Label, elided, text_width
from trainpath.gui.widgets.geometry import Box

PLAIN, BOLD = Face(10), Face(11, bold=True)
# Where along its visible line a train's number is tried.
_SHARES = np.array([0.16, 0.3, 0.72, 0.44, 0.86, 0.58, 0.07])
# The few trains in bold are worth more tries. At the very end, a chord would reach the next stroke.
_MORE_SHARES = np.concatenate([_SHARES, np.linspace(0.01, 0.99, 24)])
_CHORD_PX, _BOLD_CHORD_PX = 40.0, 60.0
_LONGEST_PX = 110
_MOST_STROKES = 90


class NumberSpot(NamedTuple):
    train: int
    text: str
    x: float
    y: float
    degrees: float


def paint_selected(canvas: Canvas, frame: Frame) -> None:
    """Write the selected train's number in bold."""
    _write(canvas, frame, frame.selected, BOLD, 1.0)


def paint(canvas: Canvas, frame: Frame) -> None:
    """Write the other trains' numbers, unless they are switched off."""
    if frame.scene.look.numbers:
        _write(canvas, frame, frame.unselected, PLAIN, min(1.0, frame.scene.strength + 0.15))


def _write(canvas: Canvas, frame: Frame, lines: Lines, face: Face, strength: float) -> None:
    scene = frame.scene
    most = len(lines) if canvas.exact else _MOST_STROKES
    if frame.uncovered is not None:
        most = round(most * frame.uncovered.share) + 1
        unnumbered = np.ones(len(scene.traces.trains), dtype=bool)
        unnumbered[list(frame.uncovered.numbered)] = False
        lines = lines.where(unnumbered[lines.pieces[:, TRAIN]])
    # Faded by opacity, so that the images of the numbers serve at any strength.
    canvas.painter.setOpacity(1.0 if canvas.exact else strength)
    inks = [
        scene.ink(k, strength if canvas.exact else 1.0)
        for k in range(len(scene.timetable.categories))
    ]
    for spot in place(lines, frame.viewport.box, frame.spacing, face, most):
        ink = inks[scene.traces.category_index[spot.train]]
        framed = scene.traces.trains[spot.train].untouchable
        label = Label(spot.text, ink, scene.theme.paper, face, framed)
        canvas.label(spot.x, spot.y, label, spot.degrees)
        frame.numbers[spot.train] = spot.x, spot.y
    canvas.painter.setOpacity(1.0)


def place(
    lines: Lines, box: Box, spacing: Spacing, face: Face, most: int = _MOST_STROKES
) -> Iterator[NumberSpot]:
    """Find room for train numbers: at most one a stroke, above it."""
    if not len(lines):
        return
    chord_px = _BOLD_CHORD_PX if face.bold else _CHORD_PX
    # All strokes are laid end to end, so that one search finds the point at any length.
    reach = np.concatenate([[0.0], np.cumsum(lines.lengths_px)])
    firsts = np.flatnonzero(lines.stroke_starts())
    starts, lengths = reach[firsts], np.diff(reach[np.append(firsts, len(lines))])
    chosen = np.flatnonzero(lengths > chord_px + 2)
    if len(chosen) > most:
        # Thinned by train rather than by position, so that the same ones stay while panning.
        order = lines.pieces[firsts[chosen], TRAIN] * 40503 % 65521
        chosen = chosen[np.argsort(order, kind="stable")[:most]]
    shares = _MORE_SHARES if face.bold else _SHARES
    middles = starts[chosen, None] + chord_px / 2 + (lengths[chosen, None] - chord_px) * shares
    at = middles[..., None] + np.array([-0.5, -0.2, 0, 0.2, 0.5]) * chord_px
    piece = np.searchsorted(reach, at, side="right").clip(1, len(lines)) - 1
    share = (at - reach[piece]) / np.maximum(lines.lengths_px[piece], 1e-9)
    xy = lines.xy[piece]
    x, y = (xy[..., k] + share * (xy[..., k + 2] - xy[..., k]) for k in (0, 1))
    angles = (np.arctan2(y[..., -1] - y[..., 0], x[..., -1] - x[..., 0]) + np.pi / 2) % np.pi
    angles -= np.pi / 2
    sin, cos = np.sin(angles), np.cos(angles)
    # How far the line bulges from its chord on the label's side.
    above = (x - x[..., :1]) * sin[..., None] - (y - y[..., :1]) * cos[..., None]
    lift = above.max(axis=-1) + LABEL_HEIGHT_PX / 2 + (3 if face.bold else 1.5)
    centre_x = (x[..., 0] + x[..., -1]) / 2 + lift * sin
    centre_y = (y[..., 0] + y[..., -1]) / 2 - lift * cos
    # Best is a spot between two stations, which leaves room for minute digits; worst is a bend.
    flaws = 2 * (np.ptp(above, axis=-1) > 4) + (piece[..., 0] != piece[..., -1])
    owners = lines.pieces[piece[..., 2]]
    columns = flaws, centre_x, centre_y, np.degrees(angles), np.abs(cos), np.abs(sin)
    table = np.stack([*columns, owners[..., TRAIN], owners[..., CALL]], axis=-1).tolist()
    for candidates in table:
        index = int(candidates[0][-2])
        train = lines.traces.trains[index]
        candidates.sort(key=lambda candidate: candidate[0])
        if train.id in lines.traces.plans.index:
            # Where it is late, so that the number can say so.
            candidates.sort(key=lambda candidate: not late_min(train, int(candidate[-1])))
        for _, cx, cy, degrees, across, down, _, call in candidates:
            text = number_of(train, int(call), elided(train.name, face, _LONGEST_PX))
            length = text_width(text, face) + 4
            half_x = (length * across + LABEL_HEIGHT_PX * down) / 2
            half_y = (length * down + LABEL_HEIGHT_PX * across) / 2
            inside = box.contains(cx - half_x, cy - half_y)
            inside = inside and box.contains(cx + half_x, cy + half_y)
            if inside and spacing.claim(cx, cy, length, LABEL_HEIGHT_PX, degrees):
                yield NumberSpot(index, text, cx, cy, degrees)
                break
