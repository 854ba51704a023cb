"""Who changes where, and what they wait."""

from dataclasses import replace

import pytest
from crossings import crossing, run
from railway import line, train

from trainpath.engine import (
    InputError,
    Journeys,
    Link,
    SyncSettings,
    TransferFlow,
    Walk,
    load,
    transfer_waits,
)

T = 8 * 3600
HOUR = SyncSettings(window_s=(T, T + 3600))
A_TO_B = TransferFlow(station="X", from_line="A", to_line="B", passengers_per_hour=600)


def changes(waits):
    return {(t.place, t.feeders, t.onward): f for t, f in waits.by_transfer.items()}


def test_waits_are_for_the_next_train_that_can_be_reached():
    # A1 arrives at 100 and its passengers are across at 160: B1 has left at 130, before their
    # eyes, so they wait until 400. A2 arrives at 340, and they step straight onto B2.
    trains = run("A1", T + 130), run("A2", T + 370), run("B1", T + 130), run("B2", T + 400)
    waits = transfer_waits(crossing(*trains, date=None), HOUR)
    figures = changes(waits)["X", "A from W", "B to S"]
    assert (figures.mean_s, figures.longest_s, figures.spread_s) == (120, 240, 120)
    assert (figures.just_missed, figures.just_missed_percent) == (1, 50)
    assert waits.equal_weights
    assert "counts the same" in waits.notes[0]
    assert "no train follows within two hours: 1" in waits.notes[1]


@pytest.mark.parametrize("hour", [8, 23])
def test_the_last_feeder_waits_for_a_train_beyond_the_window(hour):
    start_s = hour * 3600
    trains = (
        run("A1", start_s + 3570),
        run("B1", start_s + 600),
        run("B2", (start_s + 4200) % 86_400),
    )
    settings = SyncSettings(window_s=(start_s, start_s + 3600))
    assert (
        transfer_waits(crossing(*trains, transfer_flows=(A_TO_B,)), settings).overall.mean_s == 600
    )


def test_walking_times_come_from_a_link_a_walk_or_the_default():
    def wait_s(**more):
        trains = run("A1", T + 130), run("B1", T + 400)
        timetable = crossing(*trains, transfer_flows=(A_TO_B,), **more)
        return transfer_waits(timetable, replace(HOUR, walk_s=45)).overall.mean_s

    link = Link(
        kind="connection", from_train="A1", from_call=1, to_train="B1", to_call=1, min_s=200
    )
    assert wait_s() == 300 - 45
    assert wait_s(walks=(Walk(start="X", end="X", walk_s=90),)) == 300 - 90
    assert wait_s(links=(link,)) == 300 - 200


def every_ten_minutes(name, stops, first=0):
    return (
        replace(
            train(
                f"{name}{k}",
                ", ".join(_stop(s, 470 + first + 10 * k + 5 * n) for n, s in enumerate(stops)),
            ),
            line=name,
        )
        for k in range(12)
    )


def _stop(station, minute):
    time = f"{minute // 60}:{minute % 60:02}"
    return f"{station.upper()} {time}" + f"-{time}" * station.isupper()


def journeys(origin, destination, passengers=60):
    return Journeys(
        origin=origin, destination=destination, passengers=passengers, from_s=T, until_s=T + 900
    )


def test_journeys_take_the_fewest_changes_and_then_the_fewest_stops():
    # Small letters are passes. From A to E: P and then Q has two stops fewer than P and then R.
    trains = (
        *every_ten_minutes("P", "AB"),
        *every_ten_minutes("Q", "BcdE", 7),
        *every_ten_minutes("R", "BCDE", 9),
    )
    timetable = line([9] * 5, *trains, journeys=(journeys("A", "E"), journeys("E", "A", 7)))
    waits = transfer_waits(timetable, HOUR)
    ((change, figures),) = changes(waits).items()
    assert (change, figures.passengers) == (("B", "P from A", "Q to E"), pytest.approx(60))
    # They set out from 8:00 to 8:15, so the 8:10 brings ten minutes' worth and the 8:20 five.
    assert [round(meeting.passengers) for meeting in waits.meetings] == [40, 20]
    assert waits.notes == ("No train of these hours serves 7 of the journeys.",)
    direct = timetable.with_trains(every_ten_minutes("S", "ABCDE", 3))
    assert "None of the demand changes trains" in transfer_waits(direct, HOUR).reason


def test_a_walk_joins_two_stations_into_one_interchange():
    trains = *every_ten_minutes("P", "AB"), *every_ten_minutes("Q", "CD", 9)
    timetable = line([9] * 4, *trains)
    assert "no interchange" in transfer_waits(timetable, HOUR).reason
    joined = replace(timetable, walks=(Walk(start="C", end="B", walk_s=180),))
    for each in joined, replace(joined, journeys=(journeys("A", "D"),)):
        assert transfer_waits(each, HOUR).by_place["B / C"].mean_s == 60


def test_stations_side_by_side_are_an_interchange_if_no_walk_is_listed():
    timetable = line([9] * 5, *every_ten_minutes("P", "AB"), *every_ten_minutes("Q", "DE", 9))
    north = {"B": 50.0, "D": 50.0009}  # 100 m apart, so 160 s of the 4 min go in walking
    stations = tuple(
        replace(s, latitude=north.get(s.id), longitude=8.0) for s in timetable.network.stations
    )
    near = replace(timetable, network=replace(timetable.network, stations=stations))
    assert transfer_waits(near, HOUR).by_place["B / D"].mean_s == 80


def test_without_demand_lines_that_run_together_are_changed_between_where_they_part():
    trains = *every_ten_minutes("P", "ABCD"), *every_ten_minutes("Q", "BCDE", 8)
    assert list(changes(transfer_waits(line([9] * 5, *trains), HOUR))) == [
        ("D", "P from A", "Q to E")
    ]


def test_typed_flows_are_shared_over_the_directions_that_they_leave_open():
    trains = [run(f"A{k}", T + 600 * k - 300) for k in range(9)]
    trains += [run(f"B{k}", T + 300 * k, back=bool(k % 2)) for k in range(18)]

    def passengers(**more):
        timetable = crossing(*trains, transfer_flows=(replace(A_TO_B, **more),))
        return {
            c[2]: round(f.passengers) for c, f in changes(transfer_waits(timetable, HOUR)).items()
        }

    assert passengers() == {"B to N": 300, "B to S": 300}
    assert passengers(towards="N") == {"B to N": 600}
    with pytest.raises(InputError, match="The transfer at X: no line 'Z' runs"):
        passengers(to_line="Z")


def test_the_sample_has_the_papers_size_and_the_others_no_interchange():
    metro = load("sample:metro")
    waits = transfer_waits(metro)
    assert (waits.window_s, len(waits.by_place), waits.equal_weights) == (HOUR.window_s, 8, False)
    assert sum(T <= each.departure_s < T + 3600 for each in metro.trains) == 134
    assert "The timetable has no interchange" in transfer_waits(load("sample:mixed")).reason
