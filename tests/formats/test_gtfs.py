import datetime
import re
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from valley_feed import TRANSFERS, add_trip, append, edit, notes, read, today, zipped

from trainpath.engine.formats import default_date, load, service_dates
from trainpath.engine.model import DAY_S, InputError, parse_time
from trainpath.engine.rules import check


def test_the_days_rail_trips(valley):
    timetable = read(valley)
    trains = today(timetable)
    assert {name: train.category for name, train in trains.items()} == {
        "102": "regional",
        "101": "regional",
        "1": "intercity",
        "199": "regional",
    }
    assert trains["102"].route == ("D", "C", "F", "Bs", "A")
    assert timetable.name == "Made-up Valley Railway"
    assert "Left out the feed's trips that are not rail: 1 by bus." in timetable.notes
    assert check(timetable) == []


def test_platforms_merge_but_distant_namesakes_do_not(valley):
    network = read(valley).network
    # Fair Halt has no train that day, and still lies in its place. Only Birch needs a loop.
    assert [(station.name, station.tracks) for station in network.stations] == [
        ("Alder", 2),
        ("Birch", 2),
        ("Fair Halt", 1),
        ("Cedar", 1),
        ("Birch", 2),
    ]
    assert [section.tracks for section in network.sections] == [1] * 4


def test_skipped_stations_and_blank_times_are_estimated(valley):
    trains = today(read(valley))
    assert [(call.stop, call.estimated) for call in trains["1"].calls] == [
        (True, False),
        *[(False, True)] * 3,
        (True, False),
    ]
    birch = trains["199"].calls[1]
    assert birch.stop
    assert birch.estimated
    assert birch.arrival_s == pytest.approx(parse_time("24:00"), abs=45)  # half way


def test_neighbouring_days(valley):
    timetable = read(valley)
    assert timetable.known_s == (-6 * 3600, 36 * 3600)
    others = {(t.day, t.name): t.departure_s for t in timetable.trains if t.day}
    assert others == {
        (-1, "199"): parse_time("-0:10"),
        (1, "102"): parse_time("31:51"),
        (1, "101"): parse_time("32:00"),
        (1, "1"): parse_time("34:00"),
    }


def test_a_trip_over_several_days(valley):
    edit(valley, "stop_times.txt", "10:21:00,10:21:00", "70:00:00,70:00:00")
    timetable = read(valley)
    # Monday's run is still under way. The span reaches 3 h past today's, into Saturday.
    assert sorted(t.day for t in timetable.trains if t.name == "1") == [-2, -1, 0, 1, 2]
    assert timetable.known_s[1] == 73 * 3600


def test_dates(valley):
    # Two weeks without their Saturdays.
    assert [date.day for date in service_dates(valley)] == [*range(7, 12), *range(13, 19), 20]
    assert list(today(read(valley, datetime.date(2030, 1, 15)))) == ["801"]
    typical = load(valley)
    assert typical.date == default_date(valley) == datetime.date(2030, 1, 8)
    assert any("a typical day" in note for note in typical.notes)
    with pytest.raises(InputError, match=r"No train runs on 2031-01-01.*nearest.*2030-01-20"):
        read(valley, datetime.date(2031, 1, 1))


def test_calendar_dates_alone(valley):
    (valley / "calendar.txt").unlink()
    assert service_dates(valley) == (datetime.date(2030, 1, 15),)


@pytest.mark.parametrize("folder", ["", "export/"])
def test_a_zip_reads_like_the_folder(valley, folder):
    assert read(zipped(valley, folder)) == read(valley)


def test_tables_saved_on_windows(valley):
    clean = read(valley)
    for table in valley.iterdir():
        table.write_bytes(
            table.read_text().replace(",", ", ").replace("\n", "\r\n\r\n").encode("utf-8-sig")
        )
    assert read(valley) == clean


def test_frequencies(valley):
    header = "trip_id,start_time,end_time,headway_secs,exact_times"
    append(valley, "frequencies.txt", header, "express,14:00:00,15:30:00,1800,1")
    expresses = [t for t in today(read(valley)).values() if t.category == "intercity"]
    assert [(t.name, t.arrival_s - t.departure_s) for t in expresses] == [
        ("1 14:00", 1260),
        ("1 14:30", 1260),
        ("1 15:00", 1260),
    ]


@pytest.mark.parametrize("per_km", [1, 1000, 1 / 1.609344, 3280.84])
def test_distances_in_any_unit(valley, per_km):
    km = {"A": 0, "B": 11, "F": 16.5, "C": 22, "D": 33, "K": 9}
    header, *rows = (valley / "stop_times.txt").read_text().splitlines()
    (valley / "stop_times.txt").write_text(header + ",shape_dist_traveled\n")
    for row in rows:
        along = km[row.split(",")[3][0]]
        append(valley, "stop_times.txt", f"{row},{(33 - along if 'up' in row else along) * per_km}")
    timetable = read(valley)
    assert timetable.network.distances_km(timetable.corridors[0].stations) == [0, 11, 16.5, 22, 33]
    assert "length_km" not in timetable.network.sections[0].inferred


def test_distances_along_a_shape(valley):
    edit(valley, "trips.txt", "trip_short_name", "trip_short_name,shape_id")
    edit(valley, "trips.txt", "down,101", "down,101,bend")
    points = ["50,10", "49.955,10.0525", "49.91,10", "49.73,10"]
    header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence"
    append(valley, "shapes.txt", header, *(f"bend,{p},{k}" for k, p in enumerate(points)))
    # Twice the long side of a triangle of 5 km south and 3.75 km across.
    assert read(valley).network.section("A", "Bs").length_km == pytest.approx(12.5, abs=0.05)


def test_a_metro_gets_its_own_stations_and_stock(valley):
    append(valley, "routes.txt", "under,U,1")
    append(valley, "trips.txt", "under,week,a-database-key-that-nobody-knows,")
    rows = ["9:00:00,9:00:00,A1,1", "9:20:00,9:20:00,K,2"]
    append(valley, "stop_times.txt", *(f"a-database-key-that-nobody-knows,{r}" for r in rows))
    timetable = read(valley)
    metro = today(timetable)["U 09:00"]
    assert timetable.stock_of(metro).id == "metro"
    assert timetable.network.place_name(*metro.route) == "Alder (metro) – Bus Shelter"
    assert {"freight", "light-engine"} <= set(timetable.category_by_id)


def test_a_short_name_that_many_share_is_a_kind_of_train(valley):
    for number in "101", "102", "199":
        edit(valley, "trips.txt", number, "RB")
    assert set(today(read(valley))) == {"RB down", "RB up", "RB night", "1"}


def test_no_train_is_dropped_or_repaired_in_silence(valley):
    append(valley, "trips.txt", "local,week,empty,404", "local,never,lost,", "gone,week,stray,")
    append(valley, "stop_times.txt", "Down,9:00:00,9:00:00,K,5")
    edit(valley, "stop_times.txt", "8:24:00,8:25:00", "7:24:00,7:25:00")
    edit(valley, "stop_times.txt", "24:10:00,24:10:00", "0:10:00,0:10:00")
    timetable = read(valley)
    told = notes(timetable)
    assert "fewer than two timed stations: 404." in told
    assert "no calendar lists: never." in told
    assert "routes.txt lacks: stray." in told
    assert "trips.txt lacks: 'Down'." in told
    assert "replaced by an estimate: 101." in told
    assert today(timetable)["199"].arrival_s == DAY_S + 600


def test_overrides(valley):
    timetable = read(valley, headway_s=240, line_tracks=2)
    assert {(s.tracks, s.headway_s) for s in timetable.network.sections} == {(2, 240)}
    assert not {"tracks", "headway_s"} & set(timetable.network.sections[0].inferred)
    assert timetable.network.station("F").tracks == 2


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("stop_times.txt", "8:14:00", "noon", "stop_times.txt, line 3: departure_time is 'noon'"),
        ("stop_times.txt", "Bs,2", "Z,2", "stop_times.txt, line 3: stop_id 'Z' is not in stops"),
        ("stop_times.txt", "stop_sequence", "seq", "line 1: there is no column stop_sequence"),
        ("stops.txt", "49.82", "north", "stops.txt, line 8: stop_lat is 'north'"),
        ("calendar.txt", "20300120", "20301320", "calendar.txt, line 2: end_date"),
        ("trips.txt", "up,102", "down,102", "trips.txt, line 3: trip_id 'down' is used"),
        ("routes.txt", "2\nfast,X,102", "3", "no rail routes: routes.txt lists 2 by bus"),
    ],
)
def test_faults_are_named_with_their_place(valley, table, old, new, message):
    edit(valley, table, old, new)
    with pytest.raises(InputError, match=f"valley: .*{message}"):
        read(valley)


def test_a_missing_table(valley):
    (valley / "stops.txt").unlink()
    with pytest.raises(InputError, match=r"no stops\.txt"):
        read(valley)


def test_a_train_every_second_is_refused(valley):
    header = "trip_id,start_time,end_time,headway_secs"
    append(valley, "frequencies.txt", header, "down,0:00:00,999:00:00,1")
    with pytest.raises(InputError, match=r"frequencies\.txt, line 2: headway_secs is 1"):
        read(valley)


def test_a_frequency_for_a_year_is_refused(valley):
    header = "trip_id,start_time,end_time,headway_secs"
    append(valley, "frequencies.txt", header, "down,0:00:00,8760:00:00,1")
    with pytest.raises(InputError, match=r"frequencies\.txt, line 2: end_time is '8760:00:00'"):
        read(valley)


def test_routes_are_a_choice(valley):
    offered = {}
    read(valley, offered=lambda choice: offered.update({choice.key: choice}))
    assert offered["routes"].values == {"local": "L", "fast": "X", "bus": "B (bus)"}
    assert offered["routes"].chosen == ("local", "fast")
    timetable = read(valley, choices={"routes": "x;B"})
    assert {name: t.category for name, t in today(timetable).items()} == {
        "1": "intercity",
        "coach": "bus",
    }
    assert "4 trips of routes that were not chosen: L." in notes(timetable)
    with pytest.raises(InputError, match="there is no 'Z'"):
        read(valley, choices={"routes": "Z"})
    with pytest.raises(InputError, match="No route is chosen"):
        read(valley, choices={"routes": ""})


def test_a_bus_feed_opens_once_its_routes_are_chosen(valley):
    edit(valley, "routes.txt", "2\nfast,X,102", "3\nfast,X,700")
    with pytest.raises(InputError, match=r"3 by bus.*Set 'routes' to 'all'"):
        read(valley)
    assert len(today(read(valley, default_date(valley), choices={"routes": "all"}))) == 5


@pytest.mark.parametrize(
    ("route_type", "category"),
    [(0, "tram"), (12, "metro"), (101, "high-speed"), (109, "regional"), (401, "metro")],
)
def test_route_types(valley, route_type, category):
    edit(valley, "routes.txt", "102", str(route_type))
    assert today(read(valley))["1"].category == category


def test_the_day_before_the_clocks_go_forward_is_short(valley):
    edit(valley, "agency.txt", "Etc/UTC", "Europe/Berlin")
    edit(valley, "calendar.txt", "0,0,20300107,20300120", "1,1,20300301,20300430")
    timetable = read(valley, datetime.date(2030, 3, 30))
    assert timetable.train("down@+1").departure_s == parse_time("31:00")
    assert timetable.train("night@-1").departure_s == parse_time("-0:10")
    assert "the day after is 23 h" in notes(timetable)


def test_a_stops_own_time_zone_does_not_move_its_times(valley):
    clean = read(valley)
    edit(valley, "stops.txt", "parent_station", "parent_station,stop_timezone")
    edit(valley, "stops.txt", "49.73,10.0,0,", "49.73,10.0,0,,Asia/Tokyo")
    assert read(valley) == clean


def test_an_unknown_time_zone_is_noted(valley):
    edit(valley, "agency.txt", "Etc/UTC", "../Valley")
    assert "'../Valley' is not known" in notes(read(valley))


def test_approximate_times_are_kept_and_marked(valley):
    edit(valley, "stop_times.txt", "stop_sequence", "stop_sequence,timepoint")
    edit(valley, "stop_times.txt", "8:25:00,C,3", "8:25:00,C,3,0")
    cedar = today(read(valley))["101"].calls[3]
    assert (cedar.departure_s, cedar.estimated) == (parse_time("8:25"), True)


def test_rows_in_any_order(valley):
    clean = read(valley)
    header, *rows = (valley / "stop_times.txt").read_text().splitlines()
    rows.sort(key=lambda row: row.split(",")[3])
    (valley / "stop_times.txt").write_text("\n".join([header, *rows]))
    assert read(valley) == clean


def test_a_train_issued_twice_can_be_merged(valley):
    add_trip(valley, "again", "A1 10:00", "D 10:22", route="fast")
    edit(valley, "trips.txt", "again,", "again,1")
    kept, merged = read(valley), read(valley, choices={"copies": "merge"})
    assert {"1", "1 (2)"} <= set(today(kept))
    assert "1 further trip for 1, with the same route" in notes(kept)
    assert (len(today(merged)), merged.inherited) == (4, ())


def packed(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def test_of_the_zips_inside_a_zip_the_one_with_trains_is_read(valley, tmp_path):
    clean, rail = read(valley), zipped(valley).read_bytes()
    edit(valley, "routes.txt", "2\nfast,X,102", "3\nfast,X,3")
    both = packed(tmp_path / "both.zip", {"bus.zip": zipped(valley).read_bytes(), "rail.zip": rail})
    assert read(both).trains == clean.trains
    assert "Set 'feed' to read another: bus.zip." in notes(read(both))
    assert len(today(read(both, choices={"feed": "bus.zip", "routes": "all"}))) == 5
    with pytest.raises(InputError, match="deeper inside are not opened"):
        read(packed(tmp_path / "deep.zip", {"both.zip": both.read_bytes()}))


def test_unsound_zips_are_refused(valley, tmp_path):
    tables = {table.name: table.read_bytes() for table in valley.iterdir()}
    endless = tables | {"stop_times.txt": tables["stop_times.txt"] + b"\n" * 20_000_000}
    whole = zipped(valley).read_bytes()
    locked = re.sub(b"(PK\1\2....)\0", b"\\1\1", whole)  # the flag in the directory
    for data, message in [
        (packed(tmp_path / "a.zip", endless).read_bytes(), r"stop_times\.txt would unpack from"),
        (packed(tmp_path / "a.zip", tables, zipfile.ZIP_BZIP2).read_bytes(), "unusual method"),
        (whole[: len(whole) // 2], "not downloaded in full"),
        (locked, "password"),
    ]:
        (tmp_path / "a.zip").write_bytes(data)
        with pytest.raises(InputError, match=message):
            read(tmp_path / "a.zip")


@settings(
    max_examples=120,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.data())
def test_random_damage_gives_a_valid_timetable_or_a_message(valley, data):
    (valley / "transfers.txt").write_text(f"{TRANSFERS}\nBs,Bn,1,60,down,up\nA,A,1,,,\n")
    (valley / "frequencies.txt").write_text(
        "trip_id,start_time,end_time,headway_secs\nexpress,14:00:00,15:00:00,1800\n"
    )
    archive = zipped(valley)
    path = data.draw(st.sampled_from([archive, *sorted(valley.iterdir())]))
    whole = path.read_bytes()
    start = data.draw(st.integers(0, len(whole)))
    filler = bytes(data.draw(st.lists(st.sampled_from(b'0129:,."\n-A\xff\0'), max_size=3)))
    end = start + (len(filler) if path == archive else data.draw(st.integers(0, 9)))
    path.write_bytes(whole[:start] + filler + whole[end:])
    try:
        conflicts = check(read(archive if path == archive else valley))
    except InputError as error:
        message = str(error)
    else:
        assert all(conflict.inherited for conflict in conflicts)
        return
    finally:
        path.write_bytes(whole)
    assert "valley" in message
