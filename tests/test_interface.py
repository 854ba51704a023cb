"""A script written against a release keeps working."""

import subprocess
import sys

from interface import PINNED, promises, public

from trainpath import engine

PROMISED, OFFERED = set(PINNED.read_text("utf-8").splitlines()), promises()


def test_every_promise_is_kept():
    # What was required may become optional.
    assert {
        line for line in PROMISED - OFFERED if line.removesuffix(" (required)") not in OFFERED
    } == set()


def test_nothing_is_offered_by_accident():
    assert set() == public(OFFERED) - PROMISED, "if it is meant, run: python tests/interface.py"


def test_the_manual_names_every_function():
    page = (PINNED.parents[2] / "docs/python.md").read_text("utf-8")
    assert [name for name in engine.__all__ if name.islower() and f"{name}(" not in page] == []


def test_importing_it_loads_no_window_and_no_solver():
    code = (
        "import sys; from trainpath.engine import *; "
        "print({'PySide6', 'numba', 'ortools', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
