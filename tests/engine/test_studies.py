"""Numbered runs give the same outcomes wherever they are made, and survive an interruption."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

import pytest
from railway import line, train
from study_tasks import Dice, Shared, Stalling, wait_for

from trainpath.engine import InputError
from trainpath.engine.simulation import (
    Randomness,
    robustness,
    studies_cluster,
    studies_journal,
    studies_local,
)
from trainpath.engine.simulation.robustness_days import RandomDays
from trainpath.engine.simulation.studies import run_study
from trainpath.engine.simulation.studies_task import code_version, encoded

TESTS = str(Path(__file__).parents[1])


@pytest.fixture(autouse=True)
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(studies_journal, "folder", lambda: tmp_path / "studies")
    return lambda: list(tmp_path.glob("studies/*"))


@pytest.fixture
def dice(tmp_path):
    return Dice(tmp_path / "notes")


def outcomes(task, runs, **options):
    return [encoded(outcome) for outcome in run_study(task, runs, **options)]


def interrupt(task, runs, after):
    done = []
    return outcomes(task, runs, workers=1, progress=done.append, stop=lambda: len(done) == after)


def numbers(dice):
    return [number for _, number in dice.made()]


def test_a_small_study_stays_in_the_caller_and_leaves_nothing(dice, kept, monkeypatch):
    monkeypatch.setattr(studies_local, "_WORTH_SPAWNING_S", 1e9)
    done = []
    assert len(set(outcomes(dice, 5, progress=done.append))) == 5
    assert done == [1, 2, 3, 4, 5]
    assert dice.made() == [(os.getpid(), number) for number in range(5)]
    assert not kept()


@pytest.mark.parametrize("fatal", [False, True])
def test_two_workers_give_what_one_gives_even_if_one_dies(dice, tmp_path, fatal):
    task = Shared(tmp_path / "shared", caller=os.getpid(), fatal=fatal)
    assert outcomes(task, 12, workers=2) == outcomes(dice, 12, workers=1)
    assert len({process for process, _ in task.made()}) == 2
    assert len(task.made()) == 12 + fatal


def test_a_long_study_takes_on_workers_by_itself(dice, monkeypatch):
    started = []
    monkeypatch.setattr(studies_local, "_WORTH_SPAWNING_S", -1)
    monkeypatch.setattr(studies_local, "_cores", lambda: 3)
    monkeypatch.setattr(
        studies_local._RunPool, "_spawn", lambda pool: started.append(len(pool.left))
    )
    outcomes(dice, 10)
    assert started == [8, 8]


def test_the_caller_does_it_all_if_it_cannot_spawn(dice, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    assert outcomes(dice, 5, workers=3) == outcomes(dice, 5, workers=1)


def test_an_unguarded_script_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, pathlib, study_tasks\n"
        "from trainpath.engine.simulation.studies import run_study\n"
        "with open('started', 'a') as file: file.write('once')\n"
        "task = study_tasks.Shared(pathlib.Path('notes'), caller=os.getpid())\n"
        "assert len(list(run_study(task, 6, workers=2))) == 6\n"
    )
    environment = os.environ | {"PYTHONPATH": TESTS, "TRAINPATH_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, script], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "started").read_text() == "once"


def test_an_interrupted_study_resumes(dice, kept):
    first = interrupt(dice, 8, after=3)
    assert (len(first), len(kept())) == (3, 1)
    whole = outcomes(replace(dice), 8, workers=1)
    assert numbers(dice) == list(range(8))
    assert not kept()
    assert whole[:3] == first
    assert whole == outcomes(dice, 8, workers=1)


def test_runs_that_are_damaged_or_half_written_are_made_again(dice, kept):
    interrupt(dice, 8, after=3)
    (path,) = kept()
    path.write_bytes(path.read_bytes().replace(b"throws", b"thrown", 1)[:-9])
    interrupt(dice, 8, after=4)
    whole = outcomes(dice, 8, workers=1)
    assert numbers(dice) == [0, 1, 2, 0, 2, 3, 4, 5, 6, 7]
    assert whole == outcomes(dice, 8, workers=1)


def test_other_content_or_other_code_starts_afresh(dice, monkeypatch):
    interrupt(dice, 3, after=2)
    outcomes(replace(dice, seed=1), 3, workers=1)
    monkeypatch.setattr(studies_journal, "code_version", lambda: "another")
    outcomes(dice, 3, workers=1)
    assert numbers(dice) == [0, 1, 0, 1, 2, 0, 1, 2]


def test_a_timetable_is_known_by_its_trains(kept):
    # A timetable's repr leaves its trains out, and its pickle holds what it has cached.
    for arrival in "8:11", "8:12", "8:11":
        timetable = line([2, 2], train("1", f"A 8:00, B {arrival}"))
        robustness(timetable, runs=5, workers=1, stop=lambda: True)
    assert len(kept()) == 2


def test_only_studies_given_up_a_month_ago_are_cleared_away(dice, kept):
    interrupt(dice, 3, after=1)
    (old,) = kept()
    interrupt(dice, 4, after=1)
    os.utime(old, (0, 0))
    outcomes(dice, 5, workers=1)
    assert len(kept()) == 1
    assert old not in kept()


def test_a_cache_that_cannot_be_written_stops_nothing(dice, tmp_path):
    (tmp_path / "studies").touch()
    assert len(outcomes(dice, 3, workers=1)) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "number of workers"),
        ({"workers": 2, "scheduler": ""}, "not both"),
        ({"scheduler": ""}, r"needs Dask.*\[cluster\]"),
    ],
)
def test_refusals(dice, monkeypatch, options, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=message):
        outcomes(dice, 3, **options)


def test_a_scheduler_that_cannot_be_reached(dice, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(studies_cluster, "_CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address}' cannot be reached"):
            outcomes(dice, 3, scheduler=address)
        for mistyped in "", address.replace("tcp", "tpc"):
            with pytest.raises(InputError, match="Write it as tcp://HOST:PORT"):
                outcomes(dice, 3, scheduler=mistyped)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, and its two workers by process id. All listen on loopback only."""
    distributed = pytest.importorskip("distributed")
    card = tmp_path / "scheduler.json"
    environment = os.environ | {"PYTHONPATH": TESTS, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"

    def address():
        with suppress(OSError, ValueError):
            return json.loads(card.read_text())["address"]

    with ExitStack() as stack:

        def start(role, *flags):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *private, *flags]
            process = subprocess.Popen([*command, "--scheduler-file", card], env=environment)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        wait_for(address)
        with distributed.Client(address(), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            # All read the sources at one moment, in case they are being edited.
            code_version.cache_clear()
            assert set(client.run(code_version).values()) == {code_version()}
        yield address(), {worker.pid: worker for worker in workers}


def test_a_cluster_gives_the_local_results_also_when_a_worker_is_killed(
    cluster, tmp_path, kept, monkeypatch
):
    address, workers = cluster
    timetable = line([2, 2], train("1", "A 8:00, B 8:11"), train("2", "A 8:04, B 8:15"))
    study = {"runs": 30, "seed": 7, "without": "1"}
    local = robustness(timetable, **study, workers=1)
    assert robustness(timetable, **study, scheduler=address) == local
    with pytest.raises(InputError, match="No train"):
        robustness(timetable, runs=1, span_s=(0, 60), scheduler=address)

    days = RandomDays(
        timetable=timetable,
        seed=7,
        span_s=None,
        randomness=Randomness(),
        late_s=180,
        bands=True,
        path="1",
        before=None,
    )
    (marks := tmp_path / "marks").mkdir()

    def kill_the_stalled_worker():
        for mark in marks.iterdir():
            workers[int(mark.name)].kill()
        return False

    found = outcomes(Stalling(days, marks), 30, scheduler=address, stop=kill_the_stalled_worker)
    assert found == outcomes(days, 30, workers=1)
    (mark,) = marks.iterdir()
    assert workers.pop(int(mark.name)).wait() != 0
    assert [worker.poll() for worker in workers.values()] == [None]
    assert not kept()

    monkeypatch.setattr(studies_cluster, "code_version", lambda: "another")
    with pytest.raises(InputError, match="another version"):
        robustness(timetable, runs=1, scheduler=address)
