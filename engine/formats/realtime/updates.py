"""Marking a file's trip updates in a timetable, and saying what could not be marked."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from trainpath.engine.formats.realtime.matching import Match, Matcher
from trainpath.engine.formats.realtime.message import Message, TripUpdate, read_message
from trainpath.engine.formats.realtime.predictions import (
    TOLERANCE_S,
    marks,
    outruns,
    predicted_delays_s,
    stated_delays_s,
)
from trainpath.engine.formats.service_days import find_zone
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.formats.wording import remark, some_of
from trainpath.engine.model import DAY_S, Delay, InputError, Timetable, format_time
from trainpath.engine.model.clock import TIME_LIMIT_S
from trainpath.engine.model.names import counted

_HEADING = "Trip updates: "
_CANCELLED = "{} cancelled, but left in the timetable: {}."
_ADDED = "{} added or rerouted, which the timetable does not show: {}."
_UNMATCHED = "{} not found among the timetable's trains: {}."
_SKIPPING = "{} skipping a stop, which the timetable keeps: {}."
_EARLY = "{} running early somewhere, which is taken as on time: {}."
_HOPEFUL = "{} predicted to make up minutes more than the forecast allows: {}."
_STRAY = "{} with an update for a stop that is not on the way: {}."
_FAR_OFF = "{} left out for being more than a day off the timetable: {}."


def with_updates(timetable: Timetable, path: str | os.PathLike[str]) -> Timetable:
    """A copy with the file's delays marked and its time as now.

    They replace the earlier delays of the trains that the file names; others stay.
    """
    with errors_under(path):
        return with_message(timetable, read_message(Source.open(Path(path))))


def with_message(timetable: Timetable, message: Message) -> Timetable:
    """Mark the delays of trip updates that have been read, and note what could not be marked."""
    matcher = _matcher(timetable)
    now_s = None if message.time_s is None else message.time_s - matcher.origin_s
    from_s, until_s = timetable.known_s or (-TIME_LIMIT_S, TIME_LIMIT_S)
    if now_s is not None and not from_s <= now_s <= until_s:
        day = message._replace(trips=()).service_day(matcher.zone)
        raise InputError(
            f"The updates were issued on {day}, and the timetable is for {timetable.date}. "
            "Open the feed for their date."
        )
    remarks: dict[str, list[str]] = defaultdict(list)
    delays: dict[str, tuple[Delay, ...]] = {}
    for update in message.trips:
        if update.relationship in ("ADDED", "NEW", "DUPLICATED", "REPLACEMENT"):
            remarks[_ADDED].append(update.label)
        elif (match := matcher.train(update, now_s)) is None:
            remarks[_UNMATCHED].append(update.label)
        else:
            delays[match.train.id], found = _delays(timetable, matcher, match, update, now_s)
            for text in found:
                remarks[text].append(match.train.name)
    if _UNMATCHED in remarks and not delays:
        raise InputError(
            f"None of its trips is a train of this timetable: {some_of(remarks[_UNMATCHED])}. "
            "Open the feed, the routes and the date that it belongs to."
        )
    marked = [delay for found in delays.values() for delay in found]
    moment = "" if now_s is None else f" at {format_time(now_s)}"
    notes = (
        f"{counted(len(delays), 'train')} reported{moment}, {sum(map(bool, delays.values())):,} "
        f"of them a minute or more late, marked as {counted(len(marked), 'delay')}.",
        *(note for text, names in remarks.items() for note in remark(text, "trip", names)),
    )
    return replace(
        timetable,
        delays=(*(delay for delay in timetable.delays if delay.train not in delays), *marked),
        now_s=timetable.now_s if now_s is None else now_s,
        notes=(
            *(note for note in timetable.notes if not note.startswith(_HEADING)),
            *(_HEADING + note for note in notes),
        ),
    )


def _matcher(timetable: Timetable) -> Matcher:
    if timetable.feed is None or timetable.date is None:
        raise InputError(
            "Trip updates fit only a timetable that was read from GTFS, and this one was not. "
            "Open the feed that they belong to."
        )
    zone = find_zone(timetable.feed.time_zone)
    if zone is None:
        raise InputError(
            "Its times cannot be placed, since the feed names no known time zone. "
            "Set agency_timezone in the feed's agency.txt."
        )
    return Matcher(timetable, timetable.feed, timetable.date, zone)


def _delays(
    timetable: Timetable, matcher: Matcher, match: Match, update: TripUpdate, now_s: int | None
) -> tuple[tuple[Delay, ...], list[str]]:
    """The train's marks, and the remarks that apply to it."""
    if update.relationship in ("CANCELED", "DELETED"):
        return (), [_CANCELLED]
    train, placed = match.train, list(matcher.calls(match, update.stops))
    stops = {position: stop for position, stop in placed if position is not None}
    stated_s = stated_delays_s(train, stops, matcher.origin_s)
    delays_s = predicted_delays_s(train, stated_s, update.delay_s, now_s)
    if any(abs(delay_s) > DAY_S for delay_s in delays_s.values()):
        return (), [_FAR_OFF]
    # To arrive early for a stop is usual, and changes nothing.
    early = any(
        delay_s <= -TOLERANCE_S
        for event, delay_s in delays_s.items()
        if event % 2 or event == 2 * len(train.calls) - 2
    )
    remarks = {
        _SKIPPING: any(stop.relationship == "SKIPPED" for stop in stops.values()),
        _EARLY: early,
        _HOPEFUL: outruns(timetable, train, delays_s),
        _STRAY: any(position is None for position, _ in placed),
    }
    return tuple(marks(timetable, train, delays_s)), [text for text, so in remarks.items() if so]
