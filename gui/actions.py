"""The menus, and the actions that belong to no feature. Each action is declared once."""

from typing import TYPE_CHECKING

from trainpath.gui.diagram.axis import Scale
from trainpath.gui.feature import Action, Menu, Place, has_line
from trainpath.gui.files import kinds

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


def _switch(field: str, text: str, key: str) -> Action:
    def on(window: "MainWindow") -> bool:
        return bool(getattr(window.state.look, field))

    return Action(field, text, lambda w: w.set_look(**{field: not on(w)}), (key,), ticked=on)


def _scale(scale: Scale, text: str) -> Action:
    return Action(
        f"scale_{scale.name.lower()}",
        text,
        lambda w: w.set_look(scale=scale),
        ticked=lambda w: w.state.look.scale is scale,
    )


def _theme(name: str, text: str) -> Action:
    return Action(name, text, lambda w: w.use_theme(name), ticked=lambda w: w.theme_name == name)


def _export(extension: str, name: str) -> Action:
    return Action(
        f"export{extension}",
        f"{name} ({extension})…",
        lambda w: w.saver.export(extension),
        enabled=has_line,
        tip=kinds.not_kept(extension),
    )


_FILE = (
    Place.START,
    None,
    Place.NEW,
    None,
    Action("open", "&Open…", lambda w: w.files.choose_and_open(), ("Ctrl+O",), "ph.folder-open"),
    Action("open_folder", "Open GTFS &folder…", lambda w: w.files.choose_and_open(folder=True)),
    Menu("Open &recent", sources=lambda w: [(path, path) for path in w.settings.recent]),
    Menu("Open sa&mple", sources=lambda w: [(name, f"sample:{name}") for name in w.files.samples]),
    Action("paste", "Paste a tab&le", lambda w: w.files.paste(), ("Ctrl+Shift+V",)),
    Action(
        "import_again",
        "&Import again…",
        lambda w: w.files.import_again(),
        ("Ctrl+Shift+I",),
        enabled=lambda w: w.files.imported,
    ),
    Action(
        "recover",
        "Re&cover unsaved work…",
        lambda w: w.recovery.offer(lambda: w.say("There is no other unsaved work to recover.")),
    ),
    None,
    Action("save", "&Save", lambda w: w.saver.save(), ("Ctrl+S",), "ph.floppy-disk", has_line),
    Action("save_as", "Save &as…", lambda w: w.saver.save_as(), ("Ctrl+Shift+S",), "", has_line),
    Menu(
        "&Export",
        (Place.PICTURES, None, *(_export(key, kind.name) for key, kind in kinds.EXPORTS.items())),
    ),
    None,
    Place.PAPER,
    None,
    Action(
        "report",
        "A&bout this timetable",
        lambda w: w.side.toggle(w.side.report),
        ("Ctrl+I",),
        enabled=has_line,
        ticked=lambda w: w.side.page is w.side.report,
    ),
    None,
    Action("quit", "&Quit", lambda w: w.close(), ("Ctrl+Q",)),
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
        lambda w: w.planning.toggle_untouchable(),
        ("U",),
        enabled=lambda w: w.state.selected,
        ticked=lambda w: w.state.selected and w.state.selected.untouchable,
    ),
)

_VIEW = (
    Place.PANELS,
    None,
    Place.WINDOW,
    None,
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

MENUS = (
    Menu("&File", _FILE),
    Menu("&Edit", _EDIT),
    Menu("&View", _VIEW),
    Menu("&Tables", (Place.TABLES,)),
    Menu("&Plan", (Place.PLAN,)),
    Menu("&Dispatch", (Place.DISPATCH,)),
    Menu("T&raining", (Place.TRAINING,)),
    Menu("&Studies", (Place.STUDIES,)),
    Menu("&Help", (Place.HELP,)),
)
