"""The window of time, and the bounds of a synchronisation."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from trainpath.engine.model import parse_window
from trainpath.engine.model.errors import require_range
from trainpath.engine.transfers.settings import SyncSettings
from trainpath.gui.widgets.basics import Fold, form, padded, stack
from trainpath.gui.widgets.fields import number_in, number_text, whole_number

# Each setting's caption, and what an empty field means if it may be empty.
_BOUNDS = {
    "shift_s": ("Any time ±", ""),
    "dwell_s": ("Dwells ±", ""),
    "run_s": ("Runs +", ""),
    "trip_s": ("Trips ±", ""),
    "headway_s": ("Headways ±", ""),
    "turnround_s": ("Turnrounds ±", ""),
    "gap_s": ("Platform gap", ""),
    "longest_wait_s": ("Longest wait", "Any"),
    "regular_dwell_s": ("Dwells alike to", "Free; the paper has 6"),
    "regular_headway_s": ("Headways alike to", "Free; the paper has 6"),
}


class SyncForm(QWidget):
    edited = Signal()  # in a way that changes the present waits

    def __init__(self) -> None:
        super().__init__()
        usual = SyncSettings()
        self.hours = QLineEdit(placeholderText="The busiest hour")
        self.walk, self.seconds = QLineEdit(str(usual.walk_s)), QLineEdit("10")
        self.hours.setToolTip("When the feeders arrive, such as 08:00-09:00")
        self.walk.setToolTip("From train to train, where the timetable has no walking time")
        self.even = QCheckBox("Even out the waits")
        self.reorder = QCheckBox("Lines may change places on a track")
        self.bounds = {
            name: QLineEdit(number_text(getattr(usual, name)), placeholderText=blank)
            for name, (_, blank) in _BOUNDS.items()
        }
        bounds = form(*((_BOUNDS[name][0], field) for name, field in self.bounds.items()))
        self.fold = Fold("Bounds, in seconds", padded(bounds, self.reorder, margin_px=0))
        main = form(("Hours", self.hours), ("Walk, s", self.walk), ("Search, s", self.seconds))
        stack(self, main, self.even, self.fold)
        for field in self.hours, self.walk:
            field.editingFinished.connect(self.edited)

    def read(self) -> SyncSettings:
        """Raises InputError."""
        bounds: dict[str, Any] = {
            name: whole_number(field, f"“{_BOUNDS[name][0]}”")
            for name, field in self.bounds.items()
            if field.text().strip() or not _BOUNDS[name][1]
        }
        return SyncSettings(
            window_s=parse_window(self.hours.text()) if self.hours.text().strip() else None,
            walk_s=whole_number(self.walk, "The walk"),
            reorder=self.reorder.isChecked(),
            even=self.even.isChecked(),
            **bounds,
        )

    def time_limit_s(self) -> float:
        seconds = number_in(self.seconds, "The time to search") or 0.0
        require_range("Transfers", "the time to search in s", seconds, 0.1, 86_400)
        return seconds
