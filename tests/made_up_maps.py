"""Made-up maps in metres east and north of 0° N 10° E, and made-up feeds to go with any map."""

import json
from itertools import pairwise
from xml.sax.saxutils import quoteattr

from trainpath.engine import check, load
from trainpath.engine.model.validation import validate

# On the equator, by WGS 84.
M_PER_DEGREE_NORTH, M_PER_DEGREE_EAST = 110_574.3, 111_319.5
MAIN = {"railway": "signal", "railway:signal:main": "XX:main"}


def degrees(east_m, north_m=0):
    return round(north_m / M_PER_DEGREE_NORTH, 7), round(10 + east_m / M_PER_DEGREE_EAST, 7)


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(str(v))}/>" for k, v in tags.items())


class Sketch:
    """An OpenStreetMap extract. Ways share a node wherever they have the same point."""

    def __init__(self):
        self.ways, self.marks = [], {}

    def track(self, *points, **tags):
        """A level way also goes through each node that lies on it."""
        self.ways.append((points, {"railway": "rail", **tags}))
        return self

    def loop(self, from_m, to_m, north_m=5, main_m=0, **tags):
        ends = (from_m, main_m), (from_m + 50, north_m), (to_m - 50, north_m), (to_m, main_m)
        return self.track(*ends, **{"service": "siding", **tags})

    def mark(self, point, tags):
        self.marks[point] = tags
        return self

    def signals(self, north_m, direction, *places_m, tags=MAIN):
        for east_m in places_m:
            self.mark((east_m, north_m), {**tags, "railway:signal:direction": direction})
        return self

    def write(self, path, node_id=lambda number: number):
        points = sorted({*(p for way, _ in self.ways for p in way), *self.marks})
        ids = {point: node_id(number) for number, point in enumerate(points, 1)}
        rows = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for point in points:
            place = 'lat="{:.7f}" lon="{:.7f}"'.format(*degrees(*point))
            rows.append(
                f'<node id="{ids[point]}" {place}>{_tags(self.marks.get(point, {}))}</node>'
            )
        for number, (way, tags) in enumerate(self.ways, 1):
            through = [way[0]]
            for (x, y), end in pairwise(way):
                low, high = sorted((x, end[0]))
                between = [p for p in points if p[1] == y == end[1] and low < p[0] < high]
                through += [*sorted(between, reverse=end[0] < x), end]
            nodes = "".join(f'<nd ref="{ids[point]}"/>' for point in through)
            rows.append(f'<way id="{number}">{nodes}{_tags(tags)}</way>')
        path.write_text("\n".join([*rows, "</osm>"]), encoding="utf-8")
        return path


def geojson(path, *lines):
    """Each line as its properties and then its points."""
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString", "coordinates": [degrees(*p)[::-1] for p in points]},
        }
        for properties, *points in lines
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}, indent=1))
    return path


def feed(folder, stations, trips):
    """GTFS for 7 January 2030. A trip reads 'A 8:00, B 8:10-8:12, C 8:20:30'."""

    def clock(text):
        return ":".join(part.zfill(2) for part in [*text.split(":"), "00"][:3])

    calls = []
    for trip, run in trips.items():
        for number, call in enumerate(run.split(", ")):
            station, times = call.rsplit(" ", 1)
            both = [clock(each) for each in times.split("-")]
            calls.append(f"{trip},{both[0]},{both[-1]},{station},{number}")
    tables = {
        "agency": ["agency_name,agency_url,agency_timezone", "Made up,https://example.org,UTC"],
        "routes": ["route_id,route_short_name,route_type", "R,R,2"],
        "calendar_dates": ["service_id,date,exception_type", "day,20300107,1"],
        "stops": [
            "stop_id,stop_name,stop_lat,stop_lon",
            *(f"{name},{name},{north:.7f},{east:.7f}" for name, (north, east) in stations.items()),
        ],
        "trips": [
            "route_id,service_id,trip_id,trip_short_name",
            *(f"R,day,{t},{t}" for t in trips),
        ],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *calls],
    }
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.txt").write_text("\n".join(rows) + "\n", encoding="utf-8")
    return folder


def mapped(source, map_path, choices=(), **options):
    """The timetable with the map, which must be valid and bring no conflict, and the report."""
    reports = []
    choices = {"map": str(map_path), **dict(choices)}
    timetable = load(source, choices=choices, mapped=reports.append, **options)
    validate(timetable)
    assert [conflict.text for conflict in check(timetable) if not conflict.inherited] == []
    return timetable, reports[0]
