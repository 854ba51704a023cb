"""The dispatcher's tools, in a bar that shows only for that job."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QToolBar, QWidget

from trainpath.engine.model import InputError, parse_time
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.marks import Track
from trainpath.gui.features.dispatching.dispatcher import Dispatcher
from trainpath.gui.widgets.basics import label
from trainpath.gui.widgets.fields import number_in
from trainpath.gui.widgets.mark_forms import TrackChoice
from trainpath.gui.wording import clock


class DispatchBar(QToolBar):
    filled_in = Signal()
    refused = Signal(str)

    def __init__(self, state: DiagramState, dispatcher: Dispatcher) -> None:
        super().__init__("Dispatching", movable=False, iconSize=QSize(16, 16))
        self.setObjectName("dispatching")
        self._state, self._dispatcher = state, dispatcher
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.track, self.speed, self.now = TrackChoice(), QLineEdit("40"), QLineEdit()
        self.track.setMinimumContentsLength(18)
        self.speed.setAccessibleName("Speed, km/h")
        self.speed.setFixedWidth(46)
        self.now.setAccessibleName("Now")
        self.now.setPlaceholderText("HH:MM")
        self.now.setFixedWidth(72)
        self._settings: dict[QAction, tuple[str, ...]] = {}  # with the tools that have them
        self.now.editingFinished.connect(self._now_typed)
        for signal in self.now.returnPressed, self.speed.returnPressed, self.track.activated:
            signal.connect(self.filled_in)
        state.corridor_changed.connect(self._list_tracks)
        state.document.changed.connect(self._show_now)
        self.hide()

    def fill(self, action: Callable[[str], QAction]) -> None:
        self._caption("Mark")
        self.addActions([action(name) for name in ("delay", "slow", "closure", "speed")])
        self._settings = {
            self.addWidget(self.speed): ("speed",),
            self._caption("km/h"): ("speed",),
            self.addWidget(self.track): ("closure", "speed"),
        }
        self.addAction(action("type_mark"))
        self.addSeparator()
        self._caption("My try")
        self.addActions([action("order"), action("type_order")])
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self.addAction(action("now"))
        self.addWidget(self.now)
        for name in "type_mark", "type_order":
            action(name).setIconText("Type…")

    def show_tool(self, name: str) -> None:
        for action, tools in self._settings.items():
            action.setVisible(name in tools)

    def closure(self) -> tuple[Track, None]:
        return self.track.track, None

    def speed_restriction(self) -> tuple[Track, float]:
        if (speed_kmh := number_in(self.speed, "The speed")) is None:
            raise InputError("Type the speed in the bar above the diagram.")
        return self.track.track, speed_kmh

    def _caption(self, text: str) -> QAction:
        caption = label(text, "muted", wrap=False)
        caption.setContentsMargins(6, 0, 4, 0)
        return self.addWidget(caption)

    def _list_tracks(self) -> None:
        corridor = self._state.corridor
        network = self._state.document.timetable.network
        self.track.offer(network, corridor.stations if corridor else ())

    def _show_now(self) -> None:
        now_s = self._state.document.timetable.now_s
        self.now.setText("" if now_s is None else clock(now_s))

    def _now_typed(self) -> None:
        text = self.now.text().strip()
        try:
            self._dispatcher.set_now(parse_time(text) if text else None)
        except InputError as error:
            self.refused.emit(str(error))
        self._show_now()
