"""The stability command."""

import json

import pytest
from railway import late, line, train

from trainpath.cli.main import main
from trainpath.engine import save


@pytest.fixture
def run(tmp_path, capsys):
    # The slow train is kept at B for 20 min, so the advice changes once: to let the fast one by.
    slow = train("slow", "A 8:00, B 8:12-8:13, C 8:25")
    fast = train("fast", "A 8:20, B 8:26, C 8:32", "fast")
    path = tmp_path / "line.trainpath"
    save(line([2, 3, 2], slow, fast, delays=(late("slow", 1, 20),)), path)

    def run(*arguments):
        brief = "--runs=2", "--interval=20", "--iterations=10", "--workers=1", "--horizons=30"
        with pytest.raises(SystemExit) as exit_:
            main(["stability", str(path), *brief, "--late-share=0", *map(str, arguments)])
        out, err = capsys.readouterr()
        return exit_.value.code, json.loads(out) if "--json" in arguments else out + err

    return run


def test_each_horizon_has_its_figures(run, tmp_path):
    code, data = run("--horizons", "60,30", "--json", "--csv", tmp_path / "out.csv")
    assert (code, data["stages"]) == (0, ["08:00", "08:20", "08:40"])
    assert [(each["minutes"], each["nri"]) for each in data["horizons"]] == [(30, 1), (60, 1)]
    assert "open,60,0,B → C,08:20,1,1,1,1," in (tmp_path / "out.csv").read_text("utf-8")


def test_the_report_has_the_cost_of_calm(run):
    code, text = run("--closed", "--sweep", 100, "--at", "b")
    assert (code, "B → C" in text, "A → B" in text) == (0, True, False)
    assert "NRI 1.00 ± 0.00 0.00 ± 0.00" in " ".join(text.split())


@pytest.mark.parametrize(
    ("flag", "value"),
    [("--horizons", "soon"), ("--sweep", "x"), ("--at", "Z"), ("--csv", "no/such/folder.csv")],
)
def test_bad_input_names_its_flag(run, flag, value):
    code, text = run(flag, value)
    assert (code, text.startswith(f"trainpath: {flag}: ")) == (2, True)
