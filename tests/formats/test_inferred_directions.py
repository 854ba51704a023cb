"""Which way the sections of an import point. All timetables are made up."""

from dataclasses import replace
from itertools import pairwise

from inferring import completed, inferred, stated, stopping

from trainpath.engine.formats.inference import RawSection
from trainpath.engine.model import Corridor, Restriction
from trainpath.engine.model.line_profile import LineProfile
from trainpath.engine.rules import check

# From west to east, against the alphabet every other time.
LINE = {"D": (0, 0), "A": (10, 0), "C": (20, 0), "B": (30, 0)}


def pointed(timetable):
    return [section.start + section.end for section in timetable.network.sections]


def test_sections_follow_the_line_and_not_the_alphabet():
    timetable = inferred(stopping("BCAD", "8:00"), places=LINE, line_tracks=2)
    assert pointed(timetable) == ["DA", "AC", "CB"]
    assert timetable.network.onward_track("D", "A", "C", 1) == 1


def test_a_branch_continues_the_line_that_its_trains_share():
    # E lies north-east of the junction A, so by the map alone its corridor would begin there.
    places = LINE | {"E": (14, 30), "F": (12, 15)}
    runs = [stopping("DACB", f"{hour}:00") for hour in range(6, 10)]
    timetable = inferred(*runs, stopping("EFAD", "12:00", run_min=15), places=places)
    assert pointed(timetable) == ["DA", "AC", "CB", "AF", "FE"]
    assert [c.stations for c in timetable.corridors] == [tuple("DACB"), tuple("DAFE")]


def test_a_ring_points_one_way_round():
    found = pointed(inferred(stopping("ADBECA", "8:00"), places={}))
    assert all(one[1] == other[0] for one, other in pairwise([*found, found[0]]))


def test_the_files_own_line_gives_the_direction():
    line = Corridor(name="Down", stations=("B", "D"))
    timetable = completed(stated(stopping("DACB", "8:00"), places=LINE, lines=(line,)))
    assert pointed(timetable) == ["BC", "CA", "AD"]


def test_a_turned_section_keeps_its_profile_tracks_and_closure_where_they_are():
    # From B the line climbs, and its first 2 km are limited to 80 km/h, both ways.
    limits = (0.0, 80.0), (2.0, 120.0)
    profile = LineProfile(10, limits, limits, ((0.0, 5.0),))
    raw = stated(
        "B 8:00, A 8:10",
        sections=(RawSection(start="B", end="A", length_km=10, tracks=2, profile=profile),),
        restrictions=(Restriction(start="B", end="A", from_s=0, until_s=3600),),
    )
    wrong_line = raw.runs[0].calls[0]._replace(track_rank=2), raw.runs[0].calls[1]
    timetable = completed(replace(raw, runs=(replace(raw.runs[0], calls=wrong_line),)))
    (section,) = timetable.network.sections
    assert (section.start, section.end) == ("A", "B")
    assert section.pieces_from("B") == ((2000, 80, 5), (8000, 120, 5))
    assert timetable.trains[0].calls[0].line_track == section.usual_track("A")
    assert [(r.start, r.end) for r in timetable.restrictions] == [("A", "B")]
    assert check(timetable) == []
