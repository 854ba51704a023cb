"""Reading and changing the made-up feed of the `valley` fixture."""

import datetime
import zipfile

from trainpath.engine.formats import load
from trainpath.engine.model import validate

WEDNESDAY = datetime.date(2030, 1, 9)
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id"


def read(source, date=WEDNESDAY, **overrides):
    timetable = load(source, date=date, **overrides)
    validate(timetable)
    return timetable


def today(timetable):
    return {train.name: train for train in timetable.trains if train.day == 0}


def edit(feed, table, old, new):
    text = (feed / table).read_text()
    assert old in text
    (feed / table).write_text(text.replace(old, new))


def append(feed, table, *rows):
    with (feed / table).open("a") as file:
        file.writelines(row + "\n" for row in rows)


def zipped(feed, folder=""):
    with zipfile.ZipFile(feed.with_suffix(".bin"), "w", zipfile.ZIP_DEFLATED) as archive:
        for table in sorted(feed.iterdir()):
            archive.writestr(zipfile.ZipInfo(folder + table.name), table.read_bytes(), 8)
    return feed.with_suffix(".bin")


def add_trip(feed, trip, *calls, route="local", service="week"):
    """Each call is a stop and its time, such as "A1 9:00"."""
    append(feed, "trips.txt", f"{route},{service},{trip},")
    for sequence, (stop, time) in enumerate(map(str.split, calls), start=1):
        append(feed, "stop_times.txt", f"{trip},{time}:00,{time}:00,{stop},{sequence}")


def notes(timetable):
    return " ".join(timetable.notes)


def runs(timetable, days=None):
    """What a round trip must keep."""
    name = timetable.network.place_name
    return sorted(
        (
            (train.day, train.name, train.category),
            [(name(c.station), c.arrival_s, c.departure_s, c.stop) for c in train.calls],
        )
        for train in timetable.trains
        if days is None or train.day in days
    )


def links(timetable):
    """Those from the service day's trains."""
    return {
        (
            "guaranteed" if link.guaranteed else link.kind,
            link.from_train,
            link.to_train,
            timetable.train(link.to_train).route[link.to_call],
            link.min_s,
        )
        for link in timetable.links
        if timetable.train(link.from_train).day == 0
    }
