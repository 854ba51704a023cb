"""The trains as the file lists them, with their linked repeats and the hints at their category."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from trainpath.engine.formats import limits
from trainpath.engine.formats.fpl.stations import FplNetwork, FplStation
from trainpath.engine.formats.grouping import grouped
from trainpath.engine.formats.inference import RawCall
from trainpath.engine.formats.inference.categories import kind_named
from trainpath.engine.formats.markup import Element
from trainpath.engine.formats.options import Progress, reported
from trainpath.engine.formats.service_days import week_of
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import DAY_S
from trainpath.engine.model.errors import faults_at

_LAST_NUMBER = re.compile(r"(?<!\d)\d{1,12}(?=\D*$)")
_UNTOUCHED = ("", "schwarz", "black", "#000000")


@dataclass(frozen=True, kw_only=True)
class FplTrain:
    key: str  # as transitions name it: its id, or for a repeat `id;link;count`
    name: str
    comment: str
    colour: str
    week: str
    calls: tuple[RawCall, ...]  # one with a single time is a pass, as yet
    offset_s: int = 0
    # For a repeat: the key of its original, and how long after that it runs.
    repeats: tuple[str, int] | None = None
    copies_transitions: bool = False


def read_workings(root: Element, layout: FplNetwork, progress: Progress) -> list[FplTrain]:
    """Read the trains of all weekdays, with their linked repeats unrolled."""
    elements = [e for e in root.first("trains").children if e.name in ("ti", "ta", "tr")]
    limits.require_at_most(len(elements), limits.TRAINS, "trains")
    workings: dict[Element, FplTrain] = {}
    by_direction = grouped((element.name, element) for element in elements)
    for position, element in enumerate(reported(elements, progress, "Reading the trains", 500)):
        workings[element] = _working(element, position, layout)
    linked = sum(abs(link.whole("tlc") or 0) for e in elements for link in e.all("tl"))
    limits.require_at_most(linked, limits.TRAINS, "trains")
    unlisted = []
    for element in elements:
        if element.flag("islink"):
            continue
        for repeat, listed in _repeats(element, workings[element], by_direction[element.name]):
            if listed is None:
                unlisted.append(repeat)
            elif workings[listed].calls:
                workings[listed] = replace(
                    repeat, name=workings[listed].name, calls=workings[listed].calls, offset_s=0
                )
            else:
                workings[listed] = repeat
    return [*workings.values(), *unlisted]


def _working(train: Element, position: int, layout: FplNetwork) -> FplTrain:
    name = train.get("name") or f"Train {position + 1}"
    with faults_at(f"Train {quoted(name)}"):
        calls = _calls(train, layout)
    return FplTrain(
        # A repeat carries its original's id.
        key="" if train.flag("islink") else train.get("id"),
        name=name,
        comment=train.get("cm"),
        colour=train.get("cl").lower(),
        week=week_of(train, "d"),
        calls=calls,
    )


def _calls(train: Element, layout: FplNetwork) -> tuple[RawCall, ...]:
    rows = train.all("t")
    if not rows:
        return ()
    if layout.is_network:
        calls = [_call(row, _place_of(row, layout), "") for row in rows]
    elif len(rows) != len(layout.places):
        raise train.fault(f"it has {len(rows)} rows of times for {len(layout.places)} stations.")
    else:
        forward = train.name != "ta"
        calls = [
            _call(row, place, place.usual_track(forward))
            for row, place in zip(rows, layout.places, strict=True)
        ][:: 1 if forward else -1]
    timed = [k for k, call in enumerate(calls) if call.times_s]
    for position in timed[:1] + timed[-1:]:
        calls[position] = calls[position]._replace(stop=True)
    return tuple(calls[timed[0] : timed[-1] + 1]) if timed else ()


def _place_of(row: Element, layout: FplNetwork) -> FplStation:
    if (place := layout.by_key.get(row.required("fpl-id"))) is None:
        raise row.not_a("fpl-id", "the id of a station")
    return place


def _call(row: Element, place: FplStation, usual_track: str) -> RawCall:
    arrival_s, departure_s = row.clock_s("a"), row.clock_s("d")
    timed = arrival_s is not None or departure_s is not None
    dwells = arrival_s is not None and arrival_s != departure_s
    return RawCall(
        place.id,
        arrival_s,
        departure_s,
        stop=dwells or (timed and (place.on_request or row.flag("fpl-rq"))),
        track=place.tracks.get(row.get("at", "dt") or (usual_track if timed else "")),
    )


def _repeats(
    train: Element, original: FplTrain, same_way: list[Element]
) -> Iterator[tuple[FplTrain, Element | None]]:
    """Each repeat, with the element in which the file spells it out, if it does."""
    for number, link in enumerate(train.all("tl")):
        places = [link.whole("tli", part) for part in link.get("tli").split(";")]
        scheme = link.get("tln").split(";")
        first_s, step_s = _span_s(link, "tlo"), _span_s(link, "tld")
        for count in range(link.whole("tlc") or 0):
            later_s = first_s + (count + 1) * step_s
            start_s = original.calls[0].departure_s or 0 if original.calls else 0
            repeat = replace(
                original,
                key=f"{original.key};{number};{count}",
                name=_repeat_name(scheme, count) or f"{original.name} ({count + 2})",
                offset_s=(start_s + later_s) % DAY_S - start_s,
                repeats=(original.key, later_s),
                copies_transitions=link.flag("tlt"),
            )
            place = places[count] if count < len(places) else None
            listed = same_way[place] if place is not None and 0 <= place < len(same_way) else None
            yield repeat, listed if listed is not None and listed.flag("islink") else None


def _span_s(link: Element, key: str) -> int:
    """Minutes in older files, and a time in those that know seconds."""
    return (link.clock_s(key) or 0) if ":" in link.get(key) else 60 * (link.whole(key) or 0)


def _repeat_name(scheme: list[str], count: int) -> str:
    """`Auto;RB 101;2` counts on from a name, and any other scheme lists the names."""
    if scheme[0] != "Auto":
        return scheme[count + 1] if count + 1 < len(scheme) else ""
    if len(scheme) != 3 or not re.fullmatch(r"-?\d{1,9}", scheme[2]):
        return ""
    step = (count + 1) * int(scheme[2])
    return _LAST_NUMBER.sub(lambda n: str(int(n[0]) + step).zfill(len(n[0])), scheme[1][:200])


def categories_and_services(workings: Sequence[FplTrain]) -> list[tuple[str | None, str]]:
    """Tell each train's category, and the service whose guess it shares, by words and colours."""
    kinds = [kind_named(working.comment, working.name) for working in workings]
    by_colour: dict[str, Counter[str | None]] = defaultdict(Counter)
    for working, kind in zip(workings, kinds, strict=True):
        by_colour[working.colour][kind] += 1
    marks_freight = "freight" in kinds
    hints = []
    for position, (working, kind) in enumerate(zip(workings, kinds, strict=True)):
        if len(by_colour) > 1 and working.colour not in _UNTOUCHED:
            hints.append((kind or by_colour[working.colour].most_common(1)[0][0], working.colour))
        else:
            # Where freight trains are marked, a slow train without stops is not one.
            hints.append((kind, str(position) if marks_freight else ""))
    return hints
