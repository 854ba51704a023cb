"""Editing the limits and gradients of a section, or of several in a row."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtWidgets import QWidget

from trainpath.engine.editing.infrastructure_profiles import lay_profile
from trainpath.engine.formats.running import RunningPath, paths_in
from trainpath.engine.model import InputError, Timetable
from trainpath.engine.model.curves import Curve, value_at
from trainpath.engine.model.line_profile import LineProfile, tidied
from trainpath.gui.features.editing.tables.curve_dialog import CurveDialog
from trainpath.gui.features.editing.tables.points import PointsView, Quantity
from trainpath.gui.widgets.basics import button, label, row, show_text
from trainpath.gui.widgets.dialogs import RUNNING_FILES, ask_file
from trainpath.gui.widgets.fields import Choice
from trainpath.gui.widgets.plot import Plot, series_ink
from trainpath.gui.widgets.tables.sheet import Setting

_QUANTITIES = (
    Quantity("From km", 0, 1e9, r"\bkm\b|pos|dist|^m$|chainage|mileage", {"m": 0.001}),
    Quantity("Limit, km/h", 1, 1000, r"limit|speed|v_?max|km/h|kmh", {"m/s": 3.6, "mph": 1.609344}),
    Quantity("Gradient, ‰", -150, 150, r"grad|slope|‰|resist", {"%": 10}),
    Quantity("Limit back, km/h", 1, 1000, r"back|reverse", {"m/s": 3.6, "mph": 1.609344}),
)
_ABOUT = (
    "A figure holds up to the next in its column. A positive gradient climbs as the km rise. "
    "Up to the first “Limit back”, trains the other way have the same limits."
)
_MOST_MARKED = 60


class ProfileDialog(CurveDialog):
    def __init__(self, setting: Setting, stations: Sequence[str]) -> None:
        self._network = network = setting.state.document.timetable.network
        self._stations, self._paths = tuple(stations), list[RunningPath]()
        self._as_loaded: list[list[str]] | None = None
        self._line_km = self._length_km = self._present().length_km
        self.origin = Choice([network.place_name(stations[k]) for k in (0, -1)])
        self.path, self.fit, self.notes = Choice(), Choice(), label(role="muted")
        self.load_button = button("Load a path…", self._load)
        self.load_button.setToolTip("A railtoolkit running path or a TTOBench track")
        self.load_button.setAutoDefault(False)
        self._limits, self._heights = Plot("Speed limit, km/h, by km"), Plot("Height, m, by km")
        super().__init__(
            setting,
            f"Profile of {network.place_name(stations[0], stations[-1])}",
            _ABOUT,
            PointsView("Profile", _QUANTITIES),
            (self._limits, self._heights),
            self._bar(),
            self.notes,
        )
        self.path.hide()
        self._show(self._present())
        self.origin.currentIndexChanged.connect(self._turn)
        self.path.activated.connect(self._take)

    def applied(self, timetable: Timetable) -> Timetable:
        return lay_profile(
            timetable, self._stations, self._typed(), resize=self.fit.currentIndex() > 0
        )

    def draw(self) -> None:
        profile, ink = self._typed(), partial(series_ink, self._theme)
        self.wipe()
        ends = [self._network.place_name(self._stations[k]) for k in (-1, 0)]
        one_way = profile.limits != profile.limits_back
        for k, limits in enumerate((profile.limits, profile.limits_back)[: 1 + one_way]):
            places_km = [*(km for km, _ in limits), profile.length_km]
            steps_km = [km for span in pairwise(places_km) for km in span]
            speeds_kmh = [kmh for _, kmh in limits for _ in range(2)]
            self._limits.line(steps_km, speeds_kmh, ink(k), dashed=k > 0)
        self._limits.setYRange(0, profile.top_kmh)
        keys = [f"towards {end}" for end in ends] if one_way else ["both ways"]
        self.legend.show_keys([(key, ink(k)) for k, key in enumerate(keys)])
        places_km, heights_m = [*(km for km, _ in profile.gradients), profile.length_km], [0.0]
        for (km, to_km), (_, permille) in zip(pairwise(places_km), profile.gradients, strict=True):
            heights_m.append(heights_m[-1] + (to_km - km) * permille)
        self._heights.line(places_km, heights_m, ink(2))
        self._heights.setYRange(min(*heights_m, -1), max(*heights_m, 1))
        if 2 < len(self._stations) <= _MOST_MARKED and self._line_km:
            scale = profile.length_km / self._line_km
            for km in self._network.distances_km(self._stations):
                for plot in self._limits, self._heights:
                    plot.addLine(x=scale * km, pen=self._theme.border, z=-1)

    def _bar(self) -> QWidget:
        for choice, name, width_px in (
            (self.origin, "km count from", 200),
            (self.path, "Path", 160),
            (self.fit, "Length", 320),
        ):
            choice.setAccessibleName(name)
            choice.setFixedWidth(width_px)
        caption = label("km count from", "muted", wrap=False)
        return row(caption, self.origin, self.load_button, self.path, self.fit, stretch=True)

    def _present(self) -> LineProfile:
        return LineProfile.joined(
            LineProfile.of(self._network.section(here, there), here)
            for here, there in pairwise(self._stations)
        )

    def _typed(self) -> LineProfile:
        """Before the first figure of a column, the line is level and keeps its first limit."""
        limits, gradients, back = self.grid.curves()
        last_km = max((km for table in (limits, gradients, back) for km, _ in table), default=0)
        if last_km > self._length_km:
            metres = " Places are in km, not m." * (last_km > 20 * self._length_km)
            raise InputError(f"km {last_km:g} lies beyond the end, km {self._length_km:g}.{metres}")
        if not limits:
            limits = self._present().stretched(self._length_km).limits
        limits = ((0.0, value_at(limits, 0, self._present().limits[0][1])), *limits)
        shared: Curve = tuple(row for row in limits if not back or row[0] < back[0][0])
        tables = limits, (*shared, *back), ((0.0, 0.0), *gradients)
        return LineProfile(self._length_km, *(tidied(table, self._length_km) for table in tables))

    def _show(self, profile: LineProfile, notes: Sequence[str] = ()) -> None:
        self._length_km = profile.length_km
        self.fit.set_entries(
            {
                f"Fit the path to the line's {self._line_km:g} km": False,
                f"Give the line the path's {profile.length_km:g} km": True,
            }
        )
        self.fit.setVisible(profile.length_km != self._line_km)
        show_text(self.notes, " ".join(notes))
        back = () if profile.limits_back == profile.limits else profile.limits_back
        self.grid.show_curves(profile.limits, profile.gradients, back)

    def _turn(self) -> None:
        """The same line from its other end. A path that was just loaded starts there instead."""
        try:
            typed = self._typed()
        except InputError:
            typed = None
        self._stations = self._stations[::-1]
        if typed is not None and self.grid.texts != self._as_loaded:
            self._show(typed.turned())

    def _load(self) -> None:
        if not (name := ask_file(self, "Load a path", Path(), RUNNING_FILES)):
            return
        try:
            self._paths = paths_in(name)
        except InputError as error:
            self.error.setText(str(error))
            return
        self.path.clear()
        self.path.addItems([path.id for path in self._paths])
        self.path.setVisible(len(self._paths) > 1)
        self._take(0)

    def _take(self, number: int) -> None:
        path = self._paths[number]
        curves = ["Its curves are left out, since they are no gradients."]
        self._show(path.profile, [*path.notes, *curves * bool(path.curve_resistance)])
        self._as_loaded = self.grid.texts
