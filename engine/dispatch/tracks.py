"""Giving trains their own station tracks back, wherever the final times leave those free."""

from dataclasses import replace

from trainpath.engine.dispatch.scene import DispatchScene
from trainpath.engine.model import Train
from trainpath.engine.rules.index import Uses
from trainpath.engine.rules.occupation import Occupation


def on_own_tracks(scene: DispatchScene, trains: tuple[Train, ...]) -> tuple[Train, ...]:
    """Undo needless changes of station track. A train with no change left is left out."""
    base, traffic = scene.timetable, scene.traffic
    ordered = {(order.train, order.call) for order in scene.orders if order.track is not None}
    moved = {
        (train.id, k): call.track
        for train in trains
        for k, (call, was) in enumerate(zip(train.calls, base.train(train.id).calls, strict=True))
        if call.track not in (None, was.track)
    }
    if not moved:
        return trains
    after = base.with_trains(trains)
    uses, occupation = Uses(after), Occupation(after)

    def places(train: Train, k: int, track: int | None) -> set[str] | None:
        old, call = base.train(train.id), train.calls[k]
        berths = traffic.choices(
            old, k, waits=call.departure_s > call.arrival_s or bool(occupation.turn(train, k))
        )
        track = track or traffic.berth(old, k).track
        return next((set(berth.places) for berth in berths if berth.track == track), None)

    def is_free(train: Train, k: int) -> bool:
        station, wanted, stay = train.route[k], places(train, k, None), occupation.stay(train, k)
        if wanted is None or stay is None:
            return False
        gap_s = occupation.longest_reoccupation_s(station)
        span_s = stay.from_s - gap_s, stay.until_s + occupation.reoccupation_s(train, k) - 1
        return all(
            taken is not None and wanted.isdisjoint(taken)
            for use in occupation.stays(uses, station, *span_s)
            if use.train.id != train.id
            and use.until_s + occupation.reoccupation_s(use.train, use.position) > stay.from_s
            for taken in [places(use.train, use.position, moved.get((use.train.id, use.position)))]
        )

    restored = {key for key in moved if scene.turns_anywhere(base.train(key[0]), key[1])}
    fixed = ordered | restored
    while key := next(
        (key for key in moved if key not in fixed and is_free(after.train(key[0]), key[1])), None
    ):
        restored.add(key)
        del moved[key]
    tidy = {train.id: train for train in trains}
    for train_id, k in restored:
        calls = list(tidy[train_id].calls)
        calls[k] = replace(calls[k], track=base.train(train_id).calls[k].track)
        tidy[train_id] = replace(tidy[train_id], calls=tuple(calls))
    return tuple(train for train in tidy.values() if train != base.train(train.id))
