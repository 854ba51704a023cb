"""What a map did to a timetable: as data for --json, and as lines for people."""

from collections.abc import Sequence
from typing import Any

from trainpath.cli.answering import Report, table
from trainpath.engine.formats.maps import MapChange, MapReport

_MOST_ROWS = 200


def with_map(summary: Report, reports: Sequence[MapReport]) -> Report:
    """Add to a timetable's summary the account of its map, if it has one."""
    data, lines = summary
    for report in reports:
        data, lines = data | {"map": _data(report)}, [*lines, *_lines(report)]
    return data, lines


def _data(report: MapReport) -> dict[str, Any]:
    return {
        "file": report.name,
        "stations_matched": report.stations_matched,
        "sections_matched": report.sections_matched,
        "changes": [change._asdict() for change in report.changes],
        "unmatched": [miss._asdict() for miss in report.misses],
    }


def _lines(report: MapReport) -> list[str]:
    taken = [[c.place, c.what, f"{c.before} → {c.after}"] for c in report.taken]
    outranked = [[c.place, c.what, _verdict(c)] for c in report.outranked]
    lines = []
    for heading, rows in (
        ("Taken from the map", taken),
        ("Where the map is outranked", outranked),
        ("Not on the map", [[miss.place, miss.why] for miss in report.misses]),
    ):
        if rows:
            lines += ["", f"{heading} ({len(rows):,}):", *table(rows[:_MOST_ROWS])]
        if len(rows) > _MOST_ROWS:
            lines.append(f"  and {len(rows) - _MOST_ROWS:,} more, which --json lists")
    return lines


def _verdict(change: MapChange) -> str:
    return f"{change.after}, and on the map {change.on_map}: {change.why}"
