import errno
import gc
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from railway import line, train, with_call

from trainpath.engine.formats import default_date, load, sample_names, save, service_dates
from trainpath.engine.model import InputError, Restriction, validate
from trainpath.engine.rules import check

TWO_TRAINS = line([2, 2], train("1", "A 8:00, B 8:10"), train("2", "A 8:05, B 8:15"))


def test_the_content_tells_the_format(tmp_path):
    save(TWO_TRAINS, tmp_path / "line.trainpath")
    misnamed = (tmp_path / "line.trainpath").rename(tmp_path / "line.csv")
    assert load(misnamed) == TWO_TRAINS
    assert service_dates(misnamed) == ()
    assert default_date(misnamed) is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (bytes(range(256)), "format is not known"),
        (b"<?xml version='1.0'?><kml/>", "XML"),
        (b"PK\x03\x04 cut short", "zip file is damaged"),
        (b"Dear all,\nhere is the timetable.", "No header row"),
        (b'{"trains": []}', "not a trainpath file"),
    ],
)
def test_other_files_are_refused_by_name_and_cause(tmp_path, content, cause):
    (tmp_path / "odd.dat").write_bytes(content)
    with pytest.raises(InputError, match=f"odd.dat: .*{cause}"):
        load(tmp_path / "odd.dat")


def test_missing_sources_are_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.zip: There is no such file"):
        load(tmp_path / "gone.zip")
    with pytest.raises(InputError, match="not a GTFS feed"):
        load(tmp_path)
    with pytest.raises(InputError, match=r"no such sample. Choose from: .*mixed"):
        load("sample:nowhere")


@pytest.mark.parametrize("name", sample_names())
def test_a_sample_reads_back_from_a_table_without_conflicts(tmp_path, name):
    sample = load(f"sample:{name}")
    save(sample, tmp_path / "sample.csv")
    back = load(tmp_path / "sample.csv")
    assert len(back.trains) == len(sample.trains)
    assert check(back) == []


def test_an_unknown_extension_names_the_known_ones(tmp_path):
    with pytest.raises(InputError, match=r"\.docx files are not written. Use \.csv, \.railml"):
        save(TWO_TRAINS, tmp_path / "line.docx")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["line.trainpath", "line.csv"])
def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch, name):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / name
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save(TWO_TRAINS, path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_headway_override_makes_its_conflicts_inherited(tmp_path):
    save(TWO_TRAINS, tmp_path / "line.trainpath")
    (conflict,) = check(load(tmp_path / "line.trainpath", headway_s=420))
    # 5 min apart where 7 are now needed.
    assert (conflict.kind, conflict.shortfall_s, conflict.inherited) == ("following", 120, True)


def test_fewer_line_tracks_leave_a_valid_timetable(tmp_path):
    outer = with_call(train("1", "A 8:00, B 8:10"), 0, line_track=3)
    works = Restriction(start="A", end="B", from_s=0, until_s=3600, track=4)
    wide = line([4, 4], outer, tracks=4, restrictions=(works, replace(works, track=1)))
    save(wide, tmp_path / "line.trainpath")
    narrow = load(tmp_path / "line.trainpath", line_tracks=1)
    validate(narrow)
    assert narrow.trains[0].calls[0].line_track is None
    assert [restriction.track for restriction in narrow.restrictions] == [1]
    assert any("Restrictions left out" in note for note in narrow.notes)


@pytest.mark.parametrize("override", [{"headway_s": 0}, {"line_tracks": 99}])
def test_impossible_overrides_are_refused(valley, override):
    with pytest.raises(InputError, match="must be from 1 to"):
        load(valley, **override)


def test_progress_can_cancel(valley):
    class Cancelled(Exception):
        pass

    def cancel(stage):
        if "passing times" in stage:
            raise Cancelled

    with pytest.raises(Cancelled):
        load(valley, progress=cancel)
    assert gc.isenabled()


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, trainpath.engine.formats; print({'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
