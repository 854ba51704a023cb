"""Commands that find paths for new trains."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated

from trainpath import engine
from trainpath.cli import reports
from trainpath.cli.answering import Output, answer, joined, wrote
from trainpath.cli.journeys import JourneyOrLikeOptions
from trainpath.cli.options import File, Json, argument, option, switch
from trainpath.cli.reading import FileReading
from trainpath.cli.searching import PathSearching, TimeLimit, search
from trainpath.engine import InputError, Options, Pin, Request, Timetable
from trainpath.engine.insertion import draft_path
from trainpath.engine.model.clock import parse_time, parse_window, within_window_s
from trainpath.engine.model.errors import faults_at


@dataclass(frozen=True)
class _BatchSearching(PathSearching):
    time_limit_s: TimeLimit = 30.0


def insert(
    file: File,
    *,
    journey: JourneyOrLikeOptions,
    depart: Annotated[str | None, option("--depart", "HH:MM-HH:MM", "When it may leave.")] = None,
    arrive: Annotated[
        str | None, option("--arrive", "HH:MM-HH:MM", "Or when it may arrive.")
    ] = None,
    wanted: Annotated[
        str | None, option("--wanted", "HH:MM", "The best time in that window.")
    ] = None,
    pins: Annotated[
        list[str] | None,
        option("--pin", "STATION=HH:MM", "It leaves or passes just then; repeatable."),
    ] = None,
    name: Annotated[str, option("--name", "NAME", "Its number or name.")] = "",
    others: Annotated[bool, switch("--alternatives", "Also list different paths.")] = False,
    offer: Annotated[
        Path | None, option("--offer", "OUT.pdf", "Write a one-page offer for the applicant.")
    ] = None,
    searching: PathSearching,
    reading: FileReading,
    output: Output,
) -> None:
    """Find the cheapest path for one more train. Exits with 1 if there is none."""
    from trainpath.gui.features.paper import export
    from trainpath.gui.features.paper.offers import Offer

    if (depart is None) == (arrive is None):
        raise InputError("Give either --depart or --arrive, such as --depart 09:00-11:00.")
    if offer is not None:
        export.require_offer(offer)
    with faults_at("--depart" if arrive is None else "--arrive"):
        span_s = parse_window(depart or arrive or "")
    with faults_at("--wanted"):
        wanted_s = None if wanted is None else within_window_s(parse_time(wanted), *span_s)
    timetable = reading.read(file)
    timed = "departure" if arrive is None else "arrival"
    request = journey.whole_request(timetable, span_s, wanted_s=wanted_s, timed=timed, name=name)
    request = replace(request, pins=tuple(_pin(timetable, request, text) for text in pins or ()))
    options = searching.options(timetable)
    proposal = search(partial(engine.insert, timetable, request), options)
    report = reports.proposal(proposal)
    if others:
        found = engine.alternatives(timetable, request, options, cheapest=proposal)
        report = joined(report, reports.alternatives(found))
    if offer is not None and proposal.cost is not None:
        stated = Offer(proposal.apply(timetable), proposal.train.id, proposal.cost)
        export.write_offers([stated], offer)
        report = joined(report, wrote(offer, "offer"))
    output.finish(proposal, report)


def slots(
    file: File, journey: JourneyOrLikeOptions, reading: FileReading, as_json: Json = False
) -> None:
    """Price every departure minute of the day, with all other trains as they are."""
    timetable = reading.read(file)
    request = journey.whole_request(timetable, (0, 0))
    strip = search(lambda _: engine.cost_strip(timetable, request), Options())
    assert strip is not None  # nothing can stop it
    answer(as_json, *reports.slots(strip), yes=any(cost is not None for cost in strip.costs))


def batch(
    file: File,
    table: Annotated[Path, argument("REQUESTS", "A CSV table, a request a row.")],
    searching: _BatchSearching,
    reading: FileReading,
    output: Output,
) -> None:
    """Insert several requests together. Exits with 1 if any is left without a path."""
    requests = engine.load_requests(table)
    timetable = reading.read(file)
    result = search(partial(engine.insert_many, timetable, requests), searching.options(timetable))
    whole = all(outcome.train for outcome in result.outcomes)
    output.finish(result.proposal, reports.batch(result), whole=whole)


def _pin(timetable: Timetable, request: Request, text: str) -> Pin:
    draft = draft_path(timetable, request)
    with faults_at("--pin"):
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
