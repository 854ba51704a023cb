"""The maps of real lines in ../shared."""

from cologne import cologne_feed
from made_up_maps import mapped
from public_files import delay_one, insert_one
from railway import shared_file


def test_a_made_up_service_through_cologne(tmp_path):
    extract = shared_file("infrastructure/cologne-railway.osm.pbf")
    timetable, report = mapped(cologne_feed(tmp_path / "feed"), extract)
    network = timetable.network
    assert (report.misses, timetable.inherited) == ((), ())
    for one, other, tracks, top_kmh in (
        ("Köln Hbf", "Messe/Deutz", 6, 80),  # the Hohenzollern bridge
        ("Köln Hbf", "West", 2, 90),  # its two tracks pass the depot on different sides
        ("Ehrenfeld", "Horrem", 4, 250),
        ("Brühl", "Sechtem", 2, 160),
        ("Hansaring", "Nippes", 2, 80),
        ("Glesch", "Paffendorf", 1, 60),
    ):
        section = network.section(one, other)
        assert (section.tracks, section.speed_kmh) == (tracks, top_kmh)
        assert not {"length_km", "tracks", "speed_kmh"} & set(section.inferred)
    names = "Köln Hbf", "Bonn Hbf", "Brühl", "Bergheim", "Paffendorf", "Trimbornstraße"
    assert [network.station(name).tracks for name in names] == [11, 5, 3, 2, 1, 2]
    assert network.station("Köln Hbf").reverses("West", "Ehrenfeld")
    assert not network.station("Köln Hbf").reverses("West", "Messe/Deutz")
    assert len(network.section("Brühl", "Sechtem").signals_km) == 3
    insert_one(timetable)
    delay_one(timetable)


def test_the_french_lines_take_their_speeds():
    feed = shared_file("infrastructure/sncf_ter_gtfs_2019.zip")
    lines = shared_file("infrastructure/sncf_line_speeds.geojson.zip")
    timetable, report = mapped(feed, lines, date="2019-09-18")
    assert report.sections_matched >= 0.95 * report.sections
    network = timetable.network
    ids = {station.name.removeprefix("Gare de "): station.id for station in network.stations}
    # The line climbs in loops, to three times the straight distance.
    assert round(network.section(ids["Morez"], ids["Morbier"]).length_km) == 5
    assert network.station(ids["Marseille-St-Charles"]).reverses(
        ids["Marseille-Blancarde"], ids["Arenc-Euroméditerranée"]
    )
    involved = {train for conflict in timetable.inherited for train, _ in conflict.calls}
    assert len(involved) < 0.02 * len(timetable.trains)
