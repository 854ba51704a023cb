"""Edits of trains, chosen by chance. Some are refused."""

from dataclasses import replace

from trainpath.engine.editing import services, trains
from trainpath.engine.model.routes import find_route


def edit_a_train(chance, timetable):
    stations = [station.id for station in timetable.network.stations]
    category = chance.choice(timetable.categories).id
    by_s = chance.choice([-90_000, -3000, -45, 20, 60, 600, 50_000])

    def route():
        return find_route(timetable.network, chance.choices(stations, k=chance.choice([2, 3])))

    def add():
        wanted = services.NewTrain(route=route(), category=category, departure_s=by_s, stops=(1, 3))
        return services.add_train(timetable, wanted)

    if not timetable.trains:
        return add()
    train = chance.choice(timetable.trains)
    own, call, flag = (
        (timetable, train.id),
        chance.randrange(len(train.calls)),
        chance.random() < 0.5,
    )
    event = chance.choice(["arrival", "departure", "both"])
    return chance.choice(
        [
            add,
            lambda: trains.shift_train(*own, by_s),
            lambda: trains.move_time(*own, call, event, by_s, later=flag),
            lambda: trains.set_stop(*own, call, chance.choice([None, 0, 90])),
            lambda: trains.set_track(*own, call, chance.choice([None, 1, 3])),
            lambda: trains.move_end(*own, chance.choice(stations), start=flag),
            lambda: trains.set_route(*own, route()),
            lambda: trains.retime_train(*own),
            lambda: trains.delete_train(*own),
            lambda: trains.describe_train(timetable, replace(train, name="7", category=category)),
            lambda: services.duplicate_train(*own, by_s),
            lambda: services.repeat_train(*own, 1800, train.departure_s + 3600),
            lambda: services.add_returns(timetable, [train.id], 300, whole_minutes=flag),
        ]
    )()
