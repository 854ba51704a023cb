"""What one sheet says, whatever its layout."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from trainpath.engine.formats.inference import RawCall, RawSection, RawStation
from trainpath.engine.formats.table.days import Days
from trainpath.engine.formats.wording import quoted, some_of
from trainpath.engine.model import format_time


@dataclass(eq=False)
class TableRun:
    """A train, or the part of it that one table shows. Its km are in the table's unit."""

    label: str  # empty if it has no number
    calls: list[RawCall] = field(default_factory=list)
    true_name: str = ""  # if the label tells it from a namesake
    category: str = ""
    days: Days | None = None
    block: object = None  # the same for the trains of one table
    unsure: set[int] = field(default_factory=set)  # calls that show no dwell and may be passes

    @property
    def name(self) -> str:
        return self.true_name or self.label or f"{self.timed[0].station} {self._start}"

    @property
    def timed(self) -> list[RawCall]:
        return [call for call in self.calls if call.times_s] or self.calls

    @property
    def _start(self) -> str:
        return format_time(max(self.timed[0].times_s, default=0), seconds=False)


@dataclass
class SheetContents:
    runs: list[TableRun] = field(default_factory=list)
    stations: dict[str, RawStation] = field(default_factory=dict)  # by id, in the table's order
    sections: list[RawSection] = field(default_factory=list)
    distance_heading: str = ""  # what the table says of its unit
    notes: list[str] = field(default_factory=list)

    def note(self, what: str, texts: Iterable[str]) -> None:
        if listed := some_of(map(quoted, texts)):
            self.notes.append(f"{what}: {listed}.")
