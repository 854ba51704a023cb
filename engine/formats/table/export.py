"""What both writers need: labels that tell namesakes apart, and one figure for each place."""

from collections.abc import Mapping, Sequence
from itertools import product

from trainpath.engine.formats.table import cells
from trainpath.engine.formats.wording import told_apart
from trainpath.engine.model import Section, Timetable, Train
from trainpath.engine.rules.headway import TrainKind, headway_s


class Export:
    """A timetable's trains and places, as a table shows them."""

    def __init__(self, timetable: Timetable) -> None:
        # A table is read as daily, so the neighbouring days' trains would come back doubled.
        self.trains = [train for train in timetable.trains if train.day == 0]
        self.train_labels = _unique_labels({train.id: train.name for train in self.trains})
        self.station_labels = _unique_labels({s.id: s.name for s in timetable.network.stations})
        self.station_km = _station_km(timetable)
        self.headways_s = _least_headways_s(timetable, self.trains)


def _unique_labels(names: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """For each id a label that no other has, and the true name if the label is not it."""
    plain = [cells.tidy(name) or cells.tidy(key) or "?" for key, name in names.items()]
    labels = told_apart(plain, reserved={name.casefold() for name in plain}, key=str.casefold)
    rows = zip(names, labels, plain, strict=True)
    return {key: (label, "" if label == name else name) for key, label, name in rows}


def _station_km(timetable: Timetable) -> dict[str, float] | None:
    """One km for each station, if some choice makes every section as long as its ends differ."""
    network = timetable.network
    roots = [station for corridor in timetable.corridors[:1] for station in corridor.stations]

    def fits(km: Mapping[str, float]) -> bool:
        return len(km) == len(network.stations) and all(
            abs(abs(km[s.start] - km[s.end]) - s.length_km) < 0.0015 for s in network.sections
        )

    km = {station.id: station.km for station in network.stations if station.km is not None}
    if fits(km):
        return km
    km = {}
    for root in (*roots, *network.station_by_id):
        reached = [] if root in km else [root]
        km.setdefault(root, 0.0)
        for station in reached:
            for neighbour, section in network.sections_at[station].items():
                if neighbour not in km:
                    km[neighbour] = km[station] + section.length_km
                    reached.append(neighbour)
    return km if fits(km) else None


def _least_headways_s(timetable: Timetable, trains: Sequence[Train]) -> dict[Section, int]:
    """One figure a section: the least that holds between any two of these trains."""
    kinds = {TrainKind(train.category, timetable.stock_of(train)) for train in trains}
    return {
        section: min(
            (headway_s(section, *pair) for pair in product(kinds, repeat=2)),
            default=section.headway_s,
        )
        for section in timetable.network.sections
    }
