"""Starting up, each time in a new process."""

import os
import subprocess
import sys
import textwrap

import pytest

linux_only = pytest.mark.skipif(
    sys.platform != "linux", reason="other systems always have a screen"
)

RUN = """
from trainpath.engine.model import InputError
from trainpath.gui import app
try:
    print("status", app.run({source!r}))
except InputError as error:
    print(error)
"""


@pytest.fixture
def python(tmp_path):
    def python(code, **variables):
        screens = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
        environment = {name: value for name, value in os.environ.items() if name not in screens}
        environment |= {"XDG_CONFIG_HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
        environment |= variables
        command = [sys.executable, "-c", textwrap.dedent(code)]
        done = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return python


@linux_only
@pytest.mark.parametrize(
    "variables", [{}, {"DISPLAY": "not a display"}, {"QT_QPA_PLATFORM": "unheard-of"}]
)
def test_without_a_screen_it_points_to_the_command_line(python, variables):
    said = python(RUN.format(source="sample:mixed"), **variables)
    assert "no screen" in said or "lacks a system library" in said
    assert "trainpath --help" in said


def test_a_missing_library_is_named(python):
    unloadable = "import sys; sys.modules['PySide6.QtWidgets'] = None"
    said = python(unloadable + RUN.format(source="sample:mixed"))
    assert "Qt lacks a system library" in said
    assert "trainpath --help" in said


@linux_only
def test_a_source_that_cannot_be_read_is_bad_input(python):
    assert "nothing.csv" in python(RUN.format(source="nothing.csv"), QT_QPA_PLATFORM="offscreen")


@linux_only
def test_the_window_searches_and_closes_without_ever_importing_numba(python):
    script = """
import sys
from PySide6.QtCore import QTimer
from trainpath.gui import app
from trainpath.gui.features.planning.feature import Planning
opened = app.open_window
def open_window(*arguments, **options):
    window = opened(*arguments, **options)
    planning = window.feature(Planning)
    window.document.opened.connect(lambda: QTimer.singleShot(0, planning.form.submit))
    planning.changed.connect(lambda: planning.planner.can_apply and window.close())
    return window
app.open_window = open_window
"""
    script += RUN.format(source="sample:single") + "print('numba' in sys.modules)"
    assert python(script, QT_QPA_PLATFORM="offscreen") == "status 0\nFalse\n"


def test_plot_needs_no_screen(python, tmp_path):
    python("""
        from trainpath.engine.formats import load
        from trainpath.gui.features.paper.export import plot
        plot(load("sample:utrecht"), "graph.png")
    """)
    assert (tmp_path / "graph.png").read_bytes().startswith(b"\x89PNG")


def test_the_workers_tasks_load_without_qt(python):
    script = """
import importlib, pathlib, sys
from trainpath import gui
root = pathlib.Path(gui.__file__).parent
shared = [root / "jobs" / f"{name}.py" for name in ("worker", "checks", "files", "reliances")]
for path in *shared, *root.rglob("tasks.py"):
    importlib.import_module(".".join(("trainpath.gui", *path.relative_to(root).parts))[:-3])
    if "PySide6" in sys.modules:
        sys.exit(f"{path} loads Qt")
print(len(list(root.rglob("tasks.py"))))
"""
    assert int(python(script)) >= 10
