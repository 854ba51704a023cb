"""The public timetables in ../shared, and an extra train and a delay for any timetable."""

from dataclasses import replace
from datetime import date

from trainpath.engine import Delay, Options, Request, insert, respond
from trainpath.engine.rules import added_conflicts

# With the date and the choices that their README's figures are for.
FILES = {
    "gtfs/lagos_rail.zip": {"date": date(2025, 11, 19)},
    "gtfs/caltrain_2012.zip": {"date": date(2012, 7, 11)},
    "gtfs/caltrain_2017.zip": {"date": date(2017, 7, 26)},
    "gtfs/caltrain_2023.zip": {"date": date(2023, 11, 7)},
    "gtfs/wkd_warsaw.zip": {"date": date(2023, 5, 17)},
    "gtfs/amtrak_2021.zip": {"date": date(2021, 10, 13)},
    "gtfs/bart_2019.zip": {"date": date(2019, 8, 7)},
    "gtfs/romania_rail.zip": {"date": date(2026, 3, 11)},
    "gtfs/nyc_subway.zip": {"date": date(2018, 7, 11)},
    "gtfs/cdmx.zip": {"date": date(2019, 3, 13)},
    "railml/opentrack_zurich_v22.railml": {},
    "qetrc/qetrc_sample.pyetgr": {},
    "qetrc/jingha.pyetgr": {},
    "qetrc/jinghu.pyetgr": {},
    "qetrc/jingjin.pyetgr": {},
    "oudia/obama.oud": {},
    "oudia/utsube.oud": {},
    "oudia/toyoko_2013.oud": {},
    "oudia/oudiasecond_sample2.oud2": {},
    "fpl/selketalbahn_1984.fpl": {},
    "fpl/indonesia_cikampek.xml": {},
    "fpl/den_haag_dortmund.fpl": {},
    "fpl/fpledit_network_crossing.fpl": {},
    "netzgrafik/fernverkehr_2024.json": {},
    "netzgrafik/demo_takte.json": {},
    "netzgrafik/olten_luzern_2026.json": {},
    "tables/caltrain_marey.tsv": {},
    "tables/caltrain_weekday_north.csv": {},
    "tables/lagos_timetables.xlsx": {},
    "tables/china_hsr_down.xlsx": {},
    "tables/uk_adhoc_path.csv": {},
}


def middle_train(timetable):
    """Of those that run on the first corridor, by time of departure."""
    stations = set(timetable.corridors[0].stations)
    trains = [t for t in timetable.trains if t.day == 0 and len(stations & set(t.route)) > 1]
    return sorted(trains, key=lambda train: train.departure_s)[len(trains) // 2]


def insert_one(timetable, options=None):
    """A train like the middle one, over its first ten sections, within two hours of it."""
    model = middle_train(timetable)
    end = next(station for station in model.route[10::-1] if station != model.route[0])
    request = Request(
        origin=model.route[0],
        destination=end,
        earliest_s=model.departure_s - 7200,
        latest_s=model.departure_s + 7200,
        category=model.category,
    )
    proposal = insert(timetable, request, options or Options())
    assert proposal.status != "none", proposal.reason
    assert added_conflicts(timetable, proposal.apply(timetable)) == []
    return proposal


def delay_one(timetable, options=None):
    """The middle train leaves its middle station ten minutes late."""
    late = middle_train(timetable)
    delay = Delay(train=late.id, call=(len(late.calls) - 1) // 2, delay_s=600)
    marked = replace(timetable, delays=(delay,))
    response = respond(marked, options or Options())
    assert response.status == "feasible", response.reason
    assert added_conflicts(marked, response.apply(marked), responding=True) == []
    return response
