"""The forms in which a map comes, and those that are refused."""

import bz2
import gzip
import json
import re
import zipfile

import osmium
import pytest
from made_up_maps import Sketch, degrees, feed, geojson, mapped

from trainpath.cli.main import main
from trainpath.engine import InputError, load
from trainpath.engine.formats.maps import osm

LINE = (-500, 0), (5500, 0)


@pytest.fixture
def source(tmp_path):
    return feed(tmp_path / "feed", {"A": degrees(0), "B": degrees(5000)}, {"1": "A 8:00, B 8:06"})


@pytest.fixture
def sketch():
    """With 61 nodes, 100 m apart."""
    return Sketch().track(*((east_m, 0) for east_m in range(-500, 5600, 100)), maxspeed=120)


def as_pbf(path):
    target = path.with_suffix(".pbf")
    with osmium.SimpleWriter(target) as writer:
        osmium.apply(path, writer)
    return target


def found(source, path, **choices):
    (section,) = mapped(source, path, choices)[0].network.sections
    return section.length_km, section.speed_kmh


def zipped(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def test_an_extract_is_told_by_its_content(source, sketch, tmp_path):
    xml = sketch.write(tmp_path / "map.osm")
    pbf, nameless = as_pbf(xml).read_bytes(), tmp_path / "Köln"
    for data in (
        pbf,
        xml.read_bytes(),
        gzip.compress(xml.read_bytes()),
        bz2.compress(xml.read_bytes()),
    ):
        nameless.write_bytes(data)
        assert found(source, nameless) == (5, 120)
    assert found(source, zipped(tmp_path / "map.zip", **{"a/map.osm.pbf": pbf})) == (5, 120)


@pytest.mark.parametrize(
    "node_id",
    [lambda n: n * 200_000_000, lambda n: -n, lambda n: n * 37 % 101 * 100_000_000],
    ids=["far apart", "from an editor", "unsorted"],
)
def test_any_ids_will_do(source, sketch, tmp_path, monkeypatch, node_id):
    monkeypatch.setattr(osm, "_SMALL_BYTES", 0)
    assert found(source, as_pbf(sketch.write(tmp_path / "map.osm", node_id))) == (5, 120)


def test_a_way_that_the_extract_has_cut_is_not_joined_across_the_gap(
    source, sketch, tmp_path, monkeypatch
):
    monkeypatch.setattr(osm, "_SMALL_BYTES", 0)
    path = sketch.write(tmp_path / "map.osm", lambda n: n * 200_000_000)
    rows = path.read_text().splitlines()
    path.write_text("\n".join(rows[:20] + rows[45:]))
    with pytest.raises(InputError, match="no track joins them"):
        found(source, path)


def test_coordinates_inside_the_ways(source, tmp_path):
    nodes = "".join(
        '<nd ref="{}" lat="{:.7f}" lon="{:.7f}"/>'.format(k, *degrees(*point))
        for k, point in enumerate(LINE, 1)
    )
    tags = '<tag k="railway" v="rail"/><tag k="maxspeed" v="90"/>'
    path = tmp_path / "map.osm"
    path.write_text(f'<osm version="0.6"><way id="1">{nodes}{tags}</way></osm>')
    assert found(source, path) == (5, 90)


@pytest.mark.parametrize(
    ("properties", "kmh"),
    [
        ({"km": 12, "maxspeed": "120"}, 120),
        ({"V_MAX": 120.0, "pkd": 101}, 120),
        ({"Geschwindigkeit": "120 km/h"}, 120),
        ({"speed_mph": 75}, 121),
        ({"highspeed": 1, "Line speed": "75 mph"}, 121),
    ],
)
def test_the_speed_property_is_guessed(source, tmp_path, properties, kmh):
    assert found(source, geojson(tmp_path / "map.json", (properties, *LINE))) == (5, kmh)


def test_properties_can_be_chosen(source, tmp_path):
    path = geojson(tmp_path / "map.json", ({"p": 140, "g": 100, "tracks": 2}, *LINE))
    timetable, report = mapped(source, path)
    assert "speed_kmh" in timetable.network.sections[0].inferred
    assert timetable.network.sections[0].tracks == 2
    assert "Set 'map-speed' to one of: p, g" in " ".join(report.remarks)
    assert found(source, path, **{"map-speed": "g"}) == (5, 100)
    with pytest.raises(InputError, match="Set 'map-speed' to one of: p, g"):
        found(source, path, **{"map-speed": "x"})
    with pytest.raises(InputError, match="no choice 'map-colour'"):
        found(source, path, **{"map-colour": "x"})


def test_geojson_zipped_in_parts_and_a_line_at_a_time(source, tmp_path):
    path = geojson(tmp_path / "map.json", ({"v_max": 120}, *LINE))
    (feature,) = json.loads(text := path.read_text())["features"]
    archive = zipped(tmp_path / "map.zip", **{"m.geojson": text, "__MACOSX/._m.geojson": "x"})
    assert found(source, archive) == (5, 120)
    west, east = feature["geometry"]["coordinates"]
    parts = [[[*west, 7], [10.02, 0, 9]], [[10.02, 0], east]]
    feature["geometry"] = {"type": "MultiLineString", "coordinates": parts}
    point = {"type": "Feature", "properties": None, "geometry": {"type": "Point"}}
    path.write_text(f"{json.dumps(point)}\n{json.dumps(feature)}\n", encoding="utf-8-sig")
    assert found(source, path) == (5, 120)


def line_of(coordinates):
    return json.dumps({"type": "LineString", "coordinates": coordinates}).encode()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "The file is empty"),
        (b"name,km\nA,0\n", "It is no map"),
        (b'{"type": "FeatureCollection", "features": [', "not valid JSON at line 1"),
        (b'{"type": "FeatureCollection", "features": []}', "It holds no lines"),
        (b"[" * 100_000, "nested too deeply"),
        (line_of([[652_000, 6_862_000], [653_000, 6_862_000]]), "Export the map in WGS 84"),
        (line_of([[0, 0], [0, "east"]]), "not pairs of numbers"),
        (line_of([[0, 0], [0, float("nan")]]), "no longitude and latitude"),
        (line_of([[7, 50], [7.1, 50]]), "Is it of another area"),
        (line_of([[0, 0], [0, 0]]), "None of the timetable's sections"),
        (b'<osm version="0.6"><node id="1" lat="0" lon="0"/></osm>', "It holds no railway"),
        (b'<osm version="0.6"><way id="1">', "It is damaged"),
        (b'<osm version="0.6"><way id="x"/></osm>', "It is damaged"),
        (b"\0\0\0\x0d\n\tOSMHeader\x18\x40 cut", "It is damaged"),
        (b"PK\x03\x04 cut", "cannot be unpacked"),
        (b"\x1f\x8b cut", "cannot be unpacked"),
        (b"BZh cut", "It is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_map_gets_one_message_under_its_name(source, tmp_path, data, cause):
    (path := tmp_path / "map").write_bytes(data)
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}: .*{cause}"):
        found(source, path)


def test_further_refusals(source, sketch, tmp_path):
    path = sketch.write(tmp_path / "map.osm")
    ways = tmp_path / "ways.osm"
    ways.write_text(re.sub("<node.*", "", path.read_text()))
    one_node = tmp_path / "one.osm"
    one_node.write_text(re.sub('<node id="(?!1").*', "", path.read_text()))
    for timetable, drawing, cause in (
        (source, tmp_path / "absent.pbf", "no such file"),
        (source, source, "It is a folder"),
        (source, zipped(tmp_path / "m.zip", **{"rail.shp": "x"}), "holds a shapefile"),
        (source, ways, "not their nodes"),
        (source, one_node, "not their nodes"),
        ("sample:single", path, "latitude and longitude"),
    ):
        with pytest.raises(InputError, match=cause):
            found(timetable, drawing)


def test_reading_a_map_can_be_cancelled(source, sketch, tmp_path):
    def cancel(stage):
        if "nodes" in stage:
            raise RuntimeError("cancelled")

    with pytest.raises(RuntimeError, match="cancelled"):
        load(source, choices={"map": str(sketch.write(tmp_path / "map.osm"))}, progress=cancel)


def test_the_command_line_shows_what_changes(tmp_path, sketch, capsys):
    places = {"A": degrees(0), "B": degrees(5000), "C": degrees(9000)}
    source = feed(tmp_path / "feed", places, {"1": "A 8:00, B 8:06, C 8:12"})
    words = ["info", str(source), "--read", f"map={sketch.write(tmp_path / 'map.osm')}"]

    def run(*more):
        with pytest.raises(SystemExit) as exit_:
            main([*words, *more])
        assert exit_.value.code == 0
        return capsys.readouterr().out

    text = run()
    assert re.search(r"speed +\d+ km/h → 120 km/h", text)
    assert "C lies 3.5 km from the nearest track" in text
    assert "© OpenStreetMap contributors" in text
    data = json.loads(run("--json"))["map"]
    assert (data["stations_matched"], data["sections_matched"]) == (2, 1)
    assert {"what": "length", "after": "5.000 km"}.items() <= data["changes"][0].items()
    assert [miss["kind"] for miss in data["unmatched"]] == ["section", "station"]
