"""A short run of what benchmarks/endurance.py does at length."""

from desk import alive
from monkey import Monkey
from PySide6.QtCore import QProcess


def test_random_actions_bring_no_error_and_leave_no_process(qapp, settings, tmp_path):
    with Monkey(1, settings, tmp_path).at_work() as monkey:
        for _ in range(80):
            monkey.act()
        workers = [process.processId() for process in monkey.window.pool.findChildren(QProcess)]
        monkey.close_during_a_search()
    assert monkey.faults == []
    assert any(workers)
    assert not any(map(alive, workers))
