"""The paper: single track tinted, unknown hours greyed, and lines for times and stations."""

from trainpath.engine.model import DAY_S
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.diagram.viewport import patch, place_rules, ticks_s, time_rules
from trainpath.gui.widgets.canvas import Canvas

# Each step in seconds, with the strength of its ink.
_STEPS = ((60, 0.08), (600, 0.15), (1800, 0.24), (3600, 0.36), (6 * 3600, 0.36), (DAY_S, 0.9))
_LEAST_GAP_PX = 11


def paint(canvas: Canvas, frame: Frame) -> None:
    """Draw the tints of single track and unknown hours, and the lines of times and stations."""
    scene, viewport = frame.scene, frame.viewport
    theme, axis = scene.theme, scene.axis
    for k, section in enumerate(axis.sections):
        if section.tracks == 1:
            places = axis.places[k], axis.places[k + 1]
            canvas.fill(patch(viewport, viewport.times_s, places), theme.single_track)
    if known_s := scene.timetable.known_s:
        for unknown_s in (-1e9, known_s[0]), (known_s[1], 1e9):
            canvas.fill(patch(viewport, unknown_s, viewport.places), theme.faded(theme.grid, 0.14))

    minor = axis.places[axis.spaced(viewport, 6)]
    canvas.rules(place_rules(viewport, minor), theme.faded(theme.grid, 0.15))
    for step_s, strength in _STEPS:
        if step_s * viewport.px_per_s >= _LEAST_GAP_PX:
            lines = time_rules(viewport, ticks_s(viewport, step_s))
            canvas.rules(lines, theme.faded(theme.grid, strength))
    named = axis.places[frame.named_stations]
    canvas.rules(place_rules(viewport, named), theme.faded(theme.grid, 0.34))
