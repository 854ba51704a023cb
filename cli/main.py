"""The `trainpath` command: which subcommand runs, and how it ends."""

import difflib
import io
import json
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from trainpath.cli import (
    advice,
    capacity,
    changed_paths,
    displib,
    files,
    flow,
    new_paths,
    paper,
    responses,
    simulating,
    stability,
    sync,
    track_run,
)
from trainpath.cli.options import with_groups
from trainpath.engine import InputError

_COMMANDS: dict[str, Callable[..., None]] = {
    "open": files.open_window,
    "info": files.info,
    "check": files.check,
    "convert": files.convert,
    "plot": paper.plot,
    "insert": new_paths.insert,
    "slots": new_paths.slots,
    "batch": new_paths.batch,
    "repath": changed_paths.repath,
    "run": track_run.run,
    "advice": advice.advice,
    "delay": responses.delay,
    "capacity": capacity.capacity,
    "flow": flow.flow,
    "sync": sync.sync,
    "simulate": simulating.simulate,
    "stability": stability.stability,
    "displib": displib.displib,
}
_OWN_FLAGS = ("--help", "-h", "--version")

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name, _command in _COMMANDS.items():
    app.command(_name)(with_groups(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"trainpath {version('trainpath')}")
        raise typer.Exit


@app.callback()
def _overview(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Fit extra trains into a railway timetable, and respond to disturbances.

    With no command, `trainpath [FILE]` opens the window. FILE is a .trainpath file, a
    spreadsheet, a GTFS feed, a railML 2, qETRC, jTrainGraph, OuDia or Netzgrafik-Editor file, or
    sample:mixed, sample:single, sample:utrecht or sample:metro.

    Exit status: 0 done; 1 the answer is no (conflicts, no path); 2 bad input.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command line, and turn bad input into one message and exit status 2."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A station's name must not crash a terminal or pipe with a narrow encoding.
        sys.stdout.reconfigure(errors="replace")
    try:
        app(_with_command(arguments), prog_name="trainpath")
    except InputError as error:
        print(f"trainpath: {error}", file=sys.stderr)
        if "--json" in arguments:
            print(json.dumps({"error": str(error)}))
        sys.exit(2)


def _with_command(arguments: list[str]) -> list[str]:
    first = arguments[0] if arguments else ""
    if first in _COMMANDS or first in _OWN_FLAGS:
        return arguments
    if first.isalpha() and not Path(first).exists():
        near = difflib.get_close_matches(first, _COMMANDS, n=1)
        advice = f"Did you mean '{near[0]}'?" if near else "See trainpath --help."
        raise InputError(f"There is no command or file '{first}'. {advice}")
    return ["open", *arguments]
