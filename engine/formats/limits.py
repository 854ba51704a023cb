"""How much a file may hold. All are far above real use; past them a refusal beats a hang."""

from trainpath.engine.model import InputError

FILE_BYTES = 1_000_000_000  # a file that is read whole
UNPACKED_BYTES = 8_000_000_000  # one table of a feed, which is read row by row
STATIONS = 50_000
TRAINS = 200_000
CALLS = 10_000_000
CLOSE_PAIRS = 2_000_000  # of trains within a headway on one section: each may be a conflict
CALENDAR_DAYS = 3660  # of one service


def require_at_most(count: int, limit: int, what: str) -> None:
    """Refuse a file that holds more of something than is read."""
    if count > limit:
        raise InputError(f"It holds more than {limit:,} {what}, which is the most that is read.")
