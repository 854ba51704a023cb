"""Dispatching by rule: first come, first served; or in the timetable's order, but for orders."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from trainpath.engine.dispatch.core.graph import make_graph
from trainpath.engine.dispatch.core.steps import Precedence, by_rule
from trainpath.engine.dispatch.encoding import Encoding
from trainpath.engine.dispatch.itinerary import Itinerary, Meaning
from trainpath.engine.dispatch.lines import line_name
from trainpath.engine.dispatch.objective import Weights
from trainpath.engine.dispatch.scene import DispatchScene, Mover, is_under_way
from trainpath.engine.dispatch.spacing import spaced, unmendable
from trainpath.engine.dispatch.workings import StockWorking
from trainpath.engine.model import DAY_S, Train
from trainpath.engine.model.train import track_of
from trainpath.engine.rules import Conflict

# Keeping the order, a train waits this long for its own station track before it takes another: less
# where an order has upset the plan. It takes another line track only if nothing else can move.
_OWN_TRACK_S, _UPSET_S = 1800, 120
_LAST_RESORT_S = 2**22


def dispatched(
    scene: DispatchScene, movers: dict[str, Mover], *, in_order: bool
) -> tuple[Train, ...] | None:
    """Dispatch by rule, and give the changed trains, checked. None if the rule finds no way.

    It begins with the late trains alone. If they run into others, it begins again with all the
    movers, and then with any more that these run into, which are added to the movers.
    """
    taken = {key: mover for key, mover in movers.items() if key in scene.shifts_s}
    strict: set[tuple[str, int]] = set()
    while True:
        encoding = Encoding(scene, taken, Weights(1.0), fenced=False, strict=strict)
        graph = make_graph(encoding.problem, scene.tick)
        events = by_rule(graph, _turns(scene, encoding, in_order), scene.tick)
        if events is None:
            return None
        trains = encoding.read(events)
        faults = scene.faults(trains)
        if not (conflicts := unmendable(faults)):
            return spaced(scene, trains, faults, by_rule=True)
        met = dict(pair for conflict in conflicts for pair in _run_into(conflict, taken))
        more = {key: mover for key in met if is_under_way(mover := scene.mover(key, met[key]))}
        among = (c for c in conflicts if all(party.train in taken for party in c.parties))
        worse = {party[:2] for conflict in among for party in conflict.parties} - strict
        if not more and not worse:
            return None
        strict |= worse
        if more:
            movers |= more
            taken = dict(movers)


def _run_into(conflict: Conflict, movers: dict[str, Mover]) -> list[tuple[str, int]]:
    """The other trains in a conflict, each with the shift that puts it on the movers' day."""
    own = next((party for party in conflict.parties if party.train in movers), None)
    if own is None:
        return []
    shift_s = movers[own.train].shift_s - own.shift_s
    return [(p.train, p.shift_s + shift_s) for p in conflict.parties if p.train not in movers]


def _turns(scene: DispatchScene, encoding: Encoding, in_order: bool) -> list[list[Precedence]]:
    ahead = _planned_order(scene, encoding.workings) if in_order else {}
    turns = []
    for working in encoding.workings:
        parts = [list(_own_turns(scene, each, ahead, in_order)) for each in working.itineraries]
        turns.append([parts[n][place] for n, place in working.owners])
    return turns


def _own_turns(
    scene: DispatchScene,
    itinerary: Itinerary,
    ahead: dict[tuple[str, int], Precedence],
    in_order: bool,
) -> Iterator[Precedence]:
    upset_at = {scene.timetable.train(order.train).route[order.call] for order in scene.orders}
    run = itinerary.mover.run
    waits_at = {o.call for o in scene.orders if o.train == run.train.id and o.wait_for}
    kept = scene.kept(run.train)
    scene.tick()
    for meaning in itinerary.meanings:
        k, reluctance_s = meaning.call, meaning.detour
        berth = None if meaning.by_line else meaning.berth
        if _stands(meaning) and not run.train.calls[k].stands:
            reluctance_s += 1
        if berth is not None and k in waits_at:
            main = scene.traffic.tracks_at(run.train.route[k]).choices(run.train, k, waits=True)[0]
            reluctance_s += _UPSET_S * (berth.track == main.track)
        elif berth is not None and in_order:
            planned = scene.traffic.berth(run.train, k)
            upset = run.train.route[k] in upset_at or k > min(waits_at, default=k)
            upset |= scene.keeping is not None
            patience_s = _UPSET_S if upset else _OWN_TRACK_S
            reluctance_s += patience_s * (berth.track != planned.track)
        if meaning.leaves and in_order:
            own_track = track_of(run.sections[k], kept.calls[k])
            reluctance_s += _LAST_RESORT_S * (meaning.line_track != own_track)
        turn = ahead.get((run.train.id, k), Precedence()) if meaning.leaves else Precedence()
        yield turn._replace(reluctance_s=reluctance_s, refuge=_is_refuge(scene, itinerary, meaning))


def _stands(meaning: Meaning) -> bool:
    return meaning.arrives and not meaning.leaves


def _is_refuge(scene: DispatchScene, itinerary: Itinerary, meaning: Meaning) -> bool:
    mover = itinerary.mover
    if meaning is itinerary.meanings[0] and mover.first == 0:
        return True
    if not _stands(meaning) and not (meaning is itinerary.meanings[0] and mover.first % 2):
        return False
    train, station = mover.run.train, mover.run.train.route[meaning.call]
    if meaning.by_line and scene.works:
        # In single-line working nothing can get past it.
        run, span_s = mover.run, (mover.forecast_s[0] - DAY_S // 4, mover.forecast_s[-1])
        for k in scene.crossovers.stretch(run, meaning.call):
            works = (w for track in (1, 2) for w in scene.works.on(run.sections[k], track, *span_s))
            if any(work.least_s is None for work in works):
                return False
    tracks = scene.timetable.network.station(station).tracks
    return tracks > 1 and not scene.traffic.tracks_at(station).fouls(train)


def _planned_order(
    scene: DispatchScene, workings: list[StockWorking]
) -> dict[tuple[str, int], Precedence]:
    """For a train and the call that it leaves: whose turn comes before its own.

    A train that is ordered to wait has lost its place from there on.
    """
    entries: dict[str, list[tuple[int, int, int, int, str]]] = defaultdict(list)
    parts = [
        (number, *part) for number, w in enumerate(workings) for part in enumerate(w.itineraries)
    ]
    for number, n, itinerary in parts:
        run, shift_s = itinerary.mover.run, itinerary.mover.shift_s
        waits_at = (
            order.call
            for order in scene.orders
            if order.train == run.train.id and (order.wait_for or order.until_s is not None)
        )
        loose_from = min(
            waits_at, default=len(run.sections) * (run.train.id not in scene.giving_way)
        )
        kept = scene.kept(run.train)
        firsts: dict[int, int] = {}
        for index, meaning in enumerate(itinerary.meanings):
            if meaning.leaves and meaning.call < loose_from:
                firsts.setdefault(meaning.call, workings[number].places[n, index])
        for k, index in firsts.items():
            line = line_name(run.sections[k], track_of(run.sections[k], kept.calls[k]))
            entries[line].append(
                (kept.calls[k].departure_s + shift_s, number, k, index, run.train.id)
            )
    ahead = {}
    for users in entries.values():
        users.sort()
        for (_, leader, _, index, _), (_, _, k, _, train_id) in pairwise(users):
            ahead[train_id, k] = Precedence(after_train=leader, after=index)
    return ahead
