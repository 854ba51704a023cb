"""The .trc text of ETRC, which qETRC and pyETRC also read and write."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.qetrc.diagram import (
    FARTHEST_KM,
    Diagram,
    LineStation,
    ListedCall,
    ListedTrain,
    Railway,
    Window,
)
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.text import decode_text, guess_note
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError, parse_time
from trainpath.engine.model.errors import faults_at

_RAILWAY, _TRAIN, _COLOURS = "***Circuit***", "===Train===", "---Color---"
_HEADING = re.compile(r"([*=.-])\1\1[A-Za-z]+\1{3}")
_ROUTING = re.compile(r"(.+)_(\d{1,9})")
_COLOUR = re.compile(r"(.+),(\d{1,3}),(\d{1,3}),(\d{1,3})")

_Line = tuple[int, str]


def recognises(source: Source) -> bool:
    """Whether it is a diagram in ETRC's text."""
    return source.opening.startswith(_RAILWAY)


def parse(source: Source, progress: Progress) -> Diagram:
    """Read the railways, trains and routings of a text diagram."""
    diagram = Diagram()
    routings: dict[str, list[tuple[int, str]]] = defaultdict(list)
    colours = {}
    for heading, number, lines in _blocks(_decoded(source.read(), diagram.notes)):
        progress("Reading the trains")
        if heading == _RAILWAY:
            diagram.railways.append(_railway(lines))
        elif heading == _TRAIN:
            if len(lines) < 3:
                raise InputError(f"Line {number}: the train lacks its number, origin or end.")
            train, routing = _train(lines)
            diagram.trains.append(train)
            if match := _ROUTING.fullmatch(routing):
                routings[match[1]].append((int(match[2]), train.number))
        elif heading == _COLOURS:
            for match in filter(None, (_COLOUR.fullmatch(text) for _, text in lines)):
                colours[match[1]] = "#" + "".join(f"{int(part):02x}" for part in match.groups()[1:])
    for train in diagram.trains:
        train.colour = colours.get(train.number, "")
    diagram.routings = [[number for _, number in sorted(order)] for order in routings.values()]
    return diagram


def _decoded(data: bytes, notes: list[str]) -> str:
    """ETRC saves in the code page of the computer, which is nearly always the Chinese one."""
    text, guessed = decode_text(data)
    if guessed:
        with suppress(UnicodeDecodeError):
            text, guessed = data.decode("gb18030"), "gb18030"
        notes.append(guess_note("The file", guessed))
    return text


def _blocks(text: str) -> list[tuple[str, int, list[_Line]]]:
    blocks: list[tuple[str, int, list[_Line]]] = []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if _HEADING.fullmatch(line):
            blocks.append((line, number, []))
        elif blocks:
            blocks[-1][2].append((number, line))
    return blocks


@contextmanager
def _cells(line: _Line, least: int, what: str) -> Iterator[list[str]]:
    """The cells of a line, padded with empty ones. A fault inside is reported at that line."""
    number, text = line
    cells = [cell.strip() for cell in text.split(",")]
    with faults_at(f"Line {number}"):
        if len(cells) < least:
            raise InputError(f"{quoted(text)} is not {what}.")
        yield cells + [""] * 10


def _railway(lines: list[_Line]) -> Railway:
    """Its name, its length, then a line for each station."""
    railway = Railway(name=lines[0][1] if lines else "")
    for line in (line for line in lines[2:] if line[1]):
        with _cells(line, 2, "a station with its km") as cells:
            name, window = cells[0], cells[9]
            if window and railway.places:
                begin, _, end = window.partition("-")
                before, span_s = railway.places[-1].name, (parse_time(begin), parse_time(end))
                railway.windows.append(Window("maintenance", before, name, *span_s))
                railway.windows.append(Window("maintenance", name, before, *span_s))
            railway.places.append(
                LineStation(name, _km(cells[1]), single_before=cells[5] == "false")
            )
    return railway


def _km(text: str) -> float:
    if not re.fullmatch(r"-?\d+(\.\d*)?", text) or abs(float(text)) > FARTHEST_KM:
        raise InputError(f"{quoted(text)} is not a distance in km.")
    return float(text)


def _train(lines: list[_Line]) -> tuple[ListedTrain, str]:
    """The train, and its place in a routing, such as `Name_2`."""
    with _cells(lines[0], 2, "the numbers of a train") as cells:
        number, routing = next(filter(None, cells[1:4]), ""), cells[4]
    train = ListedTrain(number=number, origin=lines[1][1], destination=lines[2][1])
    for line in (line for line in lines[3:] if line[1]):
        with _cells(line, 3, "a station with its arrival and departure") as cells:
            arrival_s, departure_s = (parse_time(cell) if cell else None for cell in cells[1:3])
            track = "" if cells[5] in ("0", "NA") else cells[5]
            # The commercial flag is true by default, even at a pass, so it shows no stop.
            train.rows.append(ListedCall(cells[0], arrival_s, departure_s, track=track))
    return train, routing
