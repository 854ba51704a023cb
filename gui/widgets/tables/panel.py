"""The dock's content: one table at a time, and the commands that edit the document through it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QHideEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from trainpath.engine.model import InputError, Timetable
from trainpath.gui.widgets.basics import MARGIN_PX, button, label, stack
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.tables.adding import AddDialog
from trainpath.gui.widgets.tables.clipboard import block_text, read_block
from trainpath.gui.widgets.tables.model import SheetModel
from trainpath.gui.widgets.tables.sheet import (
    Cell,
    Command,
    Edited,
    Refused,
    Setting,
    SheetSpec,
    Spot,
)
from trainpath.gui.widgets.tables.view import SheetView
from trainpath.gui.wording import counted

_CHOOSER_PX, _FILTER_PX = 250, 190
# What removing a row can take with it.
_DEPENDANTS = {
    "trains": "train",
    "links": "link",
    "restrictions": "restriction",
    "requests": "request",
    "delays": "marked delay",
    "orders": "order",
    "corridors": "corridor",
}


class TablesPanel(QWidget):
    pointed = Signal(object, bool)  # a Spot or None, and whether to bring it into view
    told = Signal(str)

    def __init__(self, state: Edited, sheets: Mapping[str, SheetSpec]) -> None:
        super().__init__()
        self._document, self._sheets = state.document, sheets
        self._pointing = False
        self.model = SheetModel(state, next(iter(sheets.values())))
        self.table = SheetView(self.model)
        self.chooser = Choice(list(sheets))
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.count = label(role="muted", wrap=False)
        self.about, self.error = label(role="muted"), label(role="error")
        self.add_button = button("Add…", self._add)
        self.remove_button = button("Remove", self._remove)
        self.confirm_button = button("Confirm", self._confirm)
        self._setting = Setting(self, state, self.told.emit)
        self.buttons = {
            command: button(command.text, partial(self._run, command))
            for sheet in sheets.values()
            for command in sheet.commands
        }
        self._lay_out()
        self._commands = self._declare_commands()
        self._connect()
        self._show_sheet()

    def show_table(self, title: str) -> None:
        self.chooser.setCurrentText(title)

    def go_to(self, key: object) -> None:
        if key not in self.model.keys:
            self.filter.clear()
        self.table.go_to((key, 0))

    def forget_refusal(self) -> bool:
        if refused := not self.error.isHidden():
            self._complain(None)
        return refused

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self._pointing = False
        self.pointed.emit(None, False)

    def _lay_out(self) -> None:
        self.chooser.setAccessibleName("Table")
        self.filter.setAccessibleName("Filter")
        self.confirm_button.setToolTip("Take the selected inferred values (≈) as right")
        bar = QHBoxLayout()
        for widget, width_px in (self.chooser, _CHOOSER_PX), (self.filter, _FILTER_PX):
            widget.setMaximumWidth(width_px)
            bar.addWidget(widget, 100)
        if len(self._sheets) == 1:
            self.chooser.hide()
        bar.addWidget(self.count, 1)
        for command, each in self.buttons.items():
            each.setToolTip(f"{command.tip} ({command.keys})")
            bar.addWidget(each)
        for each in self.confirm_button, self.add_button, self.remove_button:
            bar.addWidget(each)
        layout = stack(self, self.table, self.about, self.error, grows=self.table)
        layout.insertLayout(0, bar)
        layout.setContentsMargins(MARGIN_PX, 2, MARGIN_PX, 4)
        layout.setSpacing(4)
        self.setFocusProxy(self.table)

    def _declare_commands(self) -> dict[str | Command, QAction]:
        commands: dict[str | Command, tuple[str, Callable[[], object]]] = {
            "Copy": ("Ctrl+C", lambda: self._copy(headings=False)),
            "Copy with headings": ("Ctrl+Shift+C", lambda: self._copy(headings=True)),
            "Paste": ("Ctrl+V", self._paste),
            "Clear": ("Delete", self._clear),
            "Select the column": ("Ctrl+Space", self.table.select_column),
            "Sort by this column": ("Alt+Down", self.table.sort_by_current),
            "Filter": ("Ctrl+F", self.filter.setFocus),
            "Confirm": ("Ctrl+Return", self._confirm),
            "Add…": ("Insert", self._add),
            "Remove": ("Ctrl+Delete", self._remove),
            **{each: (each.keys, partial(self._run, each)) for each in self.buttons},
        }
        actions = {}
        for key, (keys, run) in commands.items():
            action = actions[key] = QAction(key if isinstance(key, str) else key.text, self.table)
            action.setShortcut(QKeySequence(keys))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda _=False, run=run: run())
            self.table.addAction(action)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        return actions

    def _connect(self) -> None:
        self._document.opened.connect(self._show_sheet)
        self._document.changed.connect(self._follow)
        self.chooser.currentTextChanged.connect(self._show_sheet)
        self.filter.textChanged.connect(self.model.filter)
        self.filter.returnPressed.connect(self.table.setFocus)
        self.model.typed.connect(self._typed)
        self.model.modelReset.connect(self._refresh)
        self.table.selected.connect(self._refresh)
        self.table.moved.connect(self._point)
        self.table.clicked.connect(self._point)
        self.table.doubleClicked.connect(self._open_row)

    def _show_sheet(self) -> None:
        self._pointing = False
        self.model.show_sheet(self._sheets[self.chooser.currentText()])
        self.filter.clear()
        self.table.start_afresh()
        self._complain(None)
        self._refresh()

    def _follow(self) -> None:
        if self.isVisible() and self.model.timetable is not self._document.timetable:
            self.model.follow()
            self._complain(None)
            self._refresh()

    def _refresh(self) -> None:
        model, sheet = self.model, self.model.sheet
        shown, rows = len(model.keys), counted(len(model.rows), "row")
        self.count.setText(rows if shown == len(model.rows) else f"{shown:,} of {rows}")
        marked = sheet.confirm is not None and any(item.inferred for item in model.rows.values())
        self.about.setText(sheet.about + " ≈ marks what the import inferred." * marked)
        self.add_button.setText(sheet.add_text)
        selected = self.table.selectionModel().hasSelection()
        guessed = marked and any(sheet.inferred(model.rows[key], k) for key, k in self.table.cells)
        controls: tuple[tuple[str | Command, QWidget, bool, bool], ...] = (
            ("Add…", self.add_button, sheet.add is not None, True),
            ("Remove", self.remove_button, sheet.remove is not None, selected),
            ("Confirm", self.confirm_button, marked, guessed),
            *(
                (own, widget, own in sheet.commands, selected or not own.needs_rows)
                for own, widget in self.buttons.items()
            ),
        )
        for name, widget, offered, enabled in controls:
            for each in widget, self._commands[name]:
                each.setVisible(offered)
                each.setEnabled(offered and enabled)
        self.pointed.emit(self._spot(), False)

    def _current_item(self) -> Any:
        return self.model.rows[cell[0]] if (cell := self.table.current) else None

    def _spot(self) -> Spot | None:
        item = self._current_item() if self._pointing else None
        return None if item is None else self.model.sheet.spot(self.model.timetable, item)

    def _point(self) -> None:
        self._pointing = True
        self.pointed.emit(self._spot(), True)

    def _complain(self, error: InputError | None) -> None:
        self.error.setText(str(error or ""))
        self.error.setVisible(error is not None)
        self.about.setVisible(error is None)
        self.model.refuse(error if isinstance(error, Refused) else None)
        if isinstance(error, Refused):
            self.table.go_to(error.cell, selecting=error.cell not in self.table.cells)

    def _edit(self, text: str, change: Callable[[Timetable], Timetable]) -> None:
        try:
            timetable = change(self._document.timetable)
        except InputError as error:
            self._complain(error)
            return
        self._complain(None)
        if timetable is not self._document.timetable:
            self._document.edit(text, timetable)

    def _fill(self, texts: Mapping[Cell, str]) -> None:
        sheet = self.model.sheet
        self._edit(f"Edit {sheet.title.lower()}", lambda timetable: sheet.edited(timetable, texts))

    def _typed(self, index: QModelIndex, text: str) -> None:
        """Into that column of every selected row. Typing an inferred value again confirms it."""
        model, sheet = self.model, self.model.sheet
        (key, k), keys = model.cell(index), self.table.selected_keys
        cells = [
            (each, k) for each in (keys if key in keys else [key]) if model.editable((each, k))
        ]
        self._edit(
            f"Edit {sheet.title.lower()}",
            lambda timetable: sheet.confirmed(
                sheet.edited(timetable, dict.fromkeys(cells, text)), cells
            ),
        )

    def _clear(self) -> None:
        self._fill(dict.fromkeys(filter(self.model.editable, self.table.cells), ""))

    def _copy(self, *, headings: bool) -> None:
        columns = sorted({k for _, k in self.table.cells})
        first = [[self.model.sheet.columns[k].heading for k in columns]] * headings
        QGuiApplication.clipboard().setText(block_text(first + self.table.block()))

    def _paste(self) -> None:
        try:
            if block := read_block(QGuiApplication.clipboard().text()):
                self._fill(self.table.laid_over(block))
        except InputError as error:
            self._complain(error)

    def _confirm(self) -> None:
        sheet, cells = self.model.sheet, self.table.cells
        self._edit("Confirm inferred values", lambda timetable: sheet.confirmed(timetable, cells))

    def _add(self) -> None:
        sheet, document = self.model.sheet, self._document
        title = f"Add {sheet.noun}"

        def added(timetable: Timetable) -> None:
            known = sheet.rows(document.timetable)
            document.edit(title, timetable)
            self.go_to(next(key for key in sheet.rows(timetable) if key not in known))
            self.table.setFocus()

        if sheet.add is not None:
            asked = sheet.add(document.timetable, self._current_item())
            AddDialog(self, title, asked, document, added).open()

    def _run(self, command: Command) -> None:
        known = set(self.model.rows)
        try:
            command.run(self._setting, [self.model.rows[key] for key in self.table.selected_keys])
        except InputError as error:
            self._complain(error)
            return
        if added := [key for key in self.model.rows if key not in known]:
            self.go_to(added[0])

    def _open_row(self, index: QModelIndex) -> None:
        if self.model.sheet.commands and self.model.column(self.model.cell(index)).read is None:
            self._run(self.model.sheet.commands[0])

    def _remove(self) -> None:
        sheet, before = self.model.sheet, self._document.timetable
        rows = {key: self.model.rows[key] for key in self.table.selected_keys}
        if (remove := sheet.remove) is None or not rows:
            return
        what = sheet.noun if len(rows) == 1 else sheet.title.lower()
        self._edit(f"Remove {what}", lambda timetable: remove(timetable, rows))
        lost = [
            counted(fewer, noun)
            for field, noun in _DEPENDANTS.items()
            if (fewer := len(getattr(before, field)) - len(getattr(self.model.timetable, field)))
            > 0
        ]
        # Only stations and sections take other things with them.
        if lost and self.model.timetable.network is not before.network:
            self.told.emit(f"That also removed {', '.join(lost)}. Undo brings all of it back.")
