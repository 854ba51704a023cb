"""Whose feed it is, in which time zone, and for when."""

import contextlib
import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from trainpath.engine.formats.gtfs.feed import Feed
from trainpath.engine.formats.service_days import find_zone
from trainpath.engine.formats.table import cells
from trainpath.engine.formats.wording import quoted, some_of
from trainpath.engine.model import InputError


class Agency(NamedTuple):
    name: str  # empty if the feed has several
    zone: ZoneInfo | None  # of all its times, wherever the stop lies


def read_agency(feed: Feed) -> Agency:
    """Find the operator's name and the time zone of the feed's times."""
    rows = list(feed.rows("agency.txt", (), ("agency_name", "agency_timezone")))
    names = {cells.name(name) for name, _ in rows}
    zones = list(dict.fromkeys(zone.strip() for _, zone in rows if zone.strip()))
    zone = find_zone(zones[0]) if zones else None
    if zones and zone is None:
        feed.notes.append(f"The time zone {quoted(zones[0])} is not known: every day has 24 hours.")
    elif len(zones) > 1:
        feed.notes.append(
            f"The agencies name several time zones, which GTFS forbids: {some_of(zones)}. "
            "All times are taken to be in the first."
        )
    return Agency(names.pop() if len(names) == 1 else "", zone)


def only_date(feed: Feed) -> datetime.date | None:
    """The date, if the feed vouches for a single one."""
    # Nothing else depends on this table, so a fault in it is no reason to refuse the feed.
    with contextlib.suppress(InputError):
        for start, end in feed.rows("feed_info.txt", ("feed_start_date", "feed_end_date")):
            if start == end:
                return feed.date("feed_start_date", start)
    return None
