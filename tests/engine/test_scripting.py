"""Values as a script has them."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from railway import line, train, with_call

from trainpath.engine import Delay, InputError, Options, Request, insert, load, save
from trainpath.engine.model.clock import parse_date

LINE = line([2, 2, 2], train("1", "A 8:00, B 8:10, C 8:20"))
ASKED = {"origin": "A", "destination": "C", "earliest_s": 34_200, "latest_s": 36_000}


def test_floats_lists_and_numpy_values_give_a_timetable_that_can_be_saved(tmp_path):
    loose = {"earliest_s": 9.5 * 3600, "latest_s": np.int64(36_000), "via": [np.str_("B")]}
    request = Request(**ASKED | loose, mass_t=np.float32(900))
    assert request == Request(**ASKED, via=("B",), mass_t=900)
    after = insert(LINE, request, Options(seed=np.int64(1))).apply(LINE)
    after = replace(after, delays=(Delay(train="1", call=np.int8(1), delay_s=59.7),))
    save(after, tmp_path / "line.trainpath")
    assert load(tmp_path / "line.trainpath") == after
    assert after.delays[0].delay_s == 60


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"earliest_s": "09:00"}, "Request: earliest_s takes a number, not '09:00'."),
        ({"wanted_s": float("nan")}, "wanted_s takes a number, not nan"),
        ({"origin": 3}, "origin takes text, not 3"),
        ({"via": "B"}, "via takes a tuple or a list, not 'B'"),
        ({"stops": ["B"]}, "stops takes a tuple in which each is a Stop"),
    ],
)
def test_a_value_of_another_kind_is_named(given, message):
    with pytest.raises(InputError, match=message):
        Request(**ASKED | given)


def test_a_call_at_a_fraction_of_a_second_is_not_saved(tmp_path):
    odd = LINE.with_trains([with_call(LINE.trains[0], 1, departure_s=29_400.5)])
    with pytest.raises(InputError, match=r"Train 1: At B the time 29400\.5 is not an int"):
        save(odd, tmp_path / "line.trainpath")


def test_a_date_may_be_text_or_a_time_stamp():
    day = datetime.date(2030, 1, 9)
    assert {parse_date(d) for d in (day, "2030-01-09", datetime.datetime(2030, 1, 9, 8))} == {day}
    with pytest.raises(InputError, match="'Monday' is not a date"):
        load("sample:single", date="Monday")
