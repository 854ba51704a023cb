"""Every action, declared once: its menu, shortcut, icon, and when it is enabled or ticked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from trainpath.gui.diagram.axis import Scale
from trainpath.gui.files import kinds
from trainpath.gui.files.updates import choose_updates

if TYPE_CHECKING:
    from trainpath.gui.dispatching.dispatcher import Dispatcher
    from trainpath.gui.planner import Planner
    from trainpath.gui.window import MainWindow

Condition = Callable[["MainWindow"], object]


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    run: Callable[["MainWindow"], object]
    keys: tuple[str, ...] = ()
    icon: str = ""
    enabled: Condition = lambda _: True
    ticked: Condition | None = None
    detail: Callable[["MainWindow"], str] | None = None  # follows the text
    tip: str = ""  # for the status bar


@dataclass(frozen=True)
class Menu:
    title: str
    entries: tuple["Action | Menu | None", ...] = ()  # None is a separator
    # For a menu of things to open: each one's text and source, asked for as the menu opens.
    sources: Callable[["MainWindow"], list[tuple[str, str]]] | None = None


def _has_line(window: "MainWindow") -> bool:
    return window.state.corridor is not None


def _in_charge(window: "MainWindow") -> "Dispatcher | Planner":
    return window.dispatcher if window.dispatcher.is_open else window.planner


def _tool(name: str, text: str, key: str, icon: str) -> Action:
    return Action(
        name,
        text,
        lambda w: w.use_tool(name),
        (key,),
        icon,
        _has_line,
        lambda w: w.tool_name == name,
    )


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


def _theme(name: str, text: str) -> Action:
    return Action(name, text, lambda w: w.use_theme(name), ticked=lambda w: w.theme_name == name)


def _export(extension: str, name: str) -> Action:
    return Action(
        f"export{extension}",
        f"{name} ({extension})…",
        lambda w: w.saver.export(extension),
        enabled=_has_line,
        tip=kinds.not_kept(extension),
    )


_FILE = (
    Action("open", "&Open…", lambda w: w.files.choose_and_open(), ("Ctrl+O",), "ph.folder-open"),
    Action("open_folder", "Open GTFS &folder…", lambda w: w.files.choose_and_open(folder=True)),
    Menu("Open &recent", sources=lambda w: [(path, path) for path in w.settings.recent]),
    Menu("Open sa&mple", sources=lambda w: [(name, f"sample:{name}") for name in w.files.samples]),
    Action("paste", "Paste a &table", lambda w: w.files.paste(), ("Ctrl+Shift+V",)),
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
    Action("save", "&Save", lambda w: w.saver.save(), ("Ctrl+S",), "ph.floppy-disk", _has_line),
    Action("save_as", "Save &as…", lambda w: w.saver.save_as(), ("Ctrl+Shift+S",), "", _has_line),
    Menu("&Export", tuple(_export(key, kind.name) for key, kind in kinds.EXPORTS.items())),
    Action(
        "export_picture",
        "Export &picture…",
        lambda w: w.saver.export_picture(w.view.frame()),
        ("Ctrl+E",),
        enabled=_has_line,
    ),
    None,
    Action(
        "report",
        "A&bout this timetable",
        lambda w: w.side.toggle(w.side.report),
        ("Ctrl+I",),
        enabled=_has_line,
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
    Action("find", "&Find train…", lambda w: w.ask_train(), ("Ctrl+F",), enabled=_has_line),
    Action(
        "untouchable",
        "Un&touchable",
        lambda w: w.toggle_untouchable(),
        ("U",),
        enabled=lambda w: w.state.selected,
        ticked=lambda w: w.state.selected and w.state.selected.untouchable,
    ),
    Action(
        "figures",
        "&Passengers and prices…",
        lambda w: w.console.edit_figures(),
        ("Ctrl+P",),
        enabled=_has_line,
    ),
)

_PLAN = (
    _tool("select", "&Select", "V", "ph.cursor"),
    _tool("path", "New &path", "P", "ph.line-segments"),
    Action(
        "several",
        "Several &requests",
        lambda w: w.several.toggle(),
        ("R",),
        "ph.table",
        _has_line,
        lambda w: not w.several.isHidden(),
    ),
    Action(
        "repath",
        "Find a &better path",
        lambda w: w.repath(),
        ("B",),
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
        enabled=_has_line,
        ticked=lambda w: w.side.page is w.side.conflicts,
    ),
)

_DISPATCH = (
    Action(
        "dispatch",
        "Dis&patch",
        lambda w: w.use_tool("select" if w.dispatcher.is_open else "delay"),
        icon="ph.traffic-sign",
        enabled=_has_line,
        ticked=lambda w: w.dispatcher.is_open,
    ),
    None,
    _tool("delay", "&Delay", "D", "ph.clock-afternoon"),
    _tool("slow", "&Slow train", "S", "ph.hourglass"),
    _tool("closure", "&Closure", "X", "ph.prohibit"),
    _tool("speed", "Speed &restriction", "L", "ph.gauge"),
    Action(
        "type_mark",
        "&Type a disturbance…",
        lambda w: w.console.ask("departure"),
        ("Shift+D",),
        "ph.keyboard",
        _has_line,
    ),
    Action("updates", "Delays from a &GTFS-Realtime file…", choose_updates, enabled=_has_line),
    None,
    _tool("order", "&Order", "O", "ph.hand"),
    Action(
        "type_order",
        "Type &an order…",
        lambda w: w.console.ask("wait"),
        ("Shift+O",),
        "ph.keyboard",
        _has_line,
    ),
    Action(
        "complete",
        "Complete &my try",
        lambda w: w.dispatcher.keep_orders(not w.dispatcher.keeps_orders),
        enabled=lambda w: w.dispatcher.is_open and w.document.timetable.orders,
        ticked=lambda w: w.dispatcher.keeps_orders,
    ),
    None,
    Action(
        "now",
        "&Now line",
        lambda w: w.console.toggle_now(),
        ("Shift+N",),
        "ph.flag-banner",
        _has_line,
        lambda w: w.document.timetable.now_s is not None,
    ),
)

_VIEW = (
    Action(
        "fit", "&Fit all", lambda w: w.view.fit_all(), ("F", "Ctrl+0"), "ph.corners-out", _has_line
    ),
    Action("zoom_in", "Zoom &in", lambda w: w.view.zoom(2), ("Ctrl++", "Ctrl+="), "", _has_line),
    Action("zoom_out", "Zoom &out", lambda w: w.view.zoom(-2), ("Ctrl+-",), "", _has_line),
    Action(
        "corridor",
        "&Corridor between two stations…",
        lambda w: w.ask_corridor(),
        ("Ctrl+K",),
        enabled=_has_line,
    ),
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
        "Co&lours",
        (_theme("system", "As the &system"), _theme("light", "&Light"), _theme("dark", "&Dark")),
    ),
)

MENUS = (
    Menu("&File", _FILE),
    Menu("&Edit", _EDIT),
    Menu("&Plan", _PLAN),
    Menu("&Dispatch", _DISPATCH),
    Menu("&View", _VIEW),
)
