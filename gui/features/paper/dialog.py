"""Page set-up, beside a preview that a worker draws."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QImage, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QWidget

from trainpath.engine.model import InputError, Timetable, parse_window
from trainpath.gui.diagram.paper.page import tiles_of
from trainpath.gui.diagram.paper.setup import ORIENTATIONS, PAPERS_MM, THEMES, PageSetup
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.features.paper import tasks
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.widgets.basics import button, captioned, label, link, row, scrolling
from trainpath.gui.widgets.dialogs import lay_out_with_preview
from trainpath.gui.widgets.fields import Choice, number_in, number_text
from trainpath.gui.widgets.theme import Theme, mix
from trainpath.gui.wording import counted, minute

_FIELDS_PX, _AROUND_PX = 290, 16

# It is given the number of pages too, and says whether the dialog is done with.
Go = Callable[[Timetable, Subject, PageSetup, int], bool]


class PageDialog(QDialog):
    def __init__(
        self,
        window: QWidget,
        lane: Lane,
        frame: Frame,
        shown: tuple[Timetable, Subject],
        setup: PageSetup,
    ) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._traces, (self._timetable, self._subject) = frame.scene.traces, shown
        self._go: Go = lambda *_: True
        self._latest = Latest(lane, self._show_position)
        self._index, self._count = 0, 1
        self._hours_in_view = "-".join(minute(round(t / 300) * 300) for t in frame.viewport.times_s)
        self._stations_in_view = _stations_in_view(frame)
        self.title = QLineEdit(
            placeholderText=self._timetable.name or frame.scene.axis.corridor.name
        )
        self.hours = QLineEdit(self._hours_in_view, placeholderText="All")
        self.only_in_view = QCheckBox("Only the stations in view")
        self.only_in_view.setChecked(True)
        self.paper, self.colours = Choice(list(PAPERS_MM)), Choice(list(map(str.title, THEMES)))
        self.orientation = Choice(["Automatic", *map(str.title, ORIENTATIONS)])
        self.paper.setCurrentText(setup.paper)
        self.colours.setCurrentText(setup.theme.title())
        self.orientation.setCurrentText((setup.orientation or "automatic").title())
        self.hours_a_page = QLineEdit(number_text(setup.hours_a_page), placeholderText="All")
        self.stations_a_page = QLineEdit(number_text(setup.stations_a_page), placeholderText="All")
        self.error, self.position = label(role="error"), label(wrap=False)
        self.preview = _PagePreview(frame.scene.theme)
        self.back_button = button("Previous", lambda: self._turn(-1))
        self.next_button = button("Next", lambda: self._turn(1))
        self.back_button.setShortcut(QKeySequence("PgUp"))
        self.next_button.setShortcut(QKeySequence("PgDown"))
        self.go_button = button("", self.accept, primary=True)
        self._lay_out()
        for field in self.title, self.hours, self.hours_a_page, self.stations_a_page:
            field.textChanged.connect(self._refresh)
        for choice in self.paper, self.orientation, self.colours:
            choice.currentIndexChanged.connect(self._refresh)
        self.only_in_view.toggled.connect(self._refresh)
        room = window.size().boundedTo(self.screen().availableSize())
        self.resize(min(1500, round(0.9 * room.width())), min(920, round(0.9 * room.height())))

    def begin(self, title: str, action: str, go: Go) -> None:
        self._go = go
        self.setWindowTitle(title)
        self.go_button.setText(action)
        self.open()
        self.hours.setFocus()
        self._refresh()

    def accept(self) -> None:
        try:
            if self._go(self._timetable, *self._read(), self._count):
                super().accept()
        except InputError as error:
            self.error.setText(str(error))

    def done(self, result: int) -> None:
        self._latest.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        hours = row(
            self.hours,
            link("In view", lambda: self.hours.setText(self._hours_in_view)),
            link("All", self.hours.clear),
        )
        self.hours.setAccessibleName("Hours")
        fields = scrolling(
            captioned("Title", self.title),
            captioned("Hours", hours),
            self.only_in_view,
            row(captioned("Paper", self.paper), captioned("Orientation", self.orientation)),
            row(
                captioned("Hours a page", self.hours_a_page),
                captioned("Stations a page", self.stations_a_page),
            ),
            captioned("Colours", self.colours),
            self.error,
            top_px=12,
        )
        self.only_in_view.setVisible(self._stations_in_view is not None)
        fields.setFixedWidth(_FIELDS_PX)
        cancel = button("Cancel", self.reject)
        foot = self.back_button, self.next_button, self.position, cancel, self.go_button
        lay_out_with_preview(self, fields, self.preview, foot, self.position)

    def _read(self) -> tuple[Subject, PageSetup]:
        stations = number_in(self.stations_a_page, "Stations a page")
        if stations is not None and not stations.is_integer():
            raise InputError(f"Stations a page must be a whole number, not {stations:g}.")
        setup = PageSetup(
            paper=self.paper.currentText(),
            orientation=(None, *ORIENTATIONS)[self.orientation.currentIndex()],
            hours_a_page=number_in(self.hours_a_page, "Hours a page"),
            stations_a_page=None if stations is None else int(stations),
            theme=THEMES[self.colours.currentIndex()],
        )
        subject = replace(
            self._subject,
            title=self.title.text().strip(),
            window_s=parse_window(self.hours.text()) if self.hours.text().strip() else None,
            stations=self._stations_in_view if self.only_in_view.isChecked() else None,
        )
        return subject, setup

    def _turn(self, by: int) -> None:
        self._index += by
        self._refresh()

    def _refresh(self) -> None:
        try:
            subject, setup = self._read()
            self._count = len(tiles_of(self._traces, subject, setup))
        except InputError as error:
            self.error.setText(str(error))
            self.go_button.setEnabled(False)
            return
        self.error.clear()
        self.go_button.setEnabled(True)
        self._index = max(0, min(self._index, self._count - 1))
        room = self.preview.size() * self.devicePixelRatioF()
        arguments = subject, setup, self._index, (room.width(), room.height())
        done, failed = self.preview.show_page, self.error.setText
        self._latest.ask(Job(tasks.preview, arguments, self._timetable, done, failed=failed))
        self._show_position()

    def _show_position(self) -> None:
        several = self._count > 1
        text = f"Page {self._index + 1} of {self._count}" if several else counted(1, "page")
        self.position.setText(text if self._latest.settled else f"{text}  ·  drawing…")
        self.back_button.setEnabled(self._index > 0)
        self.next_button.setEnabled(self._index < self._count - 1)


class _PagePreview(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme, self.image = theme, QImage()
        self.setAccessibleName("Preview")

    def show_page(self, png: bytes) -> None:
        self.image = QImage.fromData(png)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, ratio = self._theme, self.devicePixelRatioF()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mix(theme.panel, theme.ink, 0.12)))
            if not self.image.isNull():
                room = self.rect().adjusted(_AROUND_PX, _AROUND_PX, -_AROUND_PX, -_AROUND_PX)
                page = self.image.scaled(
                    room.size() * ratio,
                    Qt.AspectRatioMode.KeepAspectRatio,
                    Qt.TransformationMode.SmoothTransformation,
                )
                page.setDevicePixelRatio(ratio)
                place = QRect(room.topLeft(), page.size() / ratio)
                place.moveCenter(room.center())
                painter.drawImage(place.topLeft(), page)


def _stations_in_view(frame: Frame) -> tuple[int, int] | None:
    """With the next on either side; None if that is all of them."""
    places, (near, far) = frame.scene.axis.places, frame.viewport.places
    last = len(places) - 1
    first = min(last - 1, max(0, int(places.searchsorted(near, side="right")) - 1))
    ends = first, max(first + 1, min(last, int(places.searchsorted(far))))
    return None if ends == (0, last) else ends
