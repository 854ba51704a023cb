"""One question to the engine, and all that has been heard in answer."""

import time
from dataclasses import dataclass, field, replace

from trainpath.engine.insertion import Alternative, Batch
from trainpath.engine.model import Request, Timetable, Train
from trainpath.engine.rules import Conflict
from trainpath.engine.solving import Blockage, Options, Proposal
from trainpath.gui.features.planning.questions import PathQuestion
from trainpath.gui.shell.proposing import Study, Telling

BY_HAND = "by hand"

Question = PathQuestion | Study


@dataclass(eq=False)
class Search:
    question: Question
    options: Options
    base: Timetable
    subject: Train | None  # as drafted; a study has none
    loose: bool = False  # its pin was left by moving the whole path, and gives way to another
    best: Proposal | None = None
    telling: Telling | None = None  # of a study's proposal
    batch: Batch | None = None
    conflicts: tuple[Conflict, ...] = ()  # of a path laid by hand
    alternatives: tuple[Alternative, ...] = ()
    chosen: int = 0
    peeked: int | None = None  # the alternative under the pointer
    curve: list[tuple[float, float]] = field(default_factory=list)  # seconds and cost
    running: bool = True
    cut_short: bool = False
    _heard_at: float = 0.0

    @property
    def request(self) -> Request | None:
        return self.question if isinstance(self.question, Request) else None

    @property
    def study(self) -> Study | None:
        return self.question if isinstance(self.question, Study) else None

    @property
    def draft(self) -> Train:
        assert self.subject is not None
        return self.subject

    @property
    def found(self) -> Proposal | None:
        """What Apply would apply."""
        if self.alternatives:
            return self.alternatives[self.chosen].proposal
        return self.best if self.best and self.best.status != "none" else None

    @property
    def shown(self) -> Proposal | None:
        return self.found if self.peeked is None else self.alternatives[self.peeked].proposal

    @property
    def by_hand(self) -> bool:
        return self.best is not None and self.best.method == BY_HAND

    @property
    def blockage(self) -> Blockage | None:
        return self.best.blockage if self.best else None

    @property
    def seconds(self) -> float:
        if self.best is None:
            return 0.0
        return self.best.seconds + (time.monotonic() - self._heard_at if self.running else 0.0)

    def hear(self, proposal: Proposal) -> None:
        self.best, self._heard_at = replace(proposal, base=self.base), time.monotonic()
        if self.study is not None:
            self.telling = None if proposal.status == "none" else self.study.tell(self.best)
        elif proposal.cost is not None:
            self.curve.append((proposal.seconds, proposal.cost.total))
