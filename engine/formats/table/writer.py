"""Writing the plain table. Its first six columns stand alone; the others prevent a loss."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from trainpath.engine.formats.table import cells
from trainpath.engine.formats.track_ranks import tracks_by_rank
from trainpath.engine.model import Network, Timetable, Train, format_time, validate
from trainpath.engine.rules.headway import TrainKind, headway_s

_ALWAYS = (
    *("train", "station", "km", "arrival", "departure", "stop"),
    *("category", "station_tracks", "section_tracks", "headway_s"),
)
_IF_USED = ("line_track", "extra_stop", "estimated", "train_name", "station_name")


def encode(timetable: Timetable) -> bytes:
    validate(timetable)
    rows = list(_rows(timetable))
    columns = [*_ALWAYS, *(name for name in _IF_USED if any(row.get(name) for row in rows))]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")


def _rows(timetable: Timetable) -> Iterator[dict[str, object]]:
    network = timetable.network
    # A table is read as daily, so the neighbouring days' trains would come back doubled.
    trains = [train for train in timetable.trains if train.day == 0]
    train_labels = _labels({train.id: train.name for train in trains})
    station_labels = _labels({station.id: station.name for station in network.stations})
    station_km = _station_km(network, [s for c in timetable.corridors[:1] for s in c.stations])
    headways_s = _least_headways_s(timetable, trains)
    for train in trains:
        run_km = network.distances_km(train.route)
        for position, call in enumerate(train.calls):
            station = network.station(call.station)
            km = station_km[call.station] if station_km else run_km[position]
            row: dict[str, object] = {
                "train": train_labels[train.id][0],
                "station": station_labels[station.id][0],
                "km": f"{round(km, 3) + 0.0:.3f}".rstrip("0").rstrip("."),
                "arrival": format_time(call.arrival_s),
                "departure": format_time(call.departure_s),
                "stop": int(call.stands),
                "category": cells.protected(train.category),
                "station_tracks": station.tracks,
                "extra_stop": int(call.stands and not call.stop),
                "estimated": int(call.estimated),
                "train_name": train_labels[train.id][1],
                "station_name": station_labels[station.id][1],
            }
            if position + 1 < len(train.calls):
                section = network.section(call.station, train.route[position + 1])
                row["section_tracks"] = section.tracks
                row["headway_s"] = headways_s[section.start, section.end]
                if section.tracks > 2 or call.line_track:
                    ranked = tracks_by_rank(section.tracks, call.station == section.start)
                    row["line_track"] = ranked.index(call.line_track or ranked[0]) + 1
            yield row


def _labels(names: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """For each id a label that no other has, and the true name if the label is not it."""
    plain = {key: cells.tidy(name) or cells.tidy(key) or "?" for key, name in names.items()}
    reserved = {name.casefold() for name in plain.values()}
    copies: dict[str, int] = {}
    labels = {}
    for key, name in plain.items():
        label = name
        if name.casefold() in copies:
            while label.casefold() in reserved:
                copies[name.casefold()] += 1
                label = f"{name} ({copies[name.casefold()]})"
            reserved.add(label.casefold())
        copies.setdefault(name.casefold(), 1)
        labels[key] = cells.protected(label), "" if label == name else cells.protected(name)
    return labels


def _station_km(network: Network, roots: Sequence[str]) -> dict[str, float] | None:
    """One km for each station, if some choice makes every section as long as its ends differ."""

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


def _least_headways_s(timetable: Timetable, trains: list[Train]) -> dict[tuple[str, str], int]:
    """One figure a section: the least that holds between any two of these trains."""
    kinds = {TrainKind(train.category, timetable.stock_of(train)) for train in trains}
    return {
        (section.start, section.end): min(
            (headway_s(section, *pair) for pair in product(kinds, repeat=2)),
            default=section.headway_s,
        )
        for section in timetable.network.sections
    }
