"""How long compression, a station's track plan and filling a line take, in CPU time."""

import time
from collections import Counter

from cases import CALTRAIN, lines, table

from trainpath.engine import Request, load
from trainpath.engine.analysis.capacity import measure_capacity
from trainpath.engine.analysis.filling import fill_line
from trainpath.engine.analysis.station_tracks import station_stays
from trainpath.engine.insertion import warm_up


def timed_ms(function, *arguments):
    began_s = time.process_time()
    result = function(*arguments)
    return f"{1000 * (time.process_time() - began_s):.0f}", result


def measure(timetable, ends):
    compress_ms, usages = timed_ms(measure_capacity, timetable)
    calls = Counter(station for train in timetable.trains for station in train.route)
    tracks_ms, stays = timed_ms(station_stays, timetable, calls.most_common(1)[0][0])
    request = Request(origin=ends[0], destination=ends[1], earliest_s=6 * 3600, latest_s=22 * 3600)
    fill_ms, filling = timed_ms(fill_line, timetable, request)
    return len(usages), compress_ms, len(stays), tracks_ms, len(filling.paths), fill_ms


def timetables():
    # The tenfold line would take minutes to fill.
    yield from (case for case in lines() if "×" not in case[0])
    if (path := CALTRAIN.parents[1] / "qetrc/jinghu.pyetgr").exists():
        jinghu = load(path)
        stations = jinghu.corridors[0].stations
        yield "jinghu", jinghu, (stations[0], stations[-1])


if __name__ == "__main__":
    warm_up("exact")
    header = ["line", "stretches", "ms", "calls at the busiest station", "ms", "more paths", "ms"]
    print("The paths are for freight over the whole line, leaving from 06:00 to 22:00.\n")
    table(header, ([name, *measure(timetable, ends)] for name, timetable, ends in timetables()))
