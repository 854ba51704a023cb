"""Phrases that the panels and the pointer's tag share."""

import re
from functools import lru_cache

from trainpath.engine.cost import Cost
from trainpath.engine.model import DAY_S, Link, Timetable, Train, fold, format_duration, format_time
from trainpath.engine.model.names import counted as counted

GETTING_READY = "Getting the search ready. The very first time, this can take two minutes."

folded = lru_cache(maxsize=65536)(fold)  # for the names that a filter reads at every key


@lru_cache(maxsize=65536)
def natural_order(name: str) -> str:
    """The key by which names are sorted, so that train 9 comes before train 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), folded(name))


def clock(time_s: int) -> str:
    """A time of day, with seconds only if there are any."""
    return format_time(time_s, seconds=bool(time_s % 60))


def minute(time_s: int) -> str:
    """A time of day, without its seconds."""
    return format_time(time_s, seconds=False)


def money(amount: float, timetable: Timetable) -> str:
    """A whole amount in the timetable's currency."""
    return f"{amount:z,.0f} {timetable.prices.currency}"


def decimal(number: float, places: int = 6) -> str:
    """A figure for a cell, without trailing zeros."""
    return f"{number:z.{places}f}".rstrip("0").rstrip(".")


def knock_on(late: int, broken: int) -> str:
    """What a disturbance does to other trains and their connections."""
    text = f"{counted(late, 'train')} late" if late else "No train late"
    return f"{text}, {counted(broken, 'connection')} broken" if broken else text


def journey(train: Train) -> str:
    """A train's journey time, as long as the two minutes shown make it look."""
    return format_duration(60 * (train.arrival_s // 60 - train.departure_s // 60))


def run_times(train: Train) -> str:
    """When a train leaves and arrives, and how long it takes."""
    leaves, arrives = minute(train.departure_s), minute(train.arrival_s)
    return f"Leaves {leaves}, arrives {arrives} ({journey(train)})"


def turnround_rows(timetable: Timetable, link: Link) -> list[str]:
    """The lines that describe a turnround beside the pointer."""
    arriving, leaving = timetable.train(link.from_train), timetable.train(link.to_train)
    call = arriving.calls[link.from_call]
    until_s = leaving.calls[link.to_call].departure_s + link.days_later * DAY_S
    place = timetable.network.place_name(call.station)
    return [
        f"{arriving.name} turns round as {leaving.name}" + " · guessed" * link.guessed,
        f"{place}: {clock(call.arrival_s)} to {clock(until_s)}, "
        f"at least {format_duration(link.min_s)}",
        "The stock is stabled in a siding" if link.stabled else "The stock holds its track",
    ]


def signed(duration_s: int) -> str:
    """A shift or a buffer, with its sign even if that is a plus."""
    return "+" * (duration_s >= 0) + format_duration(duration_s)


def cost_parts(cost: Cost, *, all_parts: bool) -> list[tuple[str, str]]:
    """What a path costs, line by line. Without `all_parts`, connections only if it breaks any."""
    parts = (
        ("Energy for running", cost.own.running),
        ("Energy for starts", cost.own.starts),
        ("Stock and crew", cost.own.time),
        ("Late or off the wanted time", cost.own.lateness),
        ("Other trains", cost.others),
        *[("Broken connections", cost.connections)] * bool(all_parts or cost.connections),
        ("Thin buffers", cost.buffers),
    )
    return [(text, f"{amount:z,.2f}") for text, amount in parts]
