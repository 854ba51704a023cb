"""The menus, and the actions that belong to no feature. Each action is declared once."""

from collections.abc import Callable

from trainpath.gui.diagram.axis import Scale
from trainpath.gui.shell.entries import Action, Menu, Place, has_line, tool_action
from trainpath.gui.shell.help import show_about, show_keys
from trainpath.gui.shell.interface import Shell
from trainpath.gui.shell.panes import Panes
from trainpath.gui.widgets.theme import use_theme


def _set_look(shell: Shell, **changes: object) -> None:
    shell.view.cancel_drag()
    shell.state.set_look(**changes)
    shell.settings.look = shell.state.look


def _switch(field: str, text: str, key: str) -> Action:
    def on(shell: Shell) -> bool:
        return bool(getattr(shell.state.look, field))

    return Action(field, text, lambda w: _set_look(w, **{field: not on(w)}), (key,), ticked=on)


def _scale(scale: Scale, text: str) -> Action:
    return Action(
        f"scale_{scale.name.lower()}",
        text,
        lambda w: _set_look(w, scale=scale),
        ticked=lambda w: w.state.look.scale is scale,
    )


def _theme(name: str, text: str) -> Action:
    def use(shell: Shell) -> None:
        shell.settings.theme = name
        shell.state.set_theme(use_theme(name))

    return Action(name, text, use, ticked=lambda w: w.settings.theme == name)


def _alternative(name: str, text: str, key: str, step: int) -> Action:
    return Action(
        name,
        text,
        lambda w: w.answers.choose_next(step) if w.answers else None,
        (key,),
        enabled=lambda w: w.answers and w.answers.has_choice,
    )


def _side_page(name: str, text: str, key: str) -> Action:
    return Action(
        name,
        text,
        lambda w: w.side.toggle(getattr(w.side, name)),
        (key,),
        enabled=has_line,
        ticked=lambda w: w.side.page is getattr(w.side, name),
    )


_FILE = (
    Place.START,
    None,
    Place.NEW,
    None,
    Place.OPEN_AND_SAVE,
    Menu("&Export", (Place.PICTURES, None, Place.FORMATS)),
    None,
    Place.PAPER,
    None,
    _side_page("report", "A&bout this timetable", "Ctrl+I"),
    None,
    Action("quit", "&Quit", lambda w: w.widget.close(), ("Ctrl+Q",)),
)

_EDIT = (
    Action(
        "undo",
        "&Undo",
        lambda w: w.document.history.undo(),
        ("Ctrl+Z",),
        "ph.arrow-counter-clockwise",
        lambda w: w.document.history.canUndo(),
        detail=lambda w: w.document.history.undoText(),
    ),
    Action(
        "redo",
        "&Redo",
        lambda w: w.document.history.redo(),
        ("Ctrl+Shift+Z", "Ctrl+Y"),
        "ph.arrow-clockwise",
        lambda w: w.document.history.canRedo(),
        detail=lambda w: w.document.history.redoText(),
    ),
    None,
    Place.TRAINS,
    None,
    Place.FIND,
    Action(
        "untouchable",
        "Un&touchable",
        lambda w: w.side.train.toggle_untouchable(),
        ("U",),
        enabled=lambda w: w.state.selected,
        ticked=lambda w: w.state.selected and w.state.selected.untouchable,
    ),
)

_VIEW = (
    Action(
        "fit", "&Fit all", lambda w: w.view.fit_all(), ("F", "Ctrl+0"), "ph.corners-out", has_line
    ),
    Action("zoom_in", "Zoom &in", lambda w: w.view.zoom(2), ("Ctrl++", "Ctrl+="), "", has_line),
    Action("zoom_out", "Zoom &out", lambda w: w.view.zoom(-2), ("Ctrl+-",), "", has_line),
    Place.CORRIDORS,
    None,
    _switch("numbers", "Train &numbers", "N"),
    _switch("all_minutes", "&Minutes for all trains", "M"),
    _switch("headways", "&Headway bands", "H"),
    None,
    _switch("time_down", "&Time runs downwards", "T"),
    Menu(
        "&Distance scale",
        (
            _scale(Scale.KM, "By &km"),
            _scale(Scale.EVEN, "&Even"),
            _scale(Scale.RUNNING_TIME, "By &running time"),
        ),
    ),
    Menu(
        "Colou&rs",
        (_theme("system", "As the &system"), _theme("light", "&Light"), _theme("dark", "&Dark")),
    ),
)

_ANSWERS = (
    tool_action("select", "&Select", "V", "ph.cursor"),
    Place.PLAN,
    None,
    _alternative("next", "&Next alternative", "A", 1),
    _alternative("previous", "Pre&vious alternative", "Shift+A", -1),
    Place.PINS,
    Action(
        "apply",
        "&Apply proposal",
        lambda w: w.answers.apply() if w.answers else None,
        ("Ctrl+Return", "Ctrl+Enter"),
        enabled=lambda w: w.answers and w.answers.can_apply and not w.state.draft,
    ),
)

_HELP = (
    Action("keys", "&Keys and mouse", show_keys, ("F1",)),
    Action("about", "&About trainpath", show_about),
)


def menus_of(panes: Panes, go_back: Callable[[], None]) -> tuple[Menu, ...]:
    """The menu bar, with the places that the features fill."""
    back = Action.plain("back", "&Cancel or go back", go_back, "Esc")
    panels = (
        Action.plain("next_panel", "Go to the ne&xt panel", panes.focus_next, "F6"),
        Action.plain("close_panels", "Close all &panels", panes.close_all, "Shift+Esc"),
    )
    return (
        Menu("&File", _FILE),
        Menu("&Edit", _EDIT),
        Menu("&View", (Place.PANELS, None, *panels, None, *_VIEW)),
        Menu("&Tables", (Place.TABLES,)),
        Menu("&Plan", (*_ANSWERS, back, None, _side_page("conflicts", "C&onflicts", "C"))),
        Menu("&Dispatch", (Place.DISPATCH,)),
        Menu("T&raining", (Place.TRAINING,)),
        Menu("&Studies", (Place.STUDIES,)),
        Menu("&Help", _HELP),
    )
