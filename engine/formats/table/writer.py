"""Writing the plain table. Its first six columns stand alone; the others prevent a loss."""

import csv
import io
from collections.abc import Iterator

from trainpath.engine.formats.table import cells
from trainpath.engine.formats.table.export import Export
from trainpath.engine.formats.track_ranks import tracks_by_rank
from trainpath.engine.model import Timetable, format_time, validate

_ALWAYS = (
    *("train", "station", "km", "arrival", "departure", "stop"),
    *("category", "station_tracks", "section_tracks", "headway_s"),
)
_IF_USED = ("track", "line_track", "extra_stop", "estimated", "train_name", "station_name")


def encode(timetable: Timetable) -> bytes:
    """Write the plain table as CSV, with a row for each call."""
    validate(timetable)
    rows = list(_rows(timetable))
    columns = [*_ALWAYS, *(name for name in _IF_USED if any(row.get(name) for row in rows))]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")


def _rows(timetable: Timetable) -> Iterator[dict[str, object]]:
    network, export = timetable.network, Export(timetable)
    for train in export.trains:
        train_label, train_name = export.train_labels[train.id]
        run_km = network.distances_km(train.route)
        for position, call in enumerate(train.calls):
            station = network.station(call.station)
            station_label, station_name = export.station_labels[station.id]
            km = export.station_km[call.station] if export.station_km else run_km[position]
            row: dict[str, object] = {
                "train": cells.kept_as_text(train_label),
                "station": cells.kept_as_text(station_label),
                "km": f"{round(km, 3) + 0.0:.3f}".rstrip("0").rstrip("."),
                "arrival": format_time(call.arrival_s),
                "departure": format_time(call.departure_s),
                "stop": int(call.stands),
                "category": cells.kept_as_text(train.category),
                "station_tracks": station.tracks,
                "track": call.track,
                "extra_stop": int(call.stands and not call.stop),
                "estimated": int(call.estimated),
                "train_name": cells.kept_as_text(train_name),
                "station_name": cells.kept_as_text(station_name),
            }
            if position + 1 < len(train.calls):
                section = network.section(call.station, train.route[position + 1])
                row["section_tracks"] = section.tracks
                row["headway_s"] = export.headways_s[section]
                if section.tracks > 2 or call.line_track:
                    ranked = tracks_by_rank(section.tracks, call.station == section.start)
                    row["line_track"] = ranked.index(call.line_track or ranked[0]) + 1
            yield row
