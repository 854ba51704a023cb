"""What the chart shows of the document: a station, its stays and its conflicts."""

from PySide6.QtCore import QObject, Signal

from trainpath.engine.analysis.station_tracks import TrackStay, name_track, station_stays
from trainpath.engine.model import Station, Timetable, format_duration
from trainpath.engine.rules import Conflict
from trainpath.gui.diagram.state import DiagramState
from trainpath.gui.document.ledger import Ledger
from trainpath.gui.wording import clock

_TRACK_KINDS = "station", "loop-length"
_MOST_TOLD = 5


class StationOccupation(QObject):
    """All of it is derived from the document and the checker when asked for."""

    changed = Signal()

    def __init__(self, state: DiagramState, parent: QObject) -> None:
        super().__init__(parent)
        self.state = state
        self._station = ""
        self._position = 0  # tells two visits of the selected train apart
        self._stays: tuple[Timetable, str, list[TrackStay]] | None = None
        self._conflicts: tuple[Ledger, str, list[Conflict]] | None = None
        state.changed.connect(self.changed)
        state.document.opened.connect(self._forget)

    @property
    def timetable(self) -> Timetable:
        return self.state.document.timetable

    @property
    def station(self) -> Station | None:
        """Until one is chosen, the corridor's largest."""
        stations, axis = self.timetable.network.station_by_id, self.state.axis
        if self._station not in stations and axis is not None:
            self._station = max(axis.stations[1:-1] or axis.stations, key=lambda s: s.tracks).id
        return stations.get(self._station)

    @property
    def stays(self) -> list[TrackStay]:
        if (station := self.station) is None:
            return []
        known = self._stays
        if known is None or known[0] is not self.timetable or known[1] != station.id:
            stays = station_stays(self.timetable, station.id)
            known = self._stays = self.timetable, station.id, stays
        return known[2]

    @property
    def conflicts(self) -> list[Conflict]:
        every, known = self.state.checker.ledger, self._conflicts
        station = self.station.id if self.station else ""
        if known is None or known[0] is not every or known[1] != station:
            here = [c for c in every.at(station) if c.kind in _TRACK_KINDS]
            known = self._conflicts = every, station, here
        return known[2]

    @property
    def chosen(self) -> TrackStay | None:
        """The selected train's stay."""
        if (selected := self.state.selected) is None:
            return None
        own = [stay for stay in self.stays if any(key[0] == selected.id for key in stay.keys)]
        return min(own, key=lambda stay: stay.position != self._position, default=None)

    def show_station(self, station_id: str) -> None:
        self._station = station_id
        self.changed.emit()

    def choose(self, stay: TrackStay | None) -> None:
        self._position = stay.position if stay else 0
        self.state.select(stay.train.id if stay else None)

    def move(self, stay: TrackStay, track: int | None) -> None:
        if track != stay.call.track:
            name = stay.train.name
            text = f"Put {name} on track {track}" if track else f"Let {name} use any track"
            self.state.document.edit(text, name_track(self.timetable, *stay.key, track))

    def describe(self, stay: TrackStay) -> list[str]:
        call, station = stay.call, self.timetable.network.station(stay.call.station)
        times = " to ".join(dict.fromkeys(map(clock, (call.arrival_s, call.departure_s))))
        gap = format_duration(stay.free_s - stay.leaves_s)
        track = f"Track {stay.track}, {'named' if stay.named else 'assigned'}"
        if stay.track > station.tracks:
            track = "No one track is free for its whole stay"
        rows = [
            f"{stay.train.name} {'stops' if call.stands else 'passes'} {times}",
            f"{track}; free again {gap} later",
        ]
        if turn := stay.turn:
            times = f"{clock(call.arrival_s)} to {clock(stay.leaves_s)}"
            guessed = ", by a guess" * turn.link.guessed
            rows[0] = f"{stay.train.name} turns round as {turn.onward.name}{guessed}: {times}"
        if stay.too_long:
            length_m = self.timetable.stock_of(stay.train).length_m
            rows.append(f"{length_m:.0f} m long; the loop holds {station.loop_length_m:.0f} m")
        own = [c for c in self.conflicts if any(party[:2] in stay.keys for party in c.parties)]
        return rows + [
            f"{'Inherited conflict' if conflict.inherited else 'Conflict'}: {conflict.text}"
            for conflict in sorted(own, key=lambda conflict: conflict.inherited)[:_MOST_TOLD]
        ]

    def _forget(self) -> None:
        self._station = ""
