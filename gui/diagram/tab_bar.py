"""The tabs of the open corridors. With only one, there are none."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar

from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.diagram.tabs import Tab
from trainpath.gui.widgets.basics import cross, literal, literal_tip


class CorridorTabs(QTabBar):
    def __init__(self, state: DiagramState) -> None:
        super().__init__(expanding=False, drawBase=False, elideMode=Qt.TextElideMode.ElideMiddle)
        self._state = state
        self._shown: list[tuple[Tab, str]] = []
        self.setAccessibleName("Open corridors")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.currentChanged.connect(self._chosen)
        state.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        state = self._state
        self.blockSignals(True)
        if self._shown != (shown := [(tab, tab.corridor.name) for tab in state.tabs]):
            self._shown = shown
            while self.count():
                self.removeTab(0)
            for tab, name in shown:
                close = cross("Close tab", partial(state.close_tab, tab))
                close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                k = self.addTab(literal(name))
                self.setTabToolTip(k, literal_tip(name))
                self.setTabButton(k, QTabBar.ButtonPosition.RightSide, close)
            self.setVisible(len(shown) > 1)
        if state.tab is not None:
            self.setCurrentIndex(state.tabs.index(state.tab))
        self.blockSignals(False)

    def _chosen(self, index: int) -> None:
        self._state.show_corridor(self._state.tabs[index].corridor)
