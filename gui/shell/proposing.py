"""What a feature can know of the answer on show, and how a study has one searched for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QWidget

from trainpath.engine.model import Timetable
from trainpath.engine.solving import Options, Proposal
from trainpath.gui.widgets.rows import Row


class Telling(NamedTuple):
    """A study's own account of its proposal."""

    figure: str
    summary: str
    status: str
    rows: Sequence[Row]


@dataclass(frozen=True, kw_only=True)
class Study:
    """A change to many trains that a study proposes. Only `solve` goes to the worker."""

    title: str  # also names the undo step
    asked: str
    nothing: str  # the headline if there is no proposal
    solve: Callable[[Timetable, Options], Proposal]
    tell: Callable[[Any], Telling]


class Answers(Protocol):
    """Those that the keys for Apply and for the next alternative act on."""

    @property
    def can_apply(self) -> bool: ...

    @property
    def has_choice(self) -> bool: ...

    def apply(self) -> None: ...

    def choose_next(self, step: int) -> None: ...


class Proposer(Protocol):
    """The one search for paths and for the changes that studies propose."""

    changed: SignalInstance
    started: SignalInstance

    @property
    def asked(self) -> bool:
        """Whether a search is on show, running or not."""

    @property
    def shown_path(self) -> Proposal | None:
        """The proposal on show, if it is about one train."""

    @property
    def found(self) -> Proposal | None:
        """The best so far, unless the timetable has changed since."""

    @property
    def offer(self) -> Proposal | None:
        """The settled answer to a request, while it can be applied."""

    def study(self, study: Study, time_limit_s: float = ...) -> None:
        """Search, and show the proposal on the same page as a path."""

    def add_to_form(self, widget: QWidget) -> None:
        """At the foot of the request's form."""
