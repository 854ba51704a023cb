"""The capacity command."""

import json

import pytest
from railway import line, train

from trainpath.cli.main import main
from trainpath.engine import check, load, save


@pytest.fixture
def run(tmp_path, capsys):
    # Single track, 10 min each way and a minute to cross: 22 min of the hour from 08:00.
    trains = train("1", "A 8:00, B 8:10"), train("2", "B 8:30, A 8:40")
    save(line([2, 2], *trains, tracks=1), tmp_path / "line.trainpath")

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main(["capacity", str(tmp_path / "line.trainpath"), *map(str, arguments)])
        out, err = capsys.readouterr()
        return exit_.value.code, json.loads(out) if "--json" in arguments else out + err

    return run


def test_the_bottleneck_and_the_limits(run):
    code, data = run("--json", "--peak-limit", 30)
    assert (code, data["over_limit"], data["bottleneck"]["stations"]) == (0, 1, ["A", "B"])
    assert data["sections"][0]["hours"][8] == data["bottleneck"]["peak"]
    assert data["bottleneck"]["peak"]["percent"] == 36.7
    assert "37 % in the hour from 08:00" in run()[1]
    assert " 37!" in run("--hours", "--peak-limit", 30)[1]
    # With two tracks, each has one train and so one headway.
    doubled = run("--json", "--line-tracks", 2, "--headway", 360)[1]
    assert doubled["bottleneck"]["peak"]["percent"] == 10


def test_further_paths_are_counted_and_saved(run, tmp_path):
    # They take 10.5 min and must be in by 8:29: 8:03 to 8:18, every 3 min.
    asked, out = ("--from", "a", "--to", "b", "--type", "slow"), tmp_path / "full.trainpath"
    code, data = run(*asked, "--depart", "8:00-8:40", "-o", out, "--json")
    assert (code, data["more_paths"]["count"]) == (0, 6)
    assert (len(load(out).trains), check(load(out))) == (8, [])
    assert "lower bound" in run(*asked, "--depart", "8:00-8:05")[1]
    code, text = run(*asked, "--depart", "8:30-8:35")
    assert code == 1
    assert "No further slow path fits" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--from", "A"), "both --from and --to"),
        (("--type", "slow"), "both --from and --to"),
        (("--peak-limit", 0), "peak hour's limit"),
        (("--from", "A", "--to", "Z"), "no station 'Z'"),
        (("--from", "A", "--to", "B", "--depart", "noon"), "--depart: 'noon'"),
    ],
)
def test_bad_input(run, arguments, message):
    code, text = run(*arguments)
    assert code == 2
    assert message in text
