"""Commands that search for a path."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.common import Date, File, Headway, Json, LineTracks, answer, flag, read, status
from trainpath.engine import Delay, InputError, Options, Proposal, Request, Stop, Timetable, Train
from trainpath.engine.formats import require_writable
from trainpath.engine.insertion import METHODS
from trainpath.engine.model.clock import parse_time, parse_window, within_window_s
from trainpath.engine.model.errors import require_range


def _option(name: str, metavar: str, help_text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help_text)


NoYield = Annotated[bool, typer.Option("--no-yield", help="Leave every other train as it is.")]
Untouchable = Annotated[
    list[str] | None,
    _option("--untouchable", "TRAIN", "A train that may not be moved; repeatable."),
]
Method = Annotated[str, _option("--method", "|".join(METHODS), "How to search.")]
Seed = Annotated[int, _option("--seed", "N", "Fixes the search's random choices.")]
TimeLimit = Annotated[float, _option("--time-limit", "S", "The longest to search, in seconds.")]
Iterations = Annotated[int | None, _option("--iterations", "N", "The most candidates to try.")]
Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="OUT", help="Save the new timetable here.")
]


def insert(
    file: File,
    origin: Annotated[str, _option("--from", "STATION", "Where the train starts.")],
    destination: Annotated[str, _option("--to", "STATION", "Where it ends.")],
    depart: Annotated[str | None, _option("--depart", "HH:MM-HH:MM", "When it may leave.")] = None,
    arrive: Annotated[
        str | None, _option("--arrive", "HH:MM-HH:MM", "Or when it may arrive.")
    ] = None,
    wanted: Annotated[
        str | None, _option("--wanted", "HH:MM", "The best time in that window.")
    ] = None,
    via: Annotated[list[str] | None, _option("--via", "STATION", "On its way; repeatable.")] = None,
    stops: Annotated[
        list[str] | None,
        _option("--stop", "STATION[=MINUTES]", "A stop, 1 min if not said; repeatable."),
    ] = None,
    category: Annotated[
        str,
        _option(
            "--type", "TYPE", "freight, regional, intercity, light-engine, or one of the file's."
        ),
    ] = "freight",
    mass: Annotated[float | None, _option("--mass", "T", "Its mass in tonnes.")] = None,
    length: Annotated[float | None, _option("--length", "M", "Its length in metres.")] = None,
    top_speed: Annotated[float | None, _option("--top-speed", "KMH", "Its top speed.")] = None,
    name: Annotated[str, _option("--name", "NAME", "Its number or name.")] = "",
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = Options.time_limit_s,
    iterations: Iterations = None,
    output: Output = None,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    as_json: Json = False,
) -> None:
    """Find the cheapest path for one more train. Exits with 1 if there is none."""
    if (depart is None) == (arrive is None):
        raise InputError("Give either --depart or --arrive, such as --depart 09:00-11:00.")
    with flag("--depart" if arrive is None else "--arrive"):
        earliest_s, latest_s = parse_window(depart or arrive or "")
    with flag("--wanted"):
        wanted_s = (
            None if wanted is None else within_window_s(parse_time(wanted), earliest_s, latest_s)
        )
    timetable = read(file, date, headway, line_tracks)

    def station(text: str) -> str:
        return engine.find_station(timetable.network, text).id

    request = Request(
        origin=station(origin),
        destination=station(destination),
        earliest_s=earliest_s,
        latest_s=latest_s,
        wanted_s=wanted_s,
        timed="departure" if arrive is None else "arrival",
        via=tuple(map(station, via or ())),
        stops=tuple(_stop(text, station) for text in stops or ()),
        category=category,
        mass_t=mass,
        length_m=length,
        top_speed_kmh=top_speed,
        name=name,
    )
    options = Options(
        method=method,
        seed=seed,
        time_limit_s=time_limit,
        iterations=iterations,
        allow_yield=not no_yield,
        untouchable=_train_ids(timetable, untouchable),
    )
    _search(lambda live: engine.insert(timetable, request, live), options, output, as_json)


def delay(
    file: File,
    train: Annotated[str, _option("--train", "TRAIN", "The train that is late.")],
    at: Annotated[str, _option("--at", "STATION", "Where it is held.")],
    minutes: Annotated[float, _option("--minutes", "M", "How long after its time it can leave.")],
    visit: Annotated[int, _option("--visit", "N", "Which visit, if it is there twice.")] = 1,
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = Options.time_limit_s,
    iterations: Iterations = None,
    output: Output = None,
    date: Date = None,
    headway: Headway = None,
    line_tracks: LineTracks = None,
    as_json: Json = False,
) -> None:
    """Find the cheapest way on for a delayed train. Exits with 1 if there is none."""
    require_range("--minutes", "the delay", minutes, 0, 1440)
    timetable = read(file, date, headway, line_tracks)
    late = engine.find_train(timetable, train)
    held = Delay(train=late.id, call=_call(timetable, late, at, visit), delay_s=round(minutes * 60))
    options = Options(
        method=method,
        seed=seed,
        time_limit_s=time_limit,
        iterations=iterations,
        allow_yield=not no_yield,
        untouchable=_train_ids(timetable, untouchable),
    )
    _search(lambda live: engine.correct_delay(timetable, held, live), options, output, as_json)


def _stop(text: str, station: Callable[[str], str]) -> Stop:
    name, equals, minutes = text.rpartition("=")
    if not equals:
        return Stop(station=station(text))
    try:
        dwell_s = round(float(minutes) * 60)
    except (ValueError, OverflowError):
        raise InputError(f"--stop: '{minutes}' is not a number of minutes.") from None
    return Stop(station=station(name), dwell_s=dwell_s)


def _train_ids(timetable: Timetable, names: list[str] | None) -> tuple[str, ...]:
    return tuple(engine.find_train(timetable, name).id for name in names or ())


def _call(timetable: Timetable, train: Train, at: str, visit: int) -> int:
    # Among the train's own stations first, where fewer share a name or a prefix.
    on_route = tuple(map(timetable.network.station, dict.fromkeys(train.route)))
    try:
        station = engine.find_station(engine.Network(stations=on_route), at)
    except InputError:
        station = engine.find_station(timetable.network, at)
    visits = [k for k, here in enumerate(train.route) if here == station.id]
    if not visits:
        ends = timetable.network.place_name(train.route[0], train.route[-1])
        raise InputError(f"Train {train.name} ({ends}) does not run through {station.name}.")
    require_range("--visit", f"the visit to {station.name}", visit, 1, len(visits))
    return visits[visit - 1]


def _search(
    solve: Callable[[Options], Proposal], options: Options, output: Path | None, as_json: bool
) -> None:
    if output is not None:
        require_writable(output)
    with status("Getting ready; the first search compiles for a while") as show, _ctrl_c() as catch:

        def progress(best: Proposal) -> None:
            catch.arm()
            if best.cost is not None:
                show(f"Searching: {best.cost.total:,.2f} so far. Ctrl+C takes this path.")

        proposal = solve(replace(options, progress=progress, stop=catch.pressed.is_set))
    data, lines = reports.proposal(proposal)
    if output is not None and proposal.status != "none":
        engine.save(proposal.apply(proposal.base), output)
        data["output"] = str(output)
        lines += ["", f"Wrote {output}."]
    answer(as_json, data, lines, yes=proposal.status != "none")


class _Interrupt:
    """Once armed, Ctrl+C ends the search with its best path, rather than the program."""

    def __init__(self) -> None:
        self.pressed = threading.Event()

    def arm(self) -> None:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, lambda *_: self.pressed.set())


@contextmanager
def _ctrl_c() -> Iterator[_Interrupt]:
    previous = signal.getsignal(signal.SIGINT)
    try:
        yield _Interrupt()
    finally:
        if signal.getsignal(signal.SIGINT) is not previous:
            signal.signal(signal.SIGINT, previous)
