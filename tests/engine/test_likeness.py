"""A "fast" train takes 5 min a section flat out. The published ones here take longer."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest
from railway import line, shared_file, stock, times, train

from trainpath.engine import InputError, Options, Request, Section, Stop, insert, load, parse_time
from trainpath.engine.editing import catalogue
from trainpath.engine.editing.trains import delete_train
from trainpath.engine.formats import native
from trainpath.engine.insertion import draft_path
from trainpath.engine.insertion.published import usual_category
from trainpath.engine.model.request import parse_stop

LOCAL = train("L1", "A 8:00, B 8:07-8:09, C 8:15-8:16, D 8:24", "fast")
EXPRESS = train("X1", "A 9:00, B 9:06, C 9:12, D 9:18", "fast")
NOON = parse_time("12:00")


def published(*trains, **changes):
    timetable = line([3] * 5, *trains, **changes)
    categories = (replace(c, as_published=c.id == "fast") for c in timetable.categories)
    return replace(timetable, categories=tuple(categories))


def asked(*stops, **changes):
    plain = {"origin": "A", "destination": "D", "category": "fast"}
    if "like" in changes:
        plain = {"origin": "", "destination": ""}
    stops = tuple(map(parse_stop, stops))
    return Request(**plain | changes, stops=stops, earliest_s=NOON, latest_s=NOON)


def spans_s(run):
    """From each stop to the next, and the dwell there."""
    stops = [call for call in run.calls if call.stop]
    times_s = [time_s for call in stops for time_s in (call.arrival_s, call.departure_s)]
    return [after - before for before, after in pairwise(times_s[1:-1])]


def runs(timetable, request, *minutes):
    found_s = spans_s(draft_path(timetable, request))
    return found_s == pytest.approx([60 * each for each in minutes], abs=2)


def test_each_pattern_of_stops_runs_as_its_own_trains():
    timetable = published(LOCAL, EXPRESS)
    assert runs(timetable, asked("B", "C"), 7, 2, 6, 1, 8)
    assert runs(timetable, asked(), 18)


def test_the_search_keeps_those_margins():
    found = insert(published(LOCAL, EXPRESS), asked("B", "C"), Options(method="exact"))
    assert spans_s(found.train) == pytest.approx([420, 120, 360, 60, 480], abs=2)


def test_without_the_mark_only_the_dwells_are_taken():
    assert runs(line([3] * 4, LOCAL), asked("B", "C"), 5.25, 2, 5.25, 1, 5.25)


def test_stated_minutes_win_over_the_usual_dwell():
    assert runs(published(LOCAL), asked("B=5", "C"), 7, 5, 6, 1, 8)


def test_the_other_direction_serves_if_there_is_nothing_else():
    assert runs(published(LOCAL), asked("C", "B", origin="D", destination="A"), 8, 1, 6, 2, 7)


def test_where_none_runs_it_has_the_plain_supplement_and_the_category_s_dwell():
    timetable = published(LOCAL)
    fast = replace(timetable.category_by_id["fast"], dwell_s=30)
    timetable = catalogue.change_categories(timetable, {"fast": fast})
    assert runs(timetable, asked("D", origin="C", destination="E"), 8, 0.5, 5.25)


def test_one_train_s_long_wait_is_no_dwell():
    held = train("L2", "A 10:00, B 10:07-10:30, C 10:36-10:37, D 10:45", "fast")
    assert runs(published(LOCAL, held), asked("B", "C"), 7, 2, 6, 1, 8)


def test_a_stop_that_is_published_as_one_time_comes_out_of_the_running_time():
    timetable = published(train("L", "A 8:00, B 8:07-8:07, C 8:14", "fast"))
    fast = replace(timetable.category_by_id["fast"], dwell_s=30)
    timetable = catalogue.change_categories(timetable, {"fast": fast})
    assert runs(timetable, asked("B", destination="C"), 6.5, 0.5, 7)
    assert runs(timetable, asked("B=0.75", destination="C"), 6.25, 0.75, 7)


def test_a_time_too_short_to_drive_is_made_up_just_after_it():
    timetable = published(train("L", "A 8:00, B 8:04-8:05, C 8:13-8:14, D 8:22", "fast"))
    assert runs(timetable, asked("B", "C"), 5.25, 1, 6.75, 1, 8)


def test_the_published_times_hold_whatever_load_their_trains_have():
    assert runs(published(replace(EXPRESS, top_speed_kmh=110)), asked(), 18)


def test_a_slower_train_keeps_the_share_of_margin():
    assert runs(published(EXPRESS), asked(top_speed_kmh=60), 36)


def test_stated_stock_is_calculated_and_joins_the_timetable():
    timetable = published(EXPRESS)
    assert runs(timetable, asked(stock="slow"), 31.5)
    # Its name is taken by a different train.
    found = insert(timetable, asked(stock=stock("fast", 90)), Options(method="exact"))
    after = native.decode(native.encode(found.apply(timetable)))
    assert spans_s(found.train) == pytest.approx([1260], abs=2)
    assert after.stock_of(after.train("Extra 1")) == stock("fast 2", 90)


def test_another_like_this_one():
    timetable = line([3] * 5, replace(LOCAL, mass_t=250, line="S1"), EXPRESS)
    draft = draft_path(timetable, asked(like="l1"))
    assert (draft.category, draft.mass_t, draft.line) == ("fast", 250, "S1")
    expected = "A 12:00, B 12:07-12:09, C 12:15-12:16, D 12:24"
    assert times(timetable.with_trains([draft]), draft.id) == expected
    assert draft_path(timetable, draft.request) == draft
    assert runs(timetable, asked(like="L1", origin="D", destination="B"), 8, 1, 6)
    assert runs(timetable, asked("C=3", like="L1"), 13, 3, 8)
    assert runs(timetable, asked(like="L1", category="slow"), 10.5, 2, 10.5, 1, 10.5)


def test_it_follows_its_model_past_a_quicker_bypass():
    timetable = line([3] * 3, train("Old", "A 8:00, C 8:30", "fast"))
    direct = Section(start="A", end="C", length_km=20, speed_kmh=50)
    network = replace(timetable.network, sections=(*timetable.network.sections, direct))
    timetable = replace(timetable, network=network)
    assert draft_path(timetable, asked(destination="C")).route == ("A", "B", "C")
    assert draft_path(timetable, asked(like="Old")).route == ("A", "C")
    assert draft_path(timetable, asked(like="Old", via=("B",))).route == ("A", "B", "C")


def test_an_inserted_train_passes_on_its_request_and_not_its_waits():
    request = asked("B=1", supplement_percent=20)
    held = train("E", "A 8:00, B 8:06-8:30, C 8:50, D 8:56", "fast", supplement_percent=20)
    calls = tuple(replace(call, min_dwell_s=60 * (call.station == "B")) for call in held.calls)
    timetable = published(replace(held, calls=calls, request=request))
    assert runs(timetable, asked(like="E"), 6, 1, 12)
    assert runs(timetable, asked(), 15.75)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"like": "L9"}, "no train 'L9'"), ({"stock": "steam"}, "no rolling stock 'steam'")],
)
def test_what_is_not_there_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        draft_path(published(LOCAL), asked(**changes))


def test_requests_follow_edits_of_what_they_name():
    requests = asked(like="L1"), asked(stock="light-engine")
    timetable = published(LOCAL, requests=requests)
    request = delete_train(timetable, "L1").requests[0]
    assert (request.like, request.origin, request.destination) == ("", "A", "D")
    renamed = replace(timetable.stock_by_id["light-engine"], id="loco")
    assert catalogue.change_stock(timetable, {"light-engine": renamed}).requests[1].stock == "loco"


def test_the_usual_category_runs_on_most_of_the_route():
    goods = train("G", "A 6:00, B 6:10", "freight")
    timetable = published(LOCAL, goods, train("S", "C 7:00, D 7:10"))
    assert usual_category(timetable, "DCBA", "freight") == "fast"
    assert usual_category(timetable, "AB", "freight") == "freight"
    assert usual_category(timetable, "DE", "freight") == "freight"


@pytest.fixture(scope="module")
def caltrain():
    return load(shared_file("timetables/gtfs/caltrain_2023.zip"), date=date(2023, 11, 7))


@pytest.mark.parametrize("name", ["113", "708"])
def test_a_caltrain_asked_for_again_with_45_s_stops_runs_as_it_did(caltrain, name):
    (was,) = (t for t in caltrain.trains if t.name == name and t.day == 0)
    request = Request(
        origin=was.route[0],
        destination=was.route[-1],
        category=was.category,
        stops=tuple(Stop(station=c.station, dwell_s=45) for c in was.calls[1:-1] if c.stop),
        earliest_s=was.departure_s - 300,
        wanted_s=was.departure_s,
        latest_s=was.departure_s + 300,
    )
    options = Options(method="exact", allow_yield=False)
    now = insert(delete_train(caltrain, was.id), request, options).train
    assert now.arrival_s - now.departure_s == pytest.approx(was.arrival_s - was.departure_s, 0.03)


def test_a_corrected_figure_is_no_longer_marked_as_inferred():
    fitted = stock("fast", 120, inferred=("top_speed_kmh", "start_s"))
    timetable = catalogue.change_stock(line([2, 2]), {"fast": fitted})
    timetable = catalogue.change_stock(timetable, {"fast": replace(fitted, start_s=20)})
    assert timetable.stock_by_id["fast"].inferred == ("top_speed_kmh",)
