"""What a synchronisation proposes."""

from dataclasses import dataclass, field

from trainpath.engine.solving import Proposal
from trainpath.engine.transfers.waits import Waits


@dataclass(frozen=True, kw_only=True)
class Synchronisation(Proposal):
    """A proposal that shortens transfer waits, with the same feeders' waits before and after."""

    before: Waits = field(repr=False)
    after: Waits = field(repr=False)
    # The objective, in seconds a passenger. It also counts the waits before and after the window
    # that the moved trains have a part in, so that none is paid for in silence.
    objective_before_s: float = 0.0
    objective_s: float = 0.0
    bound_s: float = 0.0  # no timetable within the bounds has a lower objective
    impossible: bool = False  # the bounds cannot be met, or were not in the time given

    @property
    def gain_percent(self) -> float:
        before_s = self.before.overall.mean_s
        return 100 * (1 - self.after.overall.mean_s / before_s) if before_s else 0.0

    @property
    def verdict(self) -> str:
        if self.status == "optimal":
            return "It is the best within the bounds."
        return (
            f"Objective, with the hours around: {self.objective_before_s:.0f} → "
            f"{self.objective_s:.0f} s. It cannot go below {self.bound_s:.0f} s."
        )
