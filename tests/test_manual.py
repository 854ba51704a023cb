"""The manual's examples run."""

import re
import shlex
from pathlib import Path

import pytest

from trainpath.cli.main import main
from trainpath.engine import insert_many, load
from trainpath.engine.formats import parse_requests

ROOT = Path(__file__).resolve().parents[1]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


COMMANDS = [
    line
    for page in (
        "README.md",
        "docs/command-line.md",
        "docs/simulation.md",
        "docs/freight-flow.md",
        "docs/transfers.md",
    )
    for block in blocks(page, "sh")
    for line in block.splitlines()
    if "sample:" in line
]


@pytest.mark.parametrize("line", COMMANDS)
def test_commands(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as exit_:
        main(shlex.split(line)[1:])
    assert exit_.value.code == (1 if "--headway" in line else 0)
    assert capsys.readouterr().out


def test_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = blocks("docs/python.md", "python")
    exec(example, {})
    assert load("extra.trainpath").trains[-1].name == "Extra 1"


def test_table_of_requests():
    (table,) = blocks("docs/command-line.md", "csv")
    batch = insert_many(load("sample:single"), parse_requests(table))
    assert [outcome.train.name for outcome in batch.outcomes] == ["F 1", "L 2"]
