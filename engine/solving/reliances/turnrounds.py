"""Guessed turnrounds that hold up a train of an answer, or pass on its delay."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from trainpath.engine.model import DAY_S, Link, Train, format_duration, format_time
from trainpath.engine.rules.index import Use
from trainpath.engine.rules.running import quickest_s
from trainpath.engine.solving.reliances.days import CLOSE_S, BeforeAndAfter
from trainpath.engine.solving.reliances.fact import Moment, Reliance
from trainpath.engine.solving.reliances.stations import present_at, tracks_for

# Stock that left longer ago than this is not what a train was waiting for.
_LONGEST_AGO_S = 1800
# A new train takes this much over its least time of its own accord.
_EASY = 1.15


def turnround_reliances(change: BeforeAndAfter) -> Iterator[Reliance]:
    """The guessed turnrounds that bear on a change."""
    guesses = [link for link in change.before.timetable.links if link.guessed]
    if not guesses:
        return
    found = {link: told for link in guesses if (told := _passes_on(change, link))}
    stations = {change.before.timetable.train(link.to_train).route[0] for link in guesses}
    for train in change.trains:
        for link, told in _holding_up(change, train, stations):
            found.setdefault(link, told)
    for link, (text, moment) in found.items():
        yield _fact(change, link, text, moment)


def _passes_on(change: BeforeAndAfter, link: Link) -> tuple[str, Moment] | None:
    before, after = change.before.timetable, change.after.timetable
    feeder, onward = after.train(link.from_train), after.train(link.to_train)
    if onward is before.train(link.to_train):
        return None
    call = onward.calls[link.to_call]
    ready_s = feeder.calls[link.from_call].arrival_s + link.min_s - link.days_later * DAY_S
    if ready_s <= call.due_departure_s or call.departure_s > ready_s + CLOSE_S:
        return None
    late = format_duration(call.departure_s - call.due_departure_s)
    text = f"{onward.name} leaves {late} late, waiting for the stock of {feeder.name}."
    return text, Moment(onward.id, link.to_call, call.departure_s)


def _holding_up(
    change: BeforeAndAfter, train: Train, stations: set[str]
) -> Iterator[tuple[Link, tuple[str, Moment]]]:
    """Stock on the last free track of a station, at a time when the train could have been there."""
    if stations.isdisjoint(train.route):
        return
    day, occupation = change.after, change.after.occupation
    for k, (call, lost_s) in enumerate(zip(train.calls, _lost_s(change, train), strict=True)):
        if call.station not in stations or lost_s <= 0:
            continue
        tracks = change.network.station(call.station).tracks
        since_s = call.arrival_s - min(lost_s, _LONGEST_AGO_S)
        for stay in occupation.stays(day.uses, call.station, since_s, call.arrival_s):
            turn = occupation.turn(stay.train, stay.position)
            if not turn or not turn.link.guessed or train.id in (turn.feeder.id, turn.onward.id):
                continue
            time_s = max(since_s, stay.until_s - CLOSE_S)
            others = [u for u in present_at(day, call.station, time_s) if u.train.id != train.id]
            present = [*others, Use(time_s, time_s, train, k, 0)]
            rest = [use for use in present if use != stay]
            needed, without = (tracks_for(day, call.station, uses) for uses in (present, rest))
            if without <= tracks < needed and stay.until_s <= call.arrival_s:
                until = format_time(stay.until_s, seconds=False)
                text = f"Its stock holds the track that {train.name} needs until {until}."
                yield turn.link, (text, Moment(train.id, k, call.arrival_s))


def _lost_s(change: BeforeAndAfter, train: Train) -> list[int]:
    """How much earlier it could have reached each call, with nothing in its way."""
    if change.published(train):
        return [call.arrival_s - call.due_arrival_s for call in train.calls]
    request, late_s = train.request, 0
    if request and request.wanted_s is not None and request.timed == "departure":
        late_s = max(0, train.departure_s - request.wanted_s)
    legs = zip(pairwise(train.calls), quickest_s(change.after.timetable, train), strict=True)
    losses_s = (
        max(0, following.arrival_s - call.arrival_s - call.min_dwell_s - round(_EASY * least_s))
        for (call, following), least_s in legs
    )
    return list(accumulate(losses_s, initial=late_s))


def _fact(change: BeforeAndAfter, link: Link, text: str, moment: Moment) -> Reliance:
    timetable = change.before.timetable
    feeder, onward = timetable.train(link.from_train), timetable.train(link.to_train)
    call = feeder.calls[link.from_call]
    station = change.network.station(call.station)
    wait_s = onward.calls[link.to_call].due_departure_s + link.days_later * DAY_S
    wait_s -= call.due_arrival_s
    return Reliance(
        kind="turnround",
        place=station.name,
        claim=f"{feeder.name} turns round as {onward.name} at {station.name}",
        text=text,
        evidence=(
            f"Guessed from the times alone: {onward.name} starts there "
            f"{format_duration(wait_s)} after {feeder.name} ends."
        ),
        thin=True,
        support=0,
        denial=f"{feeder.name} and {onward.name} do not share their stock.",
        moments=(moment,),
        station=station.id,
        link=link,
    )
