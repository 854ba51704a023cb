"""The figures by which responses to a disturbance are judged, after Davydov and Mishra."""

from dataclasses import dataclass

from trainpath.engine.model.clock import DAY_S
from trainpath.engine.model.conforming import conform
from trainpath.engine.model.errors import require_range


@dataclass(frozen=True, kw_only=True)
class Threshold:
    """The delay from which an arrival counts as late, in place of the category's own figures."""

    late_s: int
    category: str | None = None  # None: every one
    station: str | None = None
    from_s: int = 0  # due times of day; it may go on past midnight
    until_s: int = DAY_S

    def __post_init__(self) -> None:
        conform(self)
        require_range("Threshold", "the delay in s", self.late_s, 1, DAY_S)
        require_range("Threshold", "the start in s", self.from_s, 0, DAY_S)
        require_range("Threshold", "the end in s", self.until_s, self.from_s + 1, 2 * DAY_S)


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The figures by which a dispatcher's responses are scored."""

    peaks_s: tuple[tuple[int, int], ...] = ((7 * 3600, 9 * 3600), (16 * 3600, 19 * 3600))
    feeder_late_s: int = 30  # the threshold where passengers change to a connection
    thresholds: tuple[Threshold, ...] = ()  # of several that apply, the lowest counts
    missed_wait_s: int = 1800  # what a passenger loses by a broken connection
    fare: float = 8.0
    elasticity: float = 0.1  # the share of a late passenger's fare that is lost
    income_weight: float = 0.5  # in the blend; energy has the rest
    passenger_stop_kwh: float = 140.0
    freight_stop_kwh: float = 300.0
    catch_up_kwh: float = 60.0

    def __post_init__(self) -> None:
        conform(self)
        owner = "Criteria"
        for from_s, until_s in self.peaks_s:
            require_range(owner, "the start of a peak in s", from_s, 0, DAY_S)
            require_range(owner, "the end of a peak in s", until_s, from_s + 1, 2 * DAY_S)
        require_range(owner, "a feeder's threshold in s", self.feeder_late_s, 1, DAY_S)
        require_range(owner, "the wait for the next train in s", self.missed_wait_s, 0, DAY_S)
        require_range(owner, "the fare", self.fare, 0, 1e9)
        require_range(owner, "the elasticity", self.elasticity, 0, 10)
        require_range(owner, "the weight of income", self.income_weight, 0, 1)
        for kwh in self.passenger_stop_kwh, self.freight_stop_kwh, self.catch_up_kwh:
            require_range(owner, "the energy of a deviation in kWh", kwh, 0, 1e6)
