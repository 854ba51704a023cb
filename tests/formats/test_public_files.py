"""Each public timetable takes an extra train and a delay. benchmarks/imports.py has the largest."""

import pytest
from public_files import FILES, delay_one, insert_one
from railway import shared_file

from trainpath.engine import Options, load

LARGE = ("amtrak", "bart", "romania", "nyc", "cdmx", "toyoko", "fernverkehr")
BRIEF = Options(iterations=100)


@pytest.mark.parametrize("name", [n for n in FILES if not any(part in n for part in LARGE)])
def test_a_path_and_a_delay_bring_no_new_conflict(name):
    timetable = load(shared_file(f"timetables/{name}"), **FILES[name])
    assert insert_one(timetable, BRIEF).train.id not in timetable.train_by_id
    assert delay_one(timetable, BRIEF).scores.cost > 0
