"""The part of a request that says what sort of train it is for."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit

from trainpath.engine.insertion.asking import spelt_out
from trainpath.engine.insertion.published import usual_category
from trainpath.engine.model import Request, RollingStock, Train
from trainpath.gui.document.document import Document
from trainpath.gui.widgets.basics import label, link, row
from trainpath.gui.widgets.fields import Choice, number_in, number_text


class TrainFields(QObject):
    """A field that is left empty is as the type has it, or the train that the new one is like."""

    edited = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._like = ""
        self._brought: RollingStock | None = None  # by a request, and not yet the timetable's
        self._suggested: str | None = None
        self.category, self.stock = Choice(), Choice()
        self.mass, self.length, self.top_speed = QLineEdit(), QLineEdit(), QLineEdit()
        self.mass.setToolTip("Of the whole train, the locomotive included.")
        self.supplement = QLineEdit()
        self.like_label, self.unlike_button = label(), link("✕", self._forget_model)
        self.unlike_button.setAccessibleName("Like no other train")
        self.like_row = row(self.like_label, self.unlike_button)
        self.like_row.hide()
        self.category.activated.connect(self._chosen)
        for choice in self.category, self.stock:
            choice.currentTextChanged.connect(self._follow_choice)

    def on(self, request: Request) -> Request:
        """The request, for this sort of train."""
        supplement = number_in(self.supplement, "The margin")
        request = replace(
            request,
            category=self.category.currentText(),
            like=self._like,
            stock=self.stock.currentData(),
            mass_t=number_in(self.mass, "The mass"),
            length_m=number_in(self.length, "The length"),
            top_speed_kmh=number_in(self.top_speed, "The top speed"),
            supplement_percent=request.supplement_percent if supplement is None else supplement,
        )
        return spelt_out(self._document.timetable, request) if self._like else request

    def fill(self, request: Request) -> None:
        """`request` names the train that it is like by its id."""
        self._brought = request.stock if isinstance(request.stock, RollingStock) else None
        self.follow_edit()
        self.category.setCurrentText(request.category)
        self._like = request.like

        def own(name: str) -> object:
            value = getattr(request, name)
            return None if value == getattr(self._model, name, None) else value

        stocks = [self.stock.itemData(k) for k in range(self.stock.count())]
        self.stock.setCurrentIndex(stocks.index(own("stock")) if own("stock") in stocks else 0)
        for name, field in self._figures.items():
            field.setText(number_text(getattr(request, name)) if own(name) else "")
        self.supplement.setText(number_text(request.supplement_percent))
        self._follow_choice()

    def leave_type_open(self, is_open: bool) -> None:
        """An open type follows the route, until someone chooses one."""
        self._suggested = self.category.currentText() if is_open else None

    def suggest_type(self, route: Sequence[str]) -> None:
        if self.category.currentText() == self._suggested and not self._like:
            self._suggested = usual_category(self._document.timetable, route, Request.category)
            self.category.setCurrentText(self._suggested)

    def follow_edit(self) -> None:
        timetable = self._document.timetable
        self.category.set_entries({category.id: category.id for category in timetable.categories})
        stocks: dict[str, object] = {"as usual": None} | {s.id: s.id for s in timetable.stock}
        if self._brought and self._brought not in timetable.stock:
            stocks[f"{self._brought.id}, of the request"] = self._brought
        self.stock.set_entries(stocks)
        self._follow_choice()

    @property
    def _model(self) -> Train | None:
        return self._document.timetable.train_by_id.get(self._like)

    @property
    def _figures(self) -> dict[str, QLineEdit]:
        return {"mass_t": self.mass, "length_m": self.length, "top_speed_kmh": self.top_speed}

    def _chosen(self) -> None:
        self._suggested = None

    def _forget_model(self) -> None:
        self._like = ""
        self._follow_choice()

    def _follow_choice(self) -> None:
        timetable, model = self._document.timetable, self._model
        category = timetable.category_by_id.get(self.category.currentText())
        if model is None or category is None or model.category != category.id:
            self._like, model = "", None
        self.like_row.setVisible(model is not None)
        self.like_label.setText(f"Runs like {model.name}" if model else "")
        chosen = self.stock.currentData()
        stock = chosen if isinstance(chosen, RollingStock) else timetable.stock_by_id.get(chosen)
        if stock is None and category is not None:
            stock = timetable.stock_of(model) if model else timetable.stock_by_id[category.stock]
        for name, field in self._figures.items():
            field.setPlaceholderText(number_text(getattr(stock, name, None)))
        self.edited.emit()
