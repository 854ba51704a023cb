from dataclasses import replace

from junctions import junction, zigzag
from railway import line, train

from trainpath import engine


def saved(timetable, tmp_path):
    engine.save(timetable, path := tmp_path / "made-up.trainpath")
    return path


def test_one_track_is_closed_throughout_and_its_direction_is_named(run, tmp_path):
    down, up = train("1", "A 8:00, B 8:10, C 8:20, D 8:30"), train("2", "D 9:00, C 9:10")
    file, out = (
        saved(replace(zigzag(2, 2, 2), trains=(down, up)), tmp_path),
        tmp_path / "out.trainpath",
    )
    close = "delay", file, "--close", "A", "D", "07:00-09:30", "--method", "keep-order"
    result = run(*close, "--track", 1, "-o", out)
    assert "A – D: track 1, the one for trains to D, is closed." in result.out
    assert [item.track for item in engine.load(out).restrictions] == [1, 2, 1]
    assert run(*close, "--track", 2, "--json").out["closed_track"] == {"track": 2, "towards": "A"}
    assert "A – B has no track 3" in run(*close, "--track", 3).err


def test_a_reversal_is_told_and_a_closed_line_refused(run, tmp_path):
    ask = "--from", "A", "--to", "B", "--depart", "08:00-08:00", "--type", "slow", "--no-yield"
    file = saved(junction(), tmp_path)
    assert "Reverses at X, in a stop of 4 min." in run("insert", file, *ask).out
    calls = run("insert", file, *ask, "--json").out["calls"]
    assert [call["reverses"] for call in calls] == [False, True, False]
    refused = run(
        "insert", saved(junction(closed=("slow",), round_closed=("slow",)), tmp_path), *ask
    )
    assert refused.code == 2
    assert "is closed to slow trains" in refused.err


def test_a_crossing_is_told_with_its_buffer_and_the_loop_that_it_relies_on(run, tmp_path):
    plain = line([2, 2, 2], train("4", "C 8:02, B 8:12, A 8:22"), tracks=1, prices=engine.Prices())
    stations = tuple(replace(each, inferred=("tracks",)) for each in plain.network.stations)
    file = saved(replace(plain, network=replace(plain.network, stations=stations)), tmp_path)
    ask = "insert", file, "--from", "A", "--to", "C", "--depart", "07:58-07:58", "--type", "slow"
    ask += "--pin", "B=08:13:15", "--no-yield"
    text, data = run(*ask).out, run(*ask, "--json").out
    # 75 s after 4 is in, of which the crossing interval takes 60. The 45 s lacking cost 3.
    assert "! 08:13:15  Crosses 4 at B" in text
    assert "! A loop at B: Extra 1 crosses 4 at 08:12." in text
    assert [(b["train"], b["gap_s"], b["buffer_s"]) for b in data["buffers"]] == [("4", 75, 15)]
    assert data["cost"]["buffers"] == 3
    assert [(f["kind"], f["place"], f["thin"]) for f in data["relies_on"]] == [("loop", "B", True)]
