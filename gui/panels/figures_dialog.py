"""Editing passenger numbers, thresholds, priorities and prices, as one undo step."""

from dataclasses import replace
from itertools import count
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QTabWidget, QWidget

from trainpath.engine.cost.criteria import timed_calls
from trainpath.engine.model import InputError, Threshold, Timetable, Train, fold, validate
from trainpath.gui.dispatching import figures
from trainpath.gui.document import Document
from trainpath.gui.panels.dialogs import Question
from trainpath.gui.panels.figure_table import Entry, FigureForm, FigureTable, Refused
from trainpath.gui.panels.widgets import button, column, label, row
from trainpath.gui.wording import minute

_SIZE_PX = 900, 540


class FiguresDialog(Question):
    def __init__(self, parent: QWidget, document: Document, train: Train | None) -> None:
        """It opens at `train`, if there is one."""
        self._document, self._numbers = document, count(1)
        timetable = self._timetable = document.timetable
        self.categories = FigureTable("Categories", ("Category",), figures.CATEGORY)
        self.trains = FigureTable("Trains", ("Train", "Category"), figures.TRAIN)
        self.stops = FigureTable("Stops", ("Stop",), figures.STOP)
        self.connections = FigureTable("Connections", ("At", "From", "To"), figures.CONNECTION)
        self.thresholds = FigureTable("Thresholds", (), figures.threshold_figures(timetable))
        self.peaks = FigureForm(figures.PEAKS, timetable.criteria)
        self.prices = FigureForm(figures.PRICES, timetable.prices)
        self.criteria = FigureForm(figures.CRITERIA, timetable.criteria)
        self.filter = QLineEdit(placeholderText="Find a train by its number or category")
        self.add_button = button("Add a row", self._add_threshold)
        self.remove_button = button("Remove the row", self._remove_threshold)
        self.tabs = QTabWidget()
        self._lay_out()
        super().__init__(parent, "Passengers and prices", "OK", self._save, self.tabs)
        self.resize(*_SIZE_PX)
        self._fill()
        document.changed.connect(self.reject)  # a file that was being read has come
        self.filter.textChanged.connect(self._list_trains)
        self.trains.selectionModel().currentRowChanged.connect(self._list_stops)
        if train is not None:
            self.tabs.setCurrentIndex(1)
            self.trains.go_to(train.id)

    def _lay_out(self) -> None:
        both, money = row(self.trains, self.stops), row(self.prices, self.criteria)
        if isinstance(layout := both.layout(), QHBoxLayout):
            layout.setStretch(0, 2)
            layout.setStretch(1, 1)
        self.criteria.setContentsMargins(24, 0, 0, 0)
        links = any(link.kind == "connection" for link in self._timetable.links)
        for title, about, *parts in (
            (
                "&Categories",
                "A train's usual load, the delay from which its arrival counts as late, and what a "
                "minute of it costs at each stop. A freight train counts as one passenger.",
                self.categories,
            ),
            (
                "&Trains and stops",
                "A priority of 2 makes a train's delay weigh double, and halves its thresholds. "
                "Passengers whom no stop accounts for get off evenly at the others.",
                self.filter,
                both,
            ),
            (
                "C&onnections",
                "A guaranteed connection is always held. Any other may be dropped, at a price."
                if links
                else "This timetable has no connections.",
                self.connections,
            ),
            (
                "T&hresholds",
                "A row replaces the category's own thresholds. Of several, the lowest counts.",
                self.peaks,
                self.thresholds,
                row(self.add_button, self.remove_button),
            ),
            ("&Prices and criteria", "Prices serve the search for a new path as well.", money),
        ):
            page = QWidget()
            body = column(page)
            body.setContentsMargins(0, 10, 0, 0)
            body.addWidget(label(about, "muted"))
            for part in parts:
                body.addWidget(part, int(part is both or isinstance(part, FigureTable)))
            body.addStretch()
            self.tabs.addTab(page, title)

    def _fill(self) -> None:
        timetable, connections = self._timetable, []
        self.categories.show_entries(
            [Entry(c.id, c, (c.id,), f"Category {c.id}") for c in timetable.categories]
        )
        self._list_trains()
        for k, link in enumerate(timetable.links):
            if link.kind == "connection":
                feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
                call = feeder.calls[link.from_call]
                at = f"{minute(call.due_arrival_s)} {timetable.network.place_name(call.station)}"
                name = f"The connection from {feeder.name} to {onward.name}"
                connections.append(Entry(k, link, (at, feeder.name, onward.name), name))
        self.connections.show_entries(connections)
        self.thresholds.show_entries(list(map(self._threshold, timetable.criteria.thresholds)))

    def _list_trains(self) -> None:
        wanted = fold(self.filter.text())
        self.trains.show_entries(
            [
                Entry(train.id, train, (_name(train), train.category), f"Train {train.name}")
                for train in sorted(self._timetable.trains, key=lambda train: abs(train.day))
                if not wanted or wanted in fold(f"{train.name} {train.category}")
            ]
        )
        if self.trains.entries:
            self.trains.go_to(self.trains.entries[0].key)
        self._list_stops()

    def _list_stops(self) -> None:
        entries = []
        if (chosen := self.trains.current) is not None:
            for k in timed_calls(chosen.item):
                call = chosen.item.calls[k]
                station = self._timetable.network.place_name(call.station)
                name = f"{chosen.name} at {station}"
                entries.append(Entry((chosen.key, k), call, (station,), name))
        self.stops.show_entries(entries)

    def _threshold(self, rule: Threshold) -> Entry:
        return Entry(next(self._numbers), rule, (), "Threshold")

    def _add_threshold(self) -> None:
        entry = self._threshold(Threshold(late_s=120))
        self.thresholds.show_entries([*self.thresholds.entries, entry])
        self.thresholds.go_to(entry.key)
        self.thresholds.setFocus()

    def _remove_threshold(self) -> None:
        if (entry := self.thresholds.current) is not None:
            self.thresholds.forget(entry)

    def _save(self) -> None:
        try:
            edited = self._edited()
        except Refused as refusal:
            self._point_out(refusal)
            raise
        if edited is not self._timetable:
            self._document.edit("Edit passengers and prices", edited)

    def _edited(self) -> Timetable:
        old = self._timetable
        categories, links = self.categories.changed_items(), self.connections.changed_items()
        rules = self.thresholds.changed_items()
        thresholds = tuple(rules.get(entry.key, entry.item) for entry in self.thresholds.entries)
        criteria = self.criteria.changed(self.peaks.changed(old.criteria))
        parts: dict[str, Any] = {
            "categories": tuple(categories.get(c.id, c) for c in old.categories),
            "links": tuple(links.get(k, link) for k, link in enumerate(old.links)),
            "criteria": replace(criteria, thresholds=thresholds),
            "prices": self.prices.changed(old.prices),
        }
        changes = {name: part for name, part in parts.items() if part != getattr(old, name)}
        new = replace(old, **changes) if changes else old
        return new.with_trains(trains) if (trains := self._edited_trains()) else new

    def _edited_trains(self) -> list[Train]:
        old = self._timetable
        trains: dict[Any, Train] = self.trains.changed_items()
        calls: dict[Any, Any] = self.stops.changed_items()
        for (train_id, k), call in calls.items():
            train = trains.get(train_id) or old.train(train_id)
            trains[train_id] = replace(train, calls=(*train.calls[:k], call, *train.calls[k + 1 :]))
        # Trains do not check themselves, and checking all would take long on a large network.
        bare = Timetable(network=old.network, stock=old.stock, categories=old.categories)
        try:
            validate(replace(bare, trains=tuple(trains.values())))
        except InputError as error:
            raise Refused(str(error), self.trains) from None
        return list(trains.values())

    def _point_out(self, refusal: Refused) -> None:
        pages = map(self.tabs.widget, range(self.tabs.count()))
        self.tabs.setCurrentIndex(
            [bool(p and p.isAncestorOf(refusal.widget)) for p in pages].index(True)
        )
        if refusal.cell is not None and isinstance(refusal.widget, FigureTable):
            entry, figure = refusal.cell
            if refusal.widget in (self.trains, self.stops):
                self.filter.clear()
                self.trains.go_to(entry.key[0] if isinstance(entry.key, tuple) else entry.key)
            refusal.widget.go_to(entry.key, figure)
        refusal.widget.setFocus()


def _name(train: Train) -> str:
    return (
        f"{train.name} ({'day after' if train.day > 0 else 'day before'})"
        if train.day
        else train.name
    )
