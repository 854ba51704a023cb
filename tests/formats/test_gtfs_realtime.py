"""Made-up trip updates for the valley feed. `down` calls at A, Bs, (F), C and D from 8:00."""

import datetime
from dataclasses import replace

import pytest
from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from valley_feed import WEDNESDAY, append, edit, notes, read

from trainpath.engine import forecast, load, save
from trainpath.engine.formats.realtime import with_updates
from trainpath.engine.model import Delay, InputError, parse_time, validate

# The start of Wednesday in New York.
ORIGIN_S = int(datetime.datetime(2030, 1, 9, 5, tzinfo=datetime.UTC).timestamp())


def posix(clock):
    return ORIGIN_S + parse_time(clock)


def trip(trip_id, *stops, delay=None, **descriptor):
    update = {"trip": {"trip_id": trip_id, **descriptor}, "stop_time_update": list(stops)}
    return {"trip_update": update | {"delay": delay}}


def leaves(sequence, delay_s):
    return {"stop_sequence": sequence, "departure": {"delay": delay_s}}


@pytest.fixture
def feed(valley):
    edit(valley, "agency.txt", "Etc/UTC", "America/New_York")
    return valley


@pytest.fixture
def write(tmp_path):
    def written(*entities, now="7:45"):
        header = {"gtfs_realtime_version": "2.0", "timestamp": posix(now)}
        body = {"header": header, "entity": [{"id": "x", **entity} for entity in entities]}
        (tmp_path / "updates.pb").write_bytes(ParseDict(body, FeedMessage()).SerializeToString())
        return tmp_path / "updates.pb"

    return written


def late_s(timetable, train_id):
    """By the forecast, on leaving each stop."""
    validate(timetable)
    train = timetable.with_trains(forecast(timetable).trains).train(train_id)
    return [call.departure_s - call.due_departure_s for call in train.calls if call.stop]


@pytest.mark.parametrize(
    "stop",
    [
        leaves(3, 600),
        {"stop_id": "C", "departure": {"delay": 600}},
        {"stop_id": "C", "stop_sequence": 1, "departure": {"delay": 600}},
        {"stop_sequence": 3, "departure": {"time": posix("8:35"), "delay": 5}},
    ],
)
def test_the_ways_to_state_a_delay(feed, write, stop):
    timetable = with_updates(read(feed), write(trip("down", stop)))
    assert timetable.delays[0] == Delay(train="down", call=3, delay_s=600)
    assert timetable.now_s == parse_time("7:45")


def test_a_saved_timetable_knows_its_platforms_sequences_and_zone(feed, write, tmp_path):
    save(read(feed), tmp_path / "saved.trainpath")
    by_sequence = trip("up", {"stop_sequence": 30, "arrival": {"time": posix("8:15")}})
    by_platform = trip("express", {"stop_id": "A2", "departure": {"delay": 90}})
    timetable = with_updates(load(tmp_path / "saved.trainpath"), write(by_sequence, by_platform))
    assert Delay(train="up", call=3, delay_s=180, kind="arrival") in timetable.delays
    assert Delay(train="express", call=0, delay_s=90) in timetable.delays


def test_a_delay_holds_until_the_next_update(feed, write):
    skipped = {"stop_sequence": 2, "schedule_relationship": "SKIPPED"}
    timetable = with_updates(read(feed), write(trip("down", leaves(1, 600), skipped)))
    assert late_s(timetable, "down") == pytest.approx([600] * 4, abs=59)
    assert len(timetable.delays) <= 4
    assert "1 trip skipping a stop, which the timetable keeps: 101." in notes(timetable)


@pytest.mark.parametrize(
    "ending", [{"schedule_relationship": "NO_DATA"}, {"departure": {"delay": 0}}]
)
def test_a_train_that_recovers_needs_one_mark(feed, write, ending):
    update = trip("down", leaves(1, 120), {"stop_sequence": 2, **ending})
    assert with_updates(read(feed), write(update)).delays == (
        Delay(train="down", call=0, delay_s=120),
    )


def test_what_is_over_is_not_marked(feed, write):
    update = trip("down", leaves(1, 200), leaves(2, 0))
    assert with_updates(read(feed), write(update, now="8:20")).delays == ()


def test_a_delay_of_the_whole_trip_starts_at_its_next_stop(feed, write):
    timetable = with_updates(read(feed), write(trip("down", delay=300), now="8:20"))
    assert timetable.delays[0] == Delay(train="down", call=3, delay_s=300, kind="arrival")


@pytest.mark.parametrize(
    ("now", "descriptor", "train"),
    [
        ("23:45", {}, "night"),
        ("0:01", {}, "night@-1"),
        ("23:45", {"start_date": "20300108"}, "night@-1"),
    ],
)
def test_which_days_run_is_meant(feed, write, now, descriptor, train):
    path = write(trip("night", leaves(1, 900), **descriptor), now=now)
    assert {delay.train for delay in with_updates(read(feed), path).delays} == {train}


def test_trips_are_told_by_their_start(feed, write):
    header = "trip_id,start_time,end_time,headway_secs"
    append(feed, "frequencies.txt", header, "express,14:00:00,16:00:00,1800")
    repeating = trip("express", leaves(1, 120), start_time="14:32:00", start_date="20300109")
    nameless = trip("", leaves(1, 120), route_id="local", start_time="08:00:00")
    timetable = with_updates(read(feed), write(repeating, nameless))
    assert {delay.train for delay in timetable.delays} == {"express@14:30:00", "down"}


def test_what_cannot_be_marked_is_named(feed, write):
    path = write(
        trip("down", schedule_relationship="CANCELED"),
        trip("extra", schedule_relationship="ADDED"),
        trip("ghost", leaves(1, 60)),
        trip("up", leaves(20, -120), leaves(99, 60)),
        trip("express", leaves(1, 90_000)),
    )
    timetable = with_updates(read(feed), path)
    assert timetable.delays == ()
    told = [note for note in timetable.notes if note.startswith("Trip updates")]
    for word, name in [
        *[("cancelled", "101"), ("added", "extra"), ("not found", "ghost")],
        *[("early", "102"), ("not on the way", "102"), ("a day off", "1")],
    ]:
        assert any(word in note and note.endswith(f": {name}.") for note in told)


def test_newer_updates_replace_the_older_but_not_other_trains_marks(feed, write):
    own = Delay(train="up", call=0, delay_s=60)
    first = with_updates(replace(read(feed), delays=(own,)), write(trip("down", leaves(1, 600))))
    second = with_updates(first, write(trip("down", leaves(1, 0)), now="7:50"))
    assert second.delays == (own,)
    assert notes(second).count("reported") == 1


def test_opened_with_its_feed_it_sets_the_date(feed, write):
    timetable = load(feed, choices={"updates": str(write(trip("down", leaves(1, 600))))})
    assert (timetable.date, timetable.delays[0].train) == (WEDNESDAY, "down")


def test_refusals_name_the_way_on(feed, write):
    path = write(trip("down", leaves(1, 600)))
    with pytest.raises(InputError, match=r"GTFS-Realtime file.*set 'updates'"):
        load(path)
    with pytest.raises(
        InputError, match="issued on 2030-01-09, and the timetable is for 2030-01-17"
    ):
        with_updates(read(feed, datetime.date(2030, 1, 17)), path)
    timetable = read(feed)
    with pytest.raises(InputError, match="read from GTFS"):
        with_updates(replace(timetable, feed=None), path)
    with pytest.raises(InputError, match="None of its trips"):
        with_updates(timetable, write(trip("ghost", leaves(1, 60))))
    with pytest.raises(InputError, match="no trip updates"):
        with_updates(timetable, write({"vehicle": {"timestamp": 1}}))
    with pytest.raises(InputError, match=r"stops\.txt: It is not a GTFS-Realtime file"):
        with_updates(timetable, feed / "stops.txt")


def test_random_damage_gives_valid_marks_or_a_message(feed, write):
    timetable = read(feed)
    stop = {"stop_id": "C", "arrival": {"time": posix("8:30")}}
    path = write(trip("down", leaves(1, 300), stop, start_date="20300109", start_time="08:00:00"))
    whole = path.read_bytes()

    @settings(
        max_examples=300, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
    )
    @given(st.integers(0, len(whole)), st.binary(max_size=2), st.booleans())
    def damaged(start, filler, cut):
        path.write_bytes(whole[:start] + filler + (b"" if cut else whole[start + len(filler) :]))
        try:
            validate(with_updates(timetable, path))
        except InputError as error:
            message = str(error)
        else:
            return
        assert "updates.pb" in message

    damaged()
