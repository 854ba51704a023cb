"""Marks and broken connections in railway words."""

from trainpath.engine.model import Delay, Link, Order, SlowTrain, Timetable, format_duration
from trainpath.engine.model.line_tracks import heading_for
from trainpath.gui.document.marks import Mark, Works
from trainpath.gui.wording import clock, counted

_DELAYS = {
    "departure": "{train} leaves {station} {time} late",
    "arrival": "{train} reaches {station} {time} late",
    "entry": "{train} enters at {station} {time} late",
    "stop": "{train} stops {time} longer at {station}",
}


def sentence(timetable: Timetable, mark: Mark) -> str:
    """A mark in full, for a list or the name of an undo step."""
    place_name = timetable.network.place_name
    if isinstance(mark, Works):
        hours = f"{clock(mark.from_s)} to {clock(mark.until_s)}"
        ends = place_name(mark.route[0], mark.route[-1])
        return f"{ends}: {state_of_line(timetable, mark)}, {hours}"
    train = timetable.train(mark.train)
    station = place_name(train.route[mark.call])
    if isinstance(mark, Delay):
        time = format_duration(mark.delay_s)
        return _DELAYS[mark.kind].format(train=train.name, station=station, time=time)
    if isinstance(mark, SlowTrain):
        end = place_name(train.route[mark.until_call or -1])
        return f"{train.name} runs at {mark.speed_kmh:g} km/h from {station} to {end}"
    return f"{train.name} at {station}: {caption(timetable, mark)}"


def caption(timetable: Timetable, mark: Delay | SlowTrain | Order) -> str:
    """The few words beside a mark on the diagram."""
    if isinstance(mark, Delay):
        kind = "" if mark.kind == "departure" else f"{mark.kind} "
        return f"{kind}+{format_duration(mark.delay_s)}"
    if isinstance(mark, SlowTrain):
        return f"{mark.speed_kmh:g} km/h"
    parts = (
        mark.wait_for is not None and f"wait for {timetable.train(mark.wait_for).name}",
        mark.until_s is not None and f"hold until {clock(mark.until_s)}",
        mark.track is not None and f"use track {mark.track}",
    )
    return ", ".join(part for part in parts if part)


def noun(mark: Mark) -> str:
    """What kind of thing a mark is, in a word or two."""
    if isinstance(mark, Works):
        return "closure" if mark.speed_kmh is None else "speed restriction"
    return {Delay: "delay", SlowTrain: "slow train", Order: "order"}[type(mark)]


def missed(timetable: Timetable, link: Link) -> str:
    """A broken connection: its trains, its station and its passengers."""
    feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
    station = timetable.network.place_name(feeder.route[link.from_call])
    return f"{feeder.name} to {onward.name} at {station}, {counted(link.passengers, 'passenger')}"


def state_of_line(timetable: Timetable, works: Works) -> str:
    """Which track is closed, or down to what speed."""
    what = "closed" if works.speed_kmh is None else f"{works.speed_kmh:g} km/h"
    return _track(timetable, works) + what


def _track(timetable: Timetable, works: Works) -> str:
    if isinstance(works.track, str):
        end = works.route[-1 if works.track == "forward" else 0]
        return f"track to {timetable.network.place_name(end)} "
    if works.track is None:
        return ""
    heading = heading_for(timetable.network, works.route, works.track)
    towards = "" if heading is None else f" to {timetable.network.place_name(heading)}"
    return f"track {works.track}{towards} "
