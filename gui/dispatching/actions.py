"""The Dispatch menu."""

from trainpath.gui.feature import Action, has_line, tool_action
from trainpath.gui.files.updates import choose_updates

ENTRIES = (
    Action(
        "dispatch",
        "Dis&patch",
        lambda w: w.use_tool("select" if w.dispatcher.is_open else "delay"),
        icon="ph.traffic-sign",
        enabled=has_line,
        ticked=lambda w: w.dispatcher.is_open,
    ),
    None,
    tool_action("delay", "&Delay", "D", "ph.clock-afternoon"),
    tool_action("slow", "&Slow train", "S", "ph.hourglass"),
    tool_action("closure", "&Closure", "X", "ph.prohibit"),
    tool_action("speed", "Speed &restriction", "L", "ph.gauge"),
    Action(
        "type_mark",
        "&Type a disturbance…",
        lambda w: w.console.ask("departure"),
        ("Shift+D",),
        "ph.keyboard",
        has_line,
    ),
    Action("updates", "Delays from a &GTFS-Realtime file…", choose_updates, enabled=has_line),
    None,
    tool_action("order", "&Order", "O", "ph.hand"),
    Action(
        "type_order",
        "Type &an order…",
        lambda w: w.console.ask("wait"),
        ("Shift+O",),
        "ph.keyboard",
        has_line,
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
        has_line,
        lambda w: w.document.timetable.now_s is not None,
    ),
)
