"""Origin-destination tables."""

from dataclasses import replace

import pytest
from railway import line

from trainpath.engine import InputError, TransferFlow, Walk, load, load_journeys, save
from trainpath.engine.editing.infrastructure import remove_station

LINE = line([2, 2, 2])


def read(tmp_path, text):
    (path := tmp_path / "od.csv").write_text(text)
    found = load_journeys(path, LINE.network)
    return [
        (j.origin, j.destination, j.passengers, j.from_s / 3600, j.until_s / 3600) for j in found
    ]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("origin,destination,passengers,start,end\na,C,1200,8:00,8:30\n", (8, 8.5)),
        ("From;To;Trips;Time\nA;C;1.200;08:00-08:30\n", (8, 8.5)),
        ("from,to,count,time\nA,C,1200,08:00\nA,C,0,08:30\n", (8, 8.5)),
        ("hour,origin,destination,ridership\n8,A,C,1200\n", (8, 9)),
        ("from,to,passengers\nA,C,1200\n", (0, 24)),
        ("23:30-00:30,A,C\nA,,1200\nC,0,\n", (23.5, 24.5)),
        (",A,C\nA,,1200\n", (0, 24)),
    ],
)
def test_lists_and_matrices(tmp_path, text, hours):
    assert read(tmp_path, text) == [("A", "C", 1200, *hours)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,passengers\nA,Z,1\n", "Line 2: .*'Z'"),
        ("from,to,passengers\nA,C,-1\n", "Line 2: .*passengers must be from 0"),
        ("from,to,passengers\nA,C,0\n", "holds no passengers"),
        (",A,C\nA,,many\n", "Line 2, column 3: 'many' is not a number"),
        ("x,y\n1,2\n", "Demand needs a header"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_demand_is_saved_and_goes_with_its_station(tmp_path):
    read(tmp_path, "from,to,passengers\nA,C,5\nA,B,6\n")
    timetable = replace(
        LINE,
        journeys=load_journeys(tmp_path / "od.csv", LINE.network),
        walks=(Walk(start="B", end="C", walk_s=9),),
        transfer_flows=(
            TransferFlow(station="C", from_line="P", to_line="Q", passengers_per_hour=1),
        ),
    )
    save(timetable, tmp_path / "kept.trainpath")
    assert load(tmp_path / "kept.trainpath") == timetable
    smaller = remove_station(timetable, "C")
    assert (len(smaller.journeys), smaller.walks, smaller.transfer_flows) == (1, (), ())
