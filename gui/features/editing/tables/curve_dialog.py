"""What the dialogs for profiles and for forces share: a grid, with plots that follow it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QWidget

from trainpath.engine.model import InputError, Timetable
from trainpath.gui.features.editing.tables.points import PointsView
from trainpath.gui.widgets.basics import column, label, literal_title
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.plot import Legend, Plot
from trainpath.gui.widgets.tables.sheet import Setting

_SIZE_PX = 1080, 560
_KEYS = "Ctrl+V pastes from a spreadsheet, with or without headings, and Delete clears cells."


class CurveDialog(Question):
    """Nothing changes in the document before Apply, which is one undo step."""

    def __init__(
        self,
        setting: Setting,
        title: str,
        about: str,
        grid: PointsView,
        plots: Sequence[Plot],
        *above: QWidget,
    ) -> None:
        self.grid, self.legend, self._plots = grid, Legend(), plots
        self._document, self._theme = setting.state.document, setting.state.theme
        body, pictures = QWidget(), QWidget()
        stack = column(pictures)
        for plot in plots:
            stack.addWidget(plot.titled(*[self.legend] * (plot is plots[0])), 1)
        halves = QHBoxLayout(body)
        halves.setContentsMargins(0, 0, 0, 0)
        halves.setSpacing(14)
        for half in grid, pictures:
            halves.addWidget(half, 1)

        def answered() -> None:
            before = self._document.timetable
            if (after := self.applied(before)) is not before:
                self._document.edit(f"Edit the {title[0].lower()}{title[1:]}", after)

        parts = *above, body, label(f"{about} {_KEYS}", "muted")
        super().__init__(setting.parent, literal_title(title), "Apply", answered, *parts)
        self.layout().setStretchFactor(body, 1)  # type: ignore[union-attr]
        self.resize(*_SIZE_PX)
        grid.edited.connect(self._follow)
        grid.refused.connect(self.error.setText)
        grid.setFocus()
        self._document.opened.connect(self.reject)

    def applied(self, timetable: Timetable) -> Timetable:
        """With what the grid holds; the same object if that changes nothing."""
        raise NotImplementedError

    def draw(self) -> None:
        """Plot what the grid holds, or raise InputError before anything is wiped."""
        raise NotImplementedError

    def wipe(self) -> None:
        for plot in self._plots:
            plot.start(self._theme)

    def _follow(self) -> None:
        try:
            self.draw()
        except InputError as error:
            self.error.setText(str(error))
        else:
            self.error.clear()
