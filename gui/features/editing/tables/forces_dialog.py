"""Editing the tractive effort and the electric brake of rolling stock."""

from dataclasses import replace
from functools import partial

import numpy as np

from trainpath.engine.editing.catalogue import change_stock
from trainpath.engine.model import InputError, RollingStock, Timetable
from trainpath.engine.model.stock import GRAVITY_MS2
from trainpath.engine.physics.traction import KMH, effort_kn, traction_of
from trainpath.gui.features.editing.tables.curve_dialog import CurveDialog
from trainpath.gui.features.editing.tables.points import PointsView, Quantity
from trainpath.gui.widgets.basics import link, row
from trainpath.gui.widgets.plot import Plot, series_ink
from trainpath.gui.widgets.tables.sheet import Setting

_QUANTITIES = (
    Quantity("Speed, km/h", 0, 1000, r"speed|km/h|kmh|^v\b", {"m/s": KMH, "mph": 1.609344}),
    Quantity("Tractive effort, kN", 0, 1e9, r"tract|effort|force|\bk?N\b", {"N": 0.001}),
    Quantity("Electric brake, kN", 0, 1e9, r"brak|regen", {"N": 0.001}),
)
_ABOUT = (
    "Forces are straight between the points, and level beyond them. Power and adhesion still cap "
    "the effort; without any points, it follows from “To start, s”. Only the electric brake "
    "regenerates; without any points, all braking does."
)


class ForcesDialog(CurveDialog):
    def __init__(self, setting: Setting, stock: RollingStock) -> None:
        self._stock, self._plot = stock, Plot("Force, kN, by km/h")
        grid = PointsView("Forces", _QUANTITIES)
        self.take_button = link("Start from the dashed curve", self._take_implied)
        offer = row(self.take_button, stretch=True)
        super().__init__(setting, f"Forces of {stock.id}", _ABOUT, grid, (self._plot,), offer)
        offer.setVisible(not stock.tractive_effort and stock.start_s > 0)
        self.wipe()
        grid.show_curves(stock.tractive_effort, stock.electric_brake)
        self._shown = grid.texts

    def applied(self, timetable: Timetable) -> Timetable:
        if self.grid.texts == self._shown:
            return timetable
        return change_stock(timetable, {self._stock.id: self._typed()})

    def draw(self) -> None:
        stock, ink = self._typed(), partial(series_ink, self._theme)
        self.wipe()
        kmh, traction = np.linspace(0, stock.top_speed_kmh, 200), traction_of(stock)
        # An ideal train's effort has no bound.
        pulls_kn = np.minimum(effort_kn(stock, kmh), stock.mass_t * GRAVITY_MS2)
        drags_kn = [traction.drag_ms2(each / KMH) * traction.inertia_kg / 1000 for each in kmh]
        curves = {"Tractive effort": pulls_kn, "Resistance on the level": np.array(drags_kn)}
        if stock.electric_brake:
            curves["Electric brake"] = np.interp(kmh, *np.array(stock.electric_brake).T)
        for k, forces_kn in enumerate(curves.values()):
            self._plot.line(kmh, forces_kn, ink(k), dashed=k == 0 and not stock.tractive_effort)
        self._plot.setYRange(0, max(float(forces_kn.max()) for forces_kn in curves.values()))
        self.legend.show_keys([(name, ink(k)) for k, name in enumerate(curves)])

    def _take_implied(self) -> None:
        kmh = np.arange(0, self._stock.top_speed_kmh + 10, 10)
        effort = zip(kmh.tolist(), effort_kn(self._stock, kmh).round(1).tolist(), strict=True)
        self.grid.show_curves(tuple(effort), self._stock.electric_brake)

    def _typed(self) -> RollingStock:
        effort, brake = self.grid.curves()
        most_kn = max((kn for _, kn in (*effort, *brake)), default=0)
        if most_kn > (weight_kn := self._stock.mass_t * GRAVITY_MS2):
            raise InputError(
                f"{most_kn:g} kN is more than the train weighs, {weight_kn:,.0f} kN. "
                "Forces are in kN, not N."
            )
        if effort and not any(kn for _, kn in effort):
            raise InputError("A tractive effort of 0 at every speed would not move the train.")
        return replace(self._stock, tractive_effort=effort, electric_brake=brake)
