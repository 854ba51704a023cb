"""The one dialog for importing any format: what can be chosen, beside what comes of it."""

import datetime
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from trainpath.engine.formats.options import MOST_LINE_TRACKS
from trainpath.engine.model import Corridor, Timetable
from trainpath.engine.model.network import LONGEST_HEADWAY_S
from trainpath.gui.diagram.bars import CorridorChooser
from trainpath.gui.diagram.corridors import between
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.features.files.choice_fields import ChoiceFields
from trainpath.gui.features.files.import_preview import ImportPreview
from trainpath.gui.features.files.reading import Reading
from trainpath.gui.features.files.reading_dialog import ReadingDialog
from trainpath.gui.jobs.files import Foreign
from trainpath.gui.jobs.pool import Pool
from trainpath.gui.jobs.source import Source
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.basics import captioned, label, row
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.wording import counted

_AS_READ = "As read"


class ImportDialog(ReadingDialog):
    taken = Signal(object, object, object)  # the source as answered, its kind, and its timetable

    def __init__(self, window: QWidget, state: DiagramState, pool: Pool) -> None:
        super().__init__(window)
        self._window, self._kind = window, Foreign("")
        self._dates: list[datetime.date | None] = []
        self.setWindowTitle("Import a timetable")
        self.preview = ImportPreview(state, pool.checks)
        self.reading = Reading(self, pool.files, self.preview.show_timetable)
        self.title, self.format_name = label(role="title"), label(role="muted")
        self.date = Choice()
        self.date.setPlaceholderText("A usual day")
        self.choices = ChoiceFields(self._choose)
        self.corridor = CorridorChooser(self.preview.state)
        self.corridor.setMinimumContentsLength(6)
        self.headway = QLineEdit(placeholderText=_AS_READ)
        self.line_tracks = Choice([_AS_READ, *map(str, range(1, MOST_LINE_TRACKS + 1))])
        self._lay_out()
        self.date.activated.connect(self._choose_date)
        self.line_tracks.activated.connect(self._change)
        self.headway.textEdited.connect(self._change)
        self.corridor.activated.connect(self._note_corridor)
        self.corridor.other_wanted.connect(self._ask_corridor)
        self.reading.changed.connect(self._refresh)
        self.reading.choices_changed.connect(self._show_choices)

    def begin(self, source: Source, kind: Foreign, corridor: Corridor | None = None) -> None:
        self._kind, self._dates = kind, []
        self.title.setText(source.title)
        self.format_name.setText(kind.format_name)
        self._show_dates(source.date)
        self.headway.setText(str(source.headway_s or ""))
        self.line_tracks.setCurrentIndex(source.line_tracks or 0)
        self.choices.folder = Path(source.name).absolute().parent
        self.preview.clear()
        self.preview.wanted = corridor
        self.reading.begin(source)
        self.open_over(self._window, 860, 0.9)
        self.preview.view.setFocus()

    def accept(self) -> None:
        if (timetable := self.reading.timetable) is not None:
            timetable = self.preview.opening_on_corridor(timetable)
            super().accept()
            self.taken.emit(self.reading.source, self._kind, timetable)

    def done(self, result: int) -> None:
        self.reading.stop()
        self.preview.clear()
        super().done(result)

    def _lay_out(self) -> None:
        self._date_part = captioned("Date", self.date)
        fields = (
            self.title,
            self.format_name,
            self._date_part,
            self.choices,
            captioned("Corridor to open on", self.corridor),
            row(captioned("Headway, s", self.headway), captioned("Line tracks", self.line_tracks)),
            label("These two apply to every section.", "muted"),
        )
        self.lay_out(fields, self.preview, "Open", self.reading.stop, self._change)

    def _choose_date(self, index: int) -> None:
        self.reading.change(replace(self.reading.source, date=self._dates[index]))
        self._headway_is_sound()

    def _choose(self, key: str, value: str | None) -> None:
        self.reading.answer(key, value)
        self._headway_is_sound()

    def _headway_is_sound(self) -> bool:
        text = self.headway.text().strip()
        if not text or (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= LONGEST_HEADWAY_S):
            return True
        self.reading.stop(f"The headway must be whole seconds from 1 to {LONGEST_HEADWAY_S}.")
        return False

    def _change(self) -> None:
        if self._headway_is_sound():
            headway_s = int(self.headway.text().strip() or 0) or None
            tracks = self.line_tracks.currentIndex() or None
            self.reading.change(
                replace(self.reading.source, headway_s=headway_s, line_tracks=tracks)
            )

    def _refresh(self) -> None:
        reading = self.reading
        timetable, busy = reading.timetable, reading.busy
        if timetable is not None:
            self._show_dates(timetable.date, read=True)
            self.status.setText(_summary(timetable))
            self.preview.show_map(reading.map_report)
        elif busy:
            self.status.setText(f"{reading.stage or 'Reading the file'}…")
        else:
            self.status.setText("Not read" if reading.refusal else "Stopped")
            self.preview.clear()
        self.show_progress(reading.refusal, busy=busy, read=timetable is not None)

    def _show_dates(self, shown: datetime.date | None, *, read: bool = False) -> None:
        """The days with service, and whichever one the reader took."""
        dates = self._dates or [*self._kind.dates]
        if shown not in dates and (shown or (read and dates)):
            dates = sorted([shown, *dates], key=lambda date: date or datetime.date.min)
        if dates != self._dates or not dates:
            self._dates = dates
            self.date.clear()
            self.date.addItems([f"{date}  {date:%A}" if date else "Daily" for date in dates])
        self.date.setCurrentIndex(dates.index(shown) if shown in dates else -1)
        self._date_part.setVisible(bool(self._kind.dates))

    def _show_choices(self) -> None:
        self.choices.show_choices(self.reading.choices)
        # Fields that are made later would come last for the Tab key.
        parts = [self.date, *self.choices.in_order(), self.corridor]
        for one, other in pairwise(parts):
            QWidget.setTabOrder(one, other)

    def _note_corridor(self) -> None:
        self.preview.wanted = self.preview.state.corridor

    def _ask_corridor(self) -> None:
        state = self.preview.state

        def show(one: str, other: str) -> None:
            state.show_corridor(between(state.document.timetable.network, one, other))
            self._note_corridor()

        dialogs.ask_corridor(self, state.document.timetable.network, show)


def _summary(timetable: Timetable) -> str:
    trains = counted(sum(train.day == 0 for train in timetable.trains), "train")
    return f"{trains}, {counted(len(timetable.network.stations), 'station')}"
