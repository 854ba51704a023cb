"""What goes wrong on a random day."""

from dataclasses import dataclass

from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import require_range


@dataclass(frozen=True, kw_only=True)
class Randomness:
    """What goes wrong on random days. Entrance delays and passenger trains' stops are made up."""

    late_share: float = 0.5  # of trains, that enter late by a Weibull law
    entry_shape: float = 1.2
    entry_scale_s: float = 120.0
    dwell_spread: float = 0.3  # a Gaussian dwell's deviation, as a share of the least dwell
    # Unscheduled stops, for each hour of running. They last an exponential time.
    freight_stops_per_hour: float = 1 / 3
    passenger_stops_per_hour: float = 0.02
    stop_mean_s: float = 60 / 0.26

    def __post_init__(self) -> None:
        conform(self)
        owner = "Random days"
        require_range(owner, "the share of late trains", self.late_share, 0, 1)
        require_range(owner, "the Weibull shape", self.entry_shape, 0.3, 20)
        require_range(owner, "the Weibull scale in s", self.entry_scale_s, 0, 7200)
        require_range(owner, "the spread of dwells", self.dwell_spread, 0, 5)
        require_range(owner, "the mean stop in s", self.stop_mean_s, 0, 7200)
        for rate in self.freight_stops_per_hour, self.passenger_stops_per_hour:
            require_range(owner, "the stops an hour", rate, 0, 10)


CALM = Randomness(
    late_share=0, dwell_spread=0, freight_stops_per_hour=0, passenger_stops_per_hour=0
)
