"""A small plot in the window's theme, which the mouse leaves alone."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from trainpath.gui.widgets.basics import label, stack
from trainpath.gui.widgets.canvas import Face, font
from trainpath.gui.widgets.theme import Theme

# Okabe and Ito's, which the colour-blind can tell apart.
COLOURS = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999999", "#F0E442"
FACE = Face(10)


def series_ink(theme: Theme, number: int) -> str:
    """The colour of a plot's series by its number, fit for the theme."""
    return theme.train_ink(COLOURS[number])


class Plot(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, title: str) -> None:
        super().__init__(enableMenu=False)
        self.title = title
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.setMinimumSize(60, 30)
        self.hideButtons()
        self.getAxis("left").setWidth(36)

    def start(self, theme: Theme) -> None:
        self.clear()
        self.setBackground(theme.panel)
        for axis in self.getAxis("left"), self.getAxis("bottom"):
            axis.setStyle(tickFont=font(FACE), tickLength=3, maxTickLevel=0)
            axis.setTickDensity(1.6)
            axis.setPen(theme.border)
            axis.setTextPen(theme.muted)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        symbol: str | None = None,
        *,
        dashed: bool = False,
    ) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.plot(
            np.array(x),
            np.array(y),
            pen=pg.mkPen(colour, width=1.5, style=style),
            symbol=symbol,
            symbolSize=6,
            symbolPen=None,
            symbolBrush=colour,
            connect="finite",
            antialias=True,
        )

    def bars(self, x: ArrayLike, heights: ArrayLike, width: float, colour: str) -> None:
        x, heights = np.array(x), np.array(heights)
        self.addItem(pg.BarGraphItem(x=x, height=heights, width=width, brush=colour, pen=colour))

    def ring(self, x: float, y: float, colour: str) -> None:
        pen = pg.mkPen(colour, width=2)
        self.plot([x], [y], symbol="o", symbolSize=12, symbolPen=pen, symbolBrush=None)

    def titled(self, *under: QWidget) -> QWidget:
        cell, title = QWidget(), label(self.title, "muted", wrap=False)
        title.setMinimumWidth(1)
        title.setToolTip(self.title)
        stack(cell, title, self, *under, grows=self).setSpacing(2)
        return cell


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._keys = [label(wrap=False) for _ in COLOURS]
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 0, 0, 0)
        layout.setSpacing(12)
        for key in self._keys:
            key.setMinimumWidth(1)
            layout.addWidget(key)
        layout.addStretch()

    def show_keys(self, keys: Sequence[tuple[str, str]]) -> None:
        """Each is a text and a colour."""
        for number, key in enumerate(self._keys):
            key.setVisible(number < len(keys))
        for key, (text, colour) in zip(self._keys, keys, strict=False):
            key.setText(f"■ {text}")
            key.setStyleSheet(f"color: {colour}; font-weight: 600")
