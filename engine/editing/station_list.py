"""Reading a list of stations as people type or paste it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from trainpath.engine.model import InputError, fold

KM_PER_MILE = 1.609344
MOST_STATIONS = 2000

_WIDE = str.maketrans("０１２３４５６７８９．，；、\u3000\u00a0−", "0123456789.,;,  -")
_NUMBER = r"-?\d{1,9}(?:\.\d+)?"
_BARE = re.compile(_NUMBER)
_TRACKS = re.compile(r"(?<!\S)(\d{1,9}) ?(?:tracks?|gleise?|voies?|股道)(?!\w)", re.I)
_HALT = re.compile(r"[(\[]halt[)\]]", re.I)
# Each gives a distance in km.
_DISTANCES = (
    (r"(?:km ?|k)?(\d+)\+(\d{3})", lambda a, b: float(a) + float(b) / 1000),
    (r"(\d+) ?mi? ?(\d+) ?ch", lambda a, b: (float(a) + float(b) / 80) * KM_PER_MILE),
    (rf"(?:km|pk) ?({_NUMBER})", float),
    (rf"({_NUMBER}) ?(?:km|公里)", float),
    (rf"(?:mp|mile) ?({_NUMBER})", lambda a: float(a) * KM_PER_MILE),
    (rf"({_NUMBER}) ?(?:mi|miles?)", lambda a: float(a) * KM_PER_MILE),
)
_HEADINGS = {
    "name": "station stations name stop place bahnhof gare 车站 站名 駅 駅名",
    "km": "km kilometre kilometres kilometer distance position 里程 公里 キロ 営業キロ",
    "miles": "mi mile miles mileage milepost",
    "tracks": "tracks track gleise voies 股道数",
}


class ListedStation(NamedTuple):
    line: int  # of the text, from 1
    name: str
    km: float | None
    tracks: int | None
    halt: bool = False  # it has no loop


@dataclass
class _TypedStation:
    line: int
    cells: list[str]  # or words, if nothing but spaces parts them
    parted: bool
    km: float | None = None
    tracks: int | None = None
    halt: bool = False
    figures: list[str] = field(default_factory=list)


def read_stations(text: str, *, miles: bool = False) -> list[ListedStation]:
    """Read a typed list: a station a line, with its distance and then its tracks.

    A distance without a unit is in km, unless `miles` or a heading says otherwise.
    """
    lines = [
        (number, line.strip(" "))
        for number, line in enumerate(text.translate(_WIDE).lstrip("\ufeff").splitlines(), 1)
        if line.strip() and not line.lstrip().startswith("#")
    ]
    if len(lines) == 1:
        lines = [(lines[0][0], entry) for entry in _entries(lines[0][1])]
    if len(lines) > MOST_STATIONS:
        raise InputError(f"A line can have {MOST_STATIONS} stations, and this has {len(lines)}.")
    columns = _columns(lines[0][1]) if lines else []
    lines = lines[bool(columns) :]
    # A comma between digits is a decimal one, unless the list is plainly comma-separated.
    commas = all(re.search(r"[^\d\s],[\d,-]|\d,[^\d\s]", line) for _, line in lines)
    rows = [_row(number, line, commas) for number, line in lines]
    _take_figures(rows)
    per_unit_km = KM_PER_MILE if "miles" in columns or (miles and "km" not in columns) else 1.0
    order = [kind for kind in columns if kind != "name"] or ["km", "tracks"]
    return [_station(row, order, per_unit_km) for row in rows]


def _entries(line: str) -> list[str]:
    """The stations of a list that is all on one line. Figures go with the name before them."""
    entries: list[str] = []
    parts = re.split(r"→|->|>|;|\t|,(?!\d)|(?<!\d),|\s[-–—]\s", line)
    for part in filter(None, map(str.strip, parts)):
        if entries and (_TRACKS.fullmatch(part) or re.fullmatch(r"[-\d., ]+(km|mi|miles)?", part)):
            entries[-1] += f"; {part}"
        else:
            entries.append(part)
    return entries


def _columns(line: str) -> list[str]:
    """What a line of headings names, or nothing if it is a station."""
    words = re.findall(r"\w+", fold(line))
    kinds = [
        next((k for k, known in _HEADINGS.items() if w in fold(known).split()), "") for w in words
    ]
    if not all(kinds) or "name" not in kinds:
        return []
    return list(dict.fromkeys(k for k in kinds if k != "km" or "miles" not in kinds))


def _row(number: int, line: str, commas: bool) -> _TypedStation:
    line = re.sub(r"^(?:[-*•]|\d{1,4}[.)])\s+(?=\D)", "", line)
    line, halts = _HALT.subn("", line)
    line = re.sub(r"[(\[]([^()\[\]]*\d[^()\[\]]*)[)\]]", r"; \1;", line)
    line = re.sub(r"(?:\s[-–—@=]|:)\s+(?=-?\d|km|mp)", "; ", line, flags=re.I)
    line = line if commas else re.sub(r"(?<=\d),(?=\d)", ".", line)
    # A comma between words belongs to the name.
    line = re.sub(r"(?<=\d) *,|,(?= *(?:[-\d,]|km\b|mp\b|$))|[;|\t]", " \t ", line, flags=re.I)
    row = _TypedStation(number, [], "\t" in line, halt=bool(halts))
    if found := _TRACKS.search(line):
        row.tracks, line = int(found[1]), line.replace(found[0], "", 1)
    for pattern, to_km in _DISTANCES:
        if found := re.search(rf"(?<!\S){pattern}(?![^\s,])", line, re.I):
            if not re.search(r"[^\W\d]", rest := line[: found.start()] + line[found.end() :]):
                continue  # such as a station called Mile 12
            row.km, line = to_km(*found.groups()), rest
            break
    cells = line.split("\t") if row.parted else line.split()
    row.cells = [" ".join(cell.split()).strip('"') for cell in cells]
    return row


def _take_figures(rows: list[_TypedStation]) -> None:
    """Part the figures from the names. "Terminal 2" keeps its 2 if few others end in a figure."""
    for row in rows:
        if row.parted:
            named = next((k for k, c in enumerate(row.cells) if c and not _BARE.fullmatch(c)), None)
            name = "" if named is None else row.cells.pop(named)
            row.figures = [cell for cell in row.cells if cell or row.km is None]
            row.cells = name.split()

    def usual(end: int) -> bool:
        return 2 * sum(bool(r.cells and _BARE.fullmatch(r.cells[end])) for r in rows) >= len(rows)

    leading, trailing = usual(0), usual(-1)
    measured = 2 * sum(row.km is not None or any(row.figures) for row in rows) >= len(rows)
    for row in rows:
        words = row.cells
        room = (row.km is None) + (row.tracks is None) - sum(map(bool, row.figures))
        unmeasured = row.km is None and not any(row.figures)
        before: list[str] = []
        if leading and room > 0 and row.km is None and words[1:] and _BARE.fullmatch(words[0]):
            before.append(words.pop(0))
        after: list[str] = []
        while len(before + after) < room and words[1:] and _BARE.fullmatch(words[-1]):
            whole = words[-1].isdigit()
            if whole and not trailing and not (measured and unmeasured and not after):
                break
            after.insert(0, words.pop())
            if not whole:
                break
        if before or after:
            row.figures = [*before, *after, *filter(None, row.figures)]


def _station(row: _TypedStation, order: list[str], per_unit_km: float) -> ListedStation:
    name = " ".join(row.cells)
    if not name or _BARE.fullmatch(name):
        raise InputError(f"Line {row.line}: the station has no name.")
    km, tracks, figures = row.km, row.tracks, list(row.figures)
    for kind in order:
        if (tracks if kind == "tracks" else km) is not None or not figures:
            continue
        if not (figure := figures.pop(0)):
            continue
        if kind == "tracks":
            if not figure.isdecimal() or len(figure) > 9:
                raise InputError(f"Line {row.line}, {name}: '{figure}' is not a number of tracks.")
            tracks = int(figure)
        elif _BARE.fullmatch(figure):
            km = float(figure) * per_unit_km
        else:
            raise InputError(f"Line {row.line}, {name}: '{figure}' is not a distance.")
    if surplus := next(filter(None, figures), None):
        raise InputError(
            f"Line {row.line}, {name}: '{surplus}' is one too many. "
            "Give the name, the distance and the tracks."
        )
    return ListedStation(row.line, name, km, tracks, row.halt)
