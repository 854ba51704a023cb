"""Short names for the features' main parts, by which the tests reach them."""

from trainpath.gui.features.dispatching.feature import Dispatching
from trainpath.gui.features.files.feature import Files
from trainpath.gui.features.planning.feature import Planning


def named(window):
    planning, dispatching, files = map(window.feature, (Planning, Dispatching, Files))
    window.planner, window.magnet, window.several = (
        planning.planner,
        planning.drag,
        planning.several,
    )
    window.side.request, window.side.proposal = planning.form, planning.page
    window.console, window.dispatcher = dispatching, dispatching.dispatcher
    window.autosave, window.recovery, window.progress = (
        files.autosave,
        files.recovery,
        files.progress,
    )
    window.tabs, window.legend, window.hint = (
        window.panes.tabs,
        window.panes.legend,
        window.panes.hint,
    )
    return window
