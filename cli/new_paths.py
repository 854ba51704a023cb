"""Commands that find paths for new trains."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.common import File, Json, answer, flag
from trainpath.cli.reading import AS_IT_IS, Reading
from trainpath.cli.running import (
    Iterations,
    Method,
    NoYield,
    Output,
    Seed,
    TimeLimit,
    Untouchable,
    finish,
    option,
    options_for,
    search,
)
from trainpath.engine import InputError, Options, Pin, Request, RollingStock, Timetable
from trainpath.engine.insertion import draft_path
from trainpath.engine.insertion.asking import spelt_out
from trainpath.engine.model.clock import parse_time, parse_window, within_window_s
from trainpath.engine.model.names import find_stock
from trainpath.engine.model.request import parse_stop

Origin = Annotated[str, option("--from", "STATION", "Where the train starts.")]
Destination = Annotated[str, option("--to", "STATION", "Where it ends.")]
Via = Annotated[list[str] | None, option("--via", "STATION", "On its way; repeatable.")]
Stops = Annotated[
    list[str] | None,
    option("--stop", "STATION[=MINUTES]", "A stop, of the usual length if not said; repeatable."),
]
_TYPES = "freight, regional, intercity, light-engine, or the file's own."
Type = Annotated[str, option("--type", "TYPE", _TYPES)]
TypeOrLike = Annotated[str | None, option("--type", "TYPE", f"{_TYPES} Freight, if like no train.")]
Like = Annotated[
    str, option("--like", "TRAIN", "Another like this one: its route, stops, stock and margins.")
]
Stock = Annotated[
    str | None,
    option("--stock", "TRAIN", "Stock of the timetable, or a railtoolkit or TTOBench file."),
]
Mass = Annotated[float | None, option("--mass", "T", "Its mass in tonnes.")]
Length = Annotated[float | None, option("--length", "M", "Its length in metres.")]
TopSpeed = Annotated[float | None, option("--top-speed", "KMH", "Its top speed.")]


def insert(
    file: File,
    origin: Origin = "",
    destination: Destination = "",
    depart: Annotated[str | None, option("--depart", "HH:MM-HH:MM", "When it may leave.")] = None,
    arrive: Annotated[
        str | None, option("--arrive", "HH:MM-HH:MM", "Or when it may arrive.")
    ] = None,
    wanted: Annotated[
        str | None, option("--wanted", "HH:MM", "The best time in that window.")
    ] = None,
    via: Via = None,
    stops: Stops = None,
    pins: Annotated[
        list[str] | None,
        option("--pin", "STATION=HH:MM", "It leaves or passes just then; repeatable."),
    ] = None,
    category: TypeOrLike = None,
    like: Like = "",
    stock: Stock = None,
    mass: Mass = None,
    length: Length = None,
    top_speed: TopSpeed = None,
    name: Annotated[str, option("--name", "NAME", "Its number or name.")] = "",
    others: Annotated[
        bool, typer.Option("--alternatives", help="Also list different paths.")
    ] = False,
    offer: Annotated[
        Path | None, option("--offer", "OUT.pdf", "Write a one-page offer for the applicant.")
    ] = None,
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = Options.time_limit_s,
    iterations: Iterations = None,
    output: Output = None,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Find the cheapest path for one more train. Exits with 1 if there is none."""
    from trainpath.gui.features.paper import export
    from trainpath.gui.features.paper.offers import Offer

    if (depart is None) == (arrive is None):
        raise InputError("Give either --depart or --arrive, such as --depart 09:00-11:00.")
    if offer is not None:
        export.require_offer(offer)
    with flag("--depart" if arrive is None else "--arrive"):
        earliest_s, latest_s = parse_window(depart or arrive or "")
    with flag("--wanted"):
        wanted_s = (
            None if wanted is None else within_window_s(parse_time(wanted), earliest_s, latest_s)
        )
    timetable = reading.read(file)
    request = replace(
        journey(timetable, origin, destination, via, stops, like),
        earliest_s=earliest_s,
        latest_s=latest_s,
        wanted_s=wanted_s,
        timed="departure" if arrive is None else "arrival",
        stock=_stock(timetable, stock),
        mass_t=mass,
        length_m=length,
        top_speed_kmh=top_speed,
        name=name,
    )
    request = spelt_out(timetable, request, category)
    request = replace(request, pins=tuple(_pin(timetable, request, text) for text in pins or ()))
    options = options_for(timetable, no_yield, untouchable, method, seed, time_limit, iterations)
    proposal = search(lambda live: engine.insert(timetable, request, live), options, output)
    data, lines = reports.proposal(proposal)
    if others:
        found = engine.alternatives(timetable, request, options, cheapest=proposal)
        more_data, more_lines = reports.alternatives(found)
        data, lines = data | more_data, lines + more_lines
    if offer is not None and proposal.cost is not None:
        stated = Offer(proposal.apply(timetable), proposal.train.id, proposal.cost)
        export.write_offers([stated], offer)
        data, lines = data | {"offer": str(offer)}, [*lines, "", f"Wrote {offer}."]
    finish(proposal, (data, lines), output, as_json)


def slots(
    file: File,
    origin: Origin = "",
    destination: Destination = "",
    via: Via = None,
    stops: Stops = None,
    category: TypeOrLike = None,
    like: Like = "",
    stock: Stock = None,
    mass: Mass = None,
    length: Length = None,
    top_speed: TopSpeed = None,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Price every departure minute of the day, with all other trains as they are."""
    timetable = reading.read(file)
    request = replace(
        journey(timetable, origin, destination, via, stops, like),
        stock=_stock(timetable, stock),
        mass_t=mass,
        length_m=length,
        top_speed_kmh=top_speed,
    )
    request = spelt_out(timetable, request, category)
    strip = search(lambda _: engine.cost_strip(timetable, request), Options())
    assert strip is not None  # nothing can stop it
    answer(as_json, *reports.slots(strip), yes=any(cost is not None for cost in strip.costs))


def batch(
    file: File,
    table: Annotated[
        Path, typer.Argument(metavar="REQUESTS", help="A CSV table, a request a row.")
    ],
    no_yield: NoYield = False,
    untouchable: Untouchable = None,
    method: Method = "auto",
    seed: Seed = 0,
    time_limit: TimeLimit = 30.0,
    iterations: Iterations = None,
    output: Output = None,
    reading: Reading = AS_IT_IS,
    as_json: Json = False,
) -> None:
    """Insert several requests together. Exits with 1 if any is left without a path."""
    requests = engine.load_requests(table)
    timetable = reading.read(file)
    options = options_for(timetable, no_yield, untouchable, method, seed, time_limit, iterations)
    result = search(lambda live: engine.insert_many(timetable, requests, live), options, output)
    whole = all(outcome.train for outcome in result.outcomes)
    finish(result.proposal, reports.batch(result), output, as_json, whole=whole)


def journey(
    timetable: Timetable,
    origin: str,
    destination: str,
    via: list[str] | None,
    stops: list[str] | None,
    like: str = "",
) -> Request:
    """A request with as yet no times. An end that is left empty is that of the train it is like."""

    def station(text: str) -> str:
        return engine.find_station(timetable.network, text).id

    if not like and not (origin and destination):
        raise InputError("Give --from and --to, or a train to be --like.")
    with flag("--stop"):
        named = [parse_stop(text) for text in stops or ()]
    return Request(
        origin=origin and station(origin),
        destination=destination and station(destination),
        earliest_s=0,
        latest_s=0,
        via=tuple(map(station, via or ())),
        stops=tuple(replace(stop, station=station(stop.station)) for stop in named),
        like=like and engine.find_train(timetable, like).id,
    )


def _stock(timetable: Timetable, text: str | None) -> str | RollingStock | None:
    """The timetable's own names win over files."""
    if text is None or text in timetable.stock_by_id:
        return text
    file = Path(text.partition("#")[0])
    with flag("--stock"):
        if file.suffix.lower() in (".yaml", ".yml", ".json") or os.path.isfile(file):  # noqa: PTH113
            return engine.load_stock(text)
        return find_stock(timetable, text).id


def _pin(timetable: Timetable, request: Request, text: str) -> Pin:
    draft = draft_path(timetable, request)
    with flag("--pin"):
        name, equals, time = text.rpartition("=")
        if not equals:
            raise InputError(f"Write '{text}' as STATION=HH:MM.")
        station, time_s = engine.find_station(timetable.network, name), parse_time(time)
        visits = [k for k, here in enumerate(draft.route) if here == station.id]
        if not visits:
            raise InputError(f"{station.name} is not on the route.")
    # On a run over midnight, 00:10 means the one after it; of two visits, the nearer is meant.
    time_s = within_window_s(time_s, draft.departure_s - 6 * 3600, draft.arrival_s + 12 * 3600)
    return Pin(
        call=min(visits, key=lambda k: abs(draft.calls[k].departure_s - time_s)), time_s=time_s
    )
