"""How a command ends: it saves with -o, prints lines or --json, and sets the exit status."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from trainpath.cli.options import Json, option
from trainpath.engine import Proposal, save
from trainpath.engine.formats import require_writable

Report = tuple[dict[str, Any], list[str]]  # data for --json, and lines for people


@dataclass(frozen=True)
class Output:
    """The options of a command that proposes a new timetable."""

    path: Annotated[Path | None, option("-o --output", "OUT", "Save the new timetable here.")] = (
        None
    )
    as_json: Json = False

    def __post_init__(self) -> None:
        if self.path is not None:
            require_writable(self.path)

    def finish(
        self, proposal: Proposal, report: Report, *, whole: bool = True, or_as_it_is: bool = False
    ) -> None:
        """Save and print. `whole` is false if some of what was asked for has no path.

        With `or_as_it_is`, finding nothing to improve is an answer too, and saves the timetable.
        """
        found = proposal.status != "none"
        if self.path is not None and (found or or_as_it_is):
            save(proposal.apply(proposal.base) if found else proposal.base, self.path)
            report = joined(report, wrote(self.path))
        answer(self.as_json, *report, yes=whole and (found or or_as_it_is))


def answer(as_json: bool, data: dict[str, Any], lines: list[str], *, yes: bool = True) -> None:
    """Print a command's result, and exit with 1 if the answer is no."""
    print(json.dumps(data, indent=2) if as_json else "\n".join(lines))
    if not yes:
        raise typer.Exit(1)


def joined(first: Report, second: Report) -> Report:
    """Make one report of two, with an empty line between them."""
    (data, lines), (more_data, more_lines) = first, second
    return data | more_data, [*lines, "", *more_lines] if more_lines else lines


def wrote(path: Path, key: str = "output") -> Report:
    """Report that a file was written."""
    return {key: str(path)}, [f"Wrote {path}."]


def table(rows: list[list[str]]) -> list[str]:
    """Set rows out in indented columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
