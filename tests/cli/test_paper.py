"""Pages and offers from the command line."""

import json

import pytest

from trainpath.cli.main import main

INSERT = "insert", "sample:single", "--from", "marl", "--to", "cragg", "--depart", "09:00-11:00"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    def run(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main([*arguments, "--json"])
        return exit_.value.code, json.loads(capsys.readouterr().out)

    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.chdir(tmp_path)
    return run


def test_pages_with_another_scenario(run, tmp_path):
    flags = (
        "--window 06:00-12:00 --hours-per-page 3 --paper a4 --title Summer --compare sample:single"
    )
    code, out = run("plot", "sample:single", "day.svg", *flags.split())
    assert (code, out["files"]) == (0, ["day-1.svg", "day-2.svg"])
    page = (tmp_path / "day-2.svg").read_text("utf-8")
    assert all(text in page for text in ("Summer", "09:00 to 12:00", "sample:single"))


def test_an_offer(run, tmp_path):
    code, out = run(*INSERT, "--offer", "offer.pdf")
    assert (code, out["offer"]) == (0, "offer.pdf")
    assert (tmp_path / "offer.pdf").read_bytes().count(b"/MediaBox") == 1


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("plot", "sample:single", "a.pdf", "--paper", "A9"), "no paper 'A9'. Choose from A4"),
        (("plot", "sample:single", "a.pdf", "--hours-per-page", "nan"), "hours a page"),
        (("plot", "sample:single", "a.pdf", "--stations-per-page", "1"), "stations a page"),
        (("plot", "sample:single", "a.pdf", "--compare", "gone.csv"), "--compare: "),
        ((*INSERT, "--offer", "offer.png"), "must end in .pdf"),
        ((*INSERT, "--offer", "gone/offer.pdf"), "no folder gone"),
    ],
)
def test_bad_input_writes_nothing(run, tmp_path, arguments, complaint):
    code, out = run(*arguments)
    assert code == 2
    assert complaint in out["error"]
    assert not list(tmp_path.iterdir())
