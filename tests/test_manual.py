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


PAGES = ["README.md", *sorted(str(page.relative_to(ROOT)) for page in ROOT.glob("docs/**/*.md"))]
COMMANDS = [
    line
    for page in PAGES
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


def test_python_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    one, changing, many = blocks("docs/python.md", "python")
    exec(many, {})
    assert [row.split()[0] for row in capsys.readouterr().out.splitlines()] == ["6", "7", "8"]
    exec(one, {})
    assert load("extra.trainpath").trains[-1].name == "Extra 1"
    capsys.readouterr()
    exec(changing, {})
    assert all(int(row.split()[0]) > 0 for row in capsys.readouterr().out.splitlines())


def test_table_of_requests():
    (table,) = blocks("docs/command-line.md", "csv")
    batch = insert_many(load("sample:single"), parse_requests(table))
    assert [outcome.train.name for outcome in batch.outcomes] == ["F 1", "L 2"]
