"""A job's process answers, ends when it is told or orphaned, and starts from any caller."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from process_jobs import echo
from study_tasks import wait_for

from trainpath.engine.solving.processes import NoAnswerError, in_process

ENVIRONMENT = os.environ | {
    "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[1]), *sys.path])
}
IMPORTS = (
    "from process_jobs import echo\nfrom trainpath.engine.solving.processes import in_process\n"
)


def gone(process_id):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    return True


def test_jobs_answer_on_several_threads_and_leave_no_trace(capfd):
    def converse(value):
        with in_process(echo, stop=lambda: False) as ask:
            process_id = ask()
            assert (ask(value), ask("end")) == (value, None)
        return process_id

    before = dict(os.environ)
    with ThreadPoolExecutor(3) as threads:
        assert all(map(gone, list(threads.map(converse, [1, "two", bytes(1_000_000)]))))
    assert capfd.readouterr() == ("", "")
    assert dict(os.environ) == before


@pytest.mark.parametrize(
    ("order", "message"),
    [("crash", "was lost"), ("fail", "ValueError: no such train"), ("stall", "was stopped")],
)
def test_a_job_without_an_answer_says_why_and_is_gone(order, message):
    stop_at = float("inf")
    with in_process(echo, stop=lambda: time.monotonic() > stop_at) as ask:
        process_id = ask()
        if order == "stall":
            stop_at = time.monotonic() + 0.1
        with pytest.raises(NoAnswerError, match=message):
            ask(order)
    assert gone(process_id)


def test_a_busy_process_leaves_with_a_caller_that_is_killed():
    code = "with in_process(echo, stop=bool) as ask: print(ask(), flush=True); ask('stall')"
    command = [sys.executable, "-c", IMPORTS + code]
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE) as caller:
        process_id = int(caller.stdout.readline())
        caller.kill()
    wait_for(lambda: gone(process_id))


def test_it_starts_from_a_pools_worker_and_imports_nothing_from_the_current_folder(tmp_path):
    (folder := tmp_path / "work").mkdir()
    (folder / "signal.py").write_text("print('a railway signal'); raise SystemExit(1)")
    (script := tmp_path / "script.py").write_text(
        f"import multiprocessing\n{IMPORTS}"
        "multiprocessing.current_process().daemon = True\n"
        "with in_process(echo, stop=bool) as ask: ask(); print(ask('done'))\n"
    )
    ran = subprocess.run(
        [sys.executable, script], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert (ran.stdout, ran.stderr) == ("done\n", "")
