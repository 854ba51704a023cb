"""The list of what differs between the two scenarios."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Protocol

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from trainpath.engine.analysis.scenarios import Comparison, Difference
from trainpath.gui.shell import Shell
from trainpath.gui.widgets.basics import button, label, row, scrolling, show_text, side_by_side
from trainpath.gui.widgets.rows import Row, RowList
from trainpath.gui.wording import counted, minute

_FACTS_PX, _LEAST_HEIGHT_PX = 380, 130
_KINDS = {"added": ("+", "good"), "removed": ("-", "conflict"), "changed": ("~", "caution")}


class Comparer(Protocol):
    """What the panel shows, and what its buttons do."""

    shell: Shell
    comparison: Comparison | None
    stage: str

    @property
    def active(self) -> bool: ...
    def choose_file(self) -> None: ...
    def with_saved(self) -> None: ...
    def with_snapshot(self) -> None: ...
    def end(self) -> None: ...
    def go_to(self, difference: Difference) -> None: ...


class ComparisonPanel(QWidget):
    def __init__(self, comparing: Comparer) -> None:
        super().__init__()
        self._comparing = comparing
        self._listed: Comparison | None = None
        self.other, self.summary = label(role="muted"), label()
        self.figure, self.note = label(role="figure", wrap=False), label(role="muted")
        self.rows = RowList(comparing.shell.state)
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self.end_button = button("", comparing.end)
        self.file_button = button("Another file…", comparing.choose_file)
        self.saved_button = button("The file as last saved or opened", comparing.with_saved)
        self.snapshot_button = button("A snapshot taken now", comparing.with_snapshot)
        self._choices = self.file_button, self.saved_button, self.snapshot_button
        head = self.other, self._bar, row(self.figure, self.end_button), self.summary, self.note
        facts = scrolling(*head, *self._choices)
        facts.setFixedWidth(_FACTS_PX)
        self.setMinimumHeight(_LEAST_HEIGHT_PX)
        side_by_side(self, (0, 0, 0, 4), (facts, 0), (self.rows, 1))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        comparing = self._comparing
        comparison, active = comparing.comparison, comparing.active
        other = comparing.shell.state.compared
        about = f"Dashed: {other.name}" if other else "Compare with:"
        currency = comparing.shell.document.timetable.prices.currency
        cost = comparison.cost if comparison and comparison.differences else None
        for widget, text in (
            (self.other, comparing.stage or about),
            (self.figure, f"{cost.total:+z,.0f} {currency}" if cost else ""),
            (self.summary, _summary(comparison) if comparison else ""),
            (self.note, _note(comparison) if comparison else ""),
            (self.end_button, ("End comparison" if comparison else "Cancel") * active),
        ):
            show_text(widget, text)
        self._bar.setVisible(active and comparison is None)
        for choice in self._choices:
            choice.setVisible(not active)
        self.saved_button.setEnabled(comparing.shell.document.on_disk is not None)
        self.setFocusProxy(self.rows if active else self.file_button)
        if comparison is not self._listed:
            self._listed = comparison
            self.rows.show_rows(list(self._rows(comparison, currency)) if comparison else [])

    def _rows(self, comparison: Comparison, currency: str) -> Iterator[Row]:
        for kind, (badge, tone) in _KINDS.items():
            for each in (each for each in comparison.differences if each.kind == kind):
                text = each.text if kind == "changed" else f"{kind.title()}: {each.text}"
                yield Row(
                    f"{each.name}  ·  {minute(each.departure_s)}  ·  {text}",
                    "" if each.cost is None else f"{each.cost:+z,.2f}",
                    badge=badge,
                    tone=tone,
                    go=partial(self._comparing.go_to, each),
                )
        if (cost := comparison.cost) and cost.total:
            yield Row("Cost difference", currency, heading=True)
            for text, amount in (
                ("Energy of trains added and removed", cost.own.running + cost.own.starts),
                ("Stock and crew of trains added and removed", cost.own.time),
                ("Lateness of trains added and removed", cost.own.lateness),
                ("Trains changed", cost.others),
                ("Cancelled runs and stops", cost.cancellations),
                ("Broken connections", cost.connections),
                ("Thin buffers of inserted trains", cost.buffers),
            ):
                if amount:
                    yield Row(text, f"{amount:+z,.2f}")


def _summary(comparison: Comparison) -> str:
    counts = Counter[str](each.kind for each in comparison.differences)
    if not counts:
        return f"No train differs ({counted(comparison.alike, 'train')})."
    parts = [f"{counts[kind]:,} {kind}" for kind in _KINDS if counts[kind]]
    return ", ".join([*parts, f"{comparison.alike:,} alike"])


def _note(comparison: Comparison) -> str:
    unpriced = comparison.unpriced
    parts = [f"The cost difference cannot be given: {unpriced}"] if unpriced else []
    if comparison.settings:
        parts.append(f"The two also differ in {'; '.join(comparison.settings)}.")
    return "\n".join(parts)
