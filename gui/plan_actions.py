"""The Plan menu."""

from typing import TYPE_CHECKING

from trainpath.gui.feature import Action, has_line, tool_action

if TYPE_CHECKING:
    from trainpath.gui.dispatching.dispatcher import Dispatcher
    from trainpath.gui.planner import Planner
    from trainpath.gui.window import MainWindow


def _in_charge(window: "MainWindow") -> "Dispatcher | Planner":
    return window.dispatcher if window.dispatcher.is_open else window.planner


def _alternative(name: str, text: str, key: str, step: int) -> Action:
    return Action(
        name,
        text,
        lambda w: _in_charge(w).choose_next(step),
        (key,),
        enabled=lambda w: (
            w.dispatcher.comparison or (w.planner.search and len(w.planner.search.alternatives) > 1)
        ),
    )


ENTRIES = (
    tool_action("select", "&Select", "V", "ph.cursor"),
    tool_action("path", "Plan a &path", "P", "ph.line-segments"),
    Action(
        "several",
        "Several &requests",
        lambda w: w.several.toggle(),
        ("R",),
        "ph.table",
        has_line,
        lambda w: not w.several.isHidden(),
    ),
    Action(
        "repath",
        "Find a &better path",
        lambda w: w.planning.repath(),
        ("B",),
        enabled=lambda w: w.state.selected,
    ),
    Action(
        "another",
        "Another &like this one",
        lambda w: w.planning.ask_for_another(),
        ("Shift+L",),
        enabled=lambda w: w.state.selected,
    ),
    None,
    _alternative("next", "&Next alternative", "A", 1),
    _alternative("previous", "Pre&vious alternative", "Shift+A", -1),
    Action(
        "unpin",
        "Re&move all pins",
        lambda w: w.planner.unpin(),
        ("Shift+P",),
        enabled=lambda w: (s := w.planner.search) and s.request and s.request.pins,
    ),
    Action(
        "apply",
        "&Apply proposal",
        lambda w: _in_charge(w).apply(),
        ("Ctrl+Return", "Ctrl+Enter"),
        enabled=lambda w: _in_charge(w).can_apply and not w.state.draft,
    ),
    Action("back", "&Cancel or go back", lambda w: w.go_back(), ("Esc",)),
    None,
    Action(
        "conflicts",
        "C&onflicts",
        lambda w: w.side.toggle(w.side.conflicts),
        ("C",),
        enabled=has_line,
        ticked=lambda w: w.side.page is w.side.conflicts,
    ),
)
