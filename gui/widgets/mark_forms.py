"""Typing a disturbance or an order, new or old."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from trainpath.engine.model import (
    DAY_S,
    Corridor,
    Delay,
    InputError,
    Network,
    Order,
    SlowTrain,
    Timetable,
    Train,
    find_train,
    parse_time,
    parse_window,
)
from trainpath.engine.model.disturbances import DELAY_KINDS
from trainpath.engine.model.line_tracks import heading_for
from trainpath.engine.model.routes import find_route
from trainpath.gui.document.marks import Mark, Track, Works
from trainpath.gui.document.meetings import meetings
from trainpath.gui.widgets.basics import form
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import Choice, NameField, StationField, number_in, number_text
from trainpath.gui.wording import clock, minute

_DELAY = "Train", "At", "Minutes"
_WORKS = "From", "To", "Hours", "Line track", "Reason"
# Each kind's name and its fields.
DISTURBANCES = {
    "departure": ("Late departure", _DELAY),
    "arrival": ("Late arrival", _DELAY),
    "entry": ("Late entry", ("Train", "Minutes")),
    "stop": ("Longer stop", _DELAY),
    "slow": ("Slow train", ("Train", "At", "As far as", "Speed, km/h")),
    "closure": ("Closure", _WORKS),
    "speed": ("Speed restriction", (*_WORKS, "Speed, km/h")),
}
ORDERS = {
    "wait": ("Wait for another train", ("Train", "At", "Wait for")),
    "hold": ("Hold until a time", ("Train", "At", "Until")),
    "track": ("Use a track", ("Train", "At", "Track")),
}


class TrackChoice(Choice):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Line track")
        self._tracks: list[Track] = []

    @property
    def track(self) -> Track:
        return self._tracks[self.currentIndex()] if self._tracks else None

    def offer(self, network: Network, route: Sequence[str], wanted: Track = None) -> None:
        """By direction, and by number where there are more than two."""
        most = max((network.section(*pair).tracks for pair in pairwise(route)), default=1)
        names: dict[Track, str] = {None: "All tracks"}
        if most > 1:
            names["forward"] = f"Track to {network.place_name(route[-1])}"
            names["backward"] = f"Track to {network.place_name(route[0])}"
        if most > 2 or isinstance(wanted, int):
            for number in range(1, most + 1):
                end = heading_for(network, route, number) if route else None
                towards = "" if end is None else f", to {network.place_name(end)}"
                names[number] = f"Track {number}{towards}"
        self._tracks = list(names)
        self.clear()
        self.addItems(list(names.values()))
        self.setCurrentIndex(self._tracks.index(wanted) if wanted in names else 0)


class MarkDialog(Question):
    """One form for every kind; it shows the fields of the kind chosen."""

    def __init__(
        self,
        parent: QWidget,
        shown: Timetable,
        corridor: Corridor | None,
        kind: str,
        typed: Callable[[Mark], None],
    ) -> None:
        """`shown` has the trains at the times on show."""
        self._timetable, self._corridor = shown, corridor
        self._kinds = ORDERS if kind in ORDERS else DISTURBANCES
        self._old: Mark | None = None
        self._listed: Train | None = None
        self._others: dict[str, str] = {}
        self.kind = Choice([name for name, _ in self._kinds.values()])
        self.train = NameField("Number or name")
        self.train.offer([train.name for train in shown.trains if train.day == 0])
        # Lists of calls rather than stations' names: a train may come by twice.
        self.call, self.last_call, self.other = Choice(), Choice(), Choice()
        self.other.setEditable(True)
        self.minutes, self.speed = QLineEdit("10"), QLineEdit("40")
        self.start, self.end = StationField(shown.network), StationField(shown.network)
        self.hours = QLineEdit(placeholderText="09:00-10:30")
        self.until, self.reason = QLineEdit(placeholderText="09:15"), QLineEdit()
        self.line_track, self.track = TrackChoice(), Choice()
        self._fields: dict[str, QWidget] = {
            "Train": self.train,
            "At": self.call,
            "As far as": self.last_call,
            "Minutes": self.minutes,
            "From": self.start,
            "To": self.end,
            "Hours": self.hours,
            "Line track": self.line_track,
            "Speed, km/h": self.speed,
            "Reason": self.reason,
            "Wait for": self.other,
            "Until": self.until,
            "Track": self.track,
        }
        self._form = form(("What", self.kind), *self._fields.items())
        title, action = ("Order", "Give order") if kind in ORDERS else ("Disturbance", "Mark")
        super().__init__(parent, title, action, lambda: typed(self._mark()), self._form)
        self.kind.setCurrentIndex(list(self._kinds).index(kind))
        self.kind.currentIndexChanged.connect(self._show_fields)
        self.train.textChanged.connect(self._list_calls)
        self.call.currentIndexChanged.connect(self._call_chosen)
        for field in self.start, self.end:
            field.textChanged.connect(lambda: self._list_tracks(self.line_track.track))
        self._list_tracks(None)
        self._show_fields()

    def point_at(self, train_id: str, call: int) -> None:
        self.train.choose(self._timetable.train(train_id).name, train_id)
        self._list_calls()
        self.call.setCurrentIndex(call)
        last = self._fields[self._kinds[self._kind][1][-1]]
        last.setFocus()
        if isinstance(last, QLineEdit):
            last.selectAll()

    def show_mark(self, mark: Mark) -> None:
        self._old = mark
        self.go_button.setText("Change")
        if isinstance(mark, Works):
            self.start.set_station(mark.route[0])
            self.end.set_station(mark.route[-1])
            self.hours.setText(f"{clock(mark.from_s)}-{clock(mark.until_s)}")
            self._list_tracks(mark.track)
            self.speed.setText(number_text(mark.speed_kmh or 40))
            self.reason.setText(mark.reason)
            return
        if isinstance(mark, Delay):
            self.minutes.setText(number_text(mark.delay_s / 60))
        self.point_at(mark.train, mark.call)
        if isinstance(mark, SlowTrain):
            self.speed.setText(number_text(mark.speed_kmh))
            self.last_call.setCurrentIndex(mark.until_call or self.last_call.count() - 1)
        elif isinstance(mark, Order):
            self.until.setText("" if mark.until_s is None else clock(mark.until_s))
            self.track.setCurrentIndex((mark.track or 1) - 1)
            if mark.wait_for is not None:
                name = self._timetable.train(mark.wait_for).name
                self._others[name] = mark.wait_for
                self.other.setEditText(name)

    @property
    def _kind(self) -> str:
        return list(self._kinds)[self.kind.currentIndex()]

    def _mark(self) -> Mark:
        kind = self._kind
        if kind in ("closure", "speed"):
            return self._works(_required(self.speed, "The speed") if kind == "speed" else None)
        train, call = self._train(), 0 if kind == "entry" else self.call.currentIndex()
        if kind in DELAY_KINDS:
            delay_s = round(60 * _required(self.minutes, "The delay"))
            return Delay(train=train.id, call=call, delay_s=delay_s, kind=kind)
        if kind == "slow":
            last, speed_kmh = self.last_call.currentIndex(), _required(self.speed, "The speed")
            if last <= call:
                raise InputError("“As far as” must be a later station than “At”.")
            until = None if last == len(train.calls) - 1 else last
            return SlowTrain(train=train.id, call=call, speed_kmh=speed_kmh, until_call=until)
        if kind == "hold":
            return Order(train=train.id, call=call, until_s=self._until_s(train, call))
        if kind == "track":
            return Order(train=train.id, call=call, track=self.track.currentIndex() + 1)
        text = self.other.currentText()
        other = self._others.get(text) or find_train(self._timetable, text).id
        return Order(train=train.id, call=call, wait_for=other)

    def _until_s(self, train: Train, call: int) -> int:
        until_s, due_s = parse_time(self.until.text()), train.calls[call].due_departure_s
        if due_s - until_s > DAY_S // 2:
            until_s += DAY_S  # 00:10 for a train that is due out at 23:55
        if until_s <= due_s:
            raise InputError(f"{train.name} is due out at {clock(due_s)}. Give a later time.")
        return until_s

    def _works(self, speed_kmh: float | None) -> Works:
        route = self._route()
        if not self.hours.text().strip():
            raise InputError("Give the hours, such as 09:00-10:30.")
        from_s, until_s = parse_window(self.hours.text())
        return Works(
            route=route,
            from_s=from_s,
            until_s=until_s,
            track=self.line_track.track,
            speed_kmh=speed_kmh,
            reason=self.reason.text().strip(),
            known_s=self._old.known_s if isinstance(self._old, Works) else self._timetable.now_s,
        )

    def _route(self) -> tuple[str, ...]:
        """As it was, else along the corridor on show, else the quickest."""
        one, other = self.start.station(), self.end.station()
        if one == other:
            raise InputError("Name two different stations.")
        known = [self._old.route] if isinstance(self._old, Works) else []
        for line in (*known, self._corridor.stations if self._corridor else ()):
            if one in line and other in line:
                first, last = line.index(one), line.index(other)
                return line[first : last + 1] if first < last else line[last : first + 1][::-1]
        return tuple(find_route(self._timetable.network, (one, other)))

    def _train(self) -> Train:
        chosen = self._timetable.train_by_id.get(self.train.chosen_id or "")
        return chosen or find_train(self._timetable, self.train.text())

    def _show_fields(self) -> None:
        if isinstance(layout := self._form.layout(), QFormLayout):
            for name, field in self._fields.items():
                layout.setRowVisible(field, name in self._kinds[self._kind][1])
            layout.activate()
        self.adjustSize()

    def _list_calls(self) -> None:
        train = None
        with suppress(InputError):
            train = self._train()
        if train is self._listed:
            return
        self._listed, place_name = train, self._timetable.network.place_name
        calls = train.calls if train else ()
        for field in self.call, self.last_call:
            field.clear()
            field.addItems([f"{place_name(c.station)}  {minute(c.due_departure_s)}" for c in calls])
        self.last_call.setCurrentIndex(len(calls) - 1)

    def _call_chosen(self, call: int) -> None:
        self.other.clear()
        self.track.clear()
        if (train := self._listed) is None or call < 0 or self._kinds is not ORDERS:
            return
        self._others = {m.text: m.train for m in meetings(self._timetable, train.id, call)}
        self.other.addItems(list(self._others))
        tracks = self._timetable.network.station(train.route[call]).tracks
        self.track.addItems([str(number) for number in range(1, tracks + 1)])

    def _list_tracks(self, wanted: Track) -> None:
        route: tuple[str, ...] = ()
        with suppress(InputError):
            route = self._route()
        self.line_track.offer(self._timetable.network, route, wanted)


def kind_of(mark: Mark) -> str:
    """Which of the `DISTURBANCES` or `ORDERS` a mark is."""
    if isinstance(mark, Works):
        return "closure" if mark.speed_kmh is None else "speed"
    if isinstance(mark, Order):
        return "wait" if mark.wait_for else "track" if mark.until_s is None else "hold"
    return mark.kind if isinstance(mark, Delay) else "slow"


def _required(field: QLineEdit, what: str) -> float:
    if (number := number_in(field, what)) is None or number <= 0:
        raise InputError(f"{what} must be a number above 0.")
    return number
