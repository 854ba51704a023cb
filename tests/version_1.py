"""What fixtures/version_1.trainpath holds: a made-up timetable that sets every field."""

import datetime
from dataclasses import replace

from railway import line, stock, train, with_call

from trainpath.engine.model import (
    Category,
    Criteria,
    DavisResistance,
    Delay,
    HauledResistance,
    Journeys,
    Link,
    Order,
    PairHeadway,
    Pin,
    Prices,
    Request,
    Restriction,
    SlowTrain,
    Stop,
    Threshold,
    TransferFlow,
    WaitingTrain,
    Walk,
)
from trainpath.engine.model.feed_keys import FeedKeys, FeedStation, FeedTrips
from trainpath.engine.rules import inherit_conflicts

_SIZE = {"mass_t": 420, "length_m": 180}
_REQUEST = Request(
    origin="A",
    destination="C",
    earliest_s=0,
    latest_s=6000,
    wanted_s=3000,
    timed="arrival",
    via=("B",),
    stops=(Stop(station="B", dwell_s=90),),
    pins=(Pin(call=1, time_s=2000),),
    category="slow",
    top_speed_kmh=55,
    supplement_percent=3,
    name="Timber",
    **_SIZE,
)
_FIRST = with_call(
    train("Ærø 1", "A 23:50, B 24:00-24:02, C 24:12", line="Red"),
    1,
    min_dwell_s=30,
    line_track=1,
    proven_run_s=590,
    planned_arrival_s=0,
    planned_departure_s=10,
    held_until_s=86_500,
    estimated=True,
    track=3,
    alighting=12,
)
_SECOND = train(
    "2",
    "A 23:51, B 24:01",
    line="Blue",
    stock="unit",
    top_speed_kmh=90,
    supplement_percent=2,
    recovery_percent=1,
    untouchable=True,
    passengers=80,
    priority=2,
    day=1,
    request=Request(origin="A", destination="B", earliest_s=85_000, latest_s=86_000),
    **_SIZE,
)
_BARE = line(
    [2, 3, 2],
    _FIRST,
    _SECOND,
    loop_length_m=750,
    section={
        "speed_kmh": 140,
        "gradient_permille": -2.5,
        "headway_s": 150,
        "pair_headways": (PairHeadway(leader="slow", follower="fast", headway_s=240),),
        "block_length_m": 1500,
        "crossing_s": 45,
        "inferred": ("tracks",),
    },
)
_A, *_STATIONS = _BARE.network.stations
_AB, _BC = _BARE.network.sections

RICH = inherit_conflicts(
    replace(
        _BARE,
        notes=("Made up.",),
        date=datetime.date(2030, 1, 8),
        known_s=(-3600, 100_000),
        prices=Prices(
            currency="CHF",
            energy_per_kwh=0.2,
            off_wanted_per_min=2,
            per_train_moved=7,
            per_missed_connection=4,
            temperature_c=-5,
        ),
        criteria=Criteria(
            peaks_s=((21_600, 28_800),),
            feeder_late_s=40,
            thresholds=(
                Threshold(late_s=45, category="slow", station="B", from_s=60, until_s=900),
            ),
            missed_wait_s=1200,
            fare=3,
            elasticity=0.2,
            income_weight=0.4,
            passenger_stop_kwh=100,
            freight_stop_kwh=250,
            catch_up_kwh=50,
        ),
        stock=(
            stock("slow", 60, resistance=HauledResistance(locomotive_t=80, g=0.1, m=12, n=0.01)),
            stock("fast", 120, slowest_kmh=40, power_kw=4000, braking_ms2=0.7),
            stock("unit", 100, resistance=DavisResistance(a=1, b=0.02, c=0.003, regeneration=0.3)),
        ),
        categories=(
            _BARE.categories[0],
            Category(
                id="fast",
                stock="fast",
                passenger=False,
                lateness_per_min=10,
                colour="#123456",
                line_weight=2,
                passengers=0,
                late_s=300,
                peak_late_s=200,
            ),
        ),
        network=replace(
            _BARE.network,
            stations=(
                replace(_A, reoccupation_s=20, latitude=54.9, longitude=10.4, inferred=("km",)),
                *_STATIONS,
            ),
            sections=(_AB, replace(_BC, tracks=1)),
        ),
        restrictions=(
            Restriction(start="A", end="B", from_s=0, until_s=600, speed_kmh=40, known_s=0),
            Restriction(start="A", end="B", from_s=900, until_s=1800, track=1, reason="Tamping"),
        ),
        links=(
            Link(
                kind="connection",
                from_train="2",
                from_call=1,
                to_train="Ærø 1",
                to_call=1,
                min_s=50,
                guaranteed=True,
                days_later=1,
                passengers=7,
            ),
        ),
        requests=(_REQUEST,),
        delays=(Delay(train="2", call=1, delay_s=90, kind="arrival"),),
        slow_trains=(SlowTrain(train="Ærø 1", call=0, speed_kmh=30, until_call=1),),
        orders=(
            Order(train="Ærø 1", call=1, wait_for="2"),
            Order(train="Ærø 1", call=0, until_s=85_900),
            Order(train="Ærø 1", call=0, track=1),
        ),
        now_s=85_000,
        unscheduled_stops_s=tuple(45.5 * k for k in range(1, 11)),
        waiting=(
            WaitingTrain(
                name="Ore",
                income=900,
                deadline_s=40_000,
                penalty_per_min=2,
                ready_s=30_000,
                category="slow",
                **_SIZE,
            ),
        ),
        walks=(Walk(start="B", end="B", walk_s=75),),
        journeys=(Journeys(origin="A", destination="C", passengers=40, from_s=60, until_s=3600),),
        transfer_flows=(
            TransferFlow(
                station="B",
                from_line="Blue",
                to_line="Red",
                passengers_per_hour=30,
                coming_from="A",
                towards="C",
            ),
        ),
        feed=FeedKeys(
            time_zone="Europe/Copenhagen",
            stations=(FeedStation(station="A", stop_ids=("A1", "A2")),),
            trips=(
                FeedTrips(
                    route_id="blue",
                    direction_id="0",
                    stations=("A", "B"),
                    stop_sequences=(1, 2),
                    trains=(("2", "trip-2"),),
                ),
            ),
        ),
    )
)
