"""Where a service day lies in world time."""

import datetime
from zoneinfo import ZoneInfo


def find_zone(name: str | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        return None


def day_start_s(date: datetime.date, zone: datetime.tzinfo) -> int:
    """POSIX time. GTFS counts from 12 h before noon, which is not midnight when clocks change."""
    return int(datetime.datetime.combine(date, datetime.time(12), zone).timestamp()) - 12 * 3600
