"""The inferred facts without which a proposal would not work, and what each one rests on."""

from collections.abc import Sequence

from trainpath.engine.model import Timetable, Train
from trainpath.engine.solving.reliances.change import Change
from trainpath.engine.solving.reliances.fact import Moment, Reliance
from trainpath.engine.solving.reliances.sections import section_reliances
from trainpath.engine.solving.reliances.stations import station_reliances
from trainpath.engine.solving.reliances.turnrounds import turnround_reliances
from trainpath.engine.solving.reliances.ways import way_reliances

__all__ = ["Moment", "Reliance", "reliances_of"]

_FINDERS = station_reliances, section_reliances, way_reliances, turnround_reliances


def reliances_of(base: Timetable, trains: Sequence[Train]) -> tuple[Reliance, ...]:
    """Those of some new or changed trains, the most doubtful first."""
    if not trains:
        return ()
    change = Change(base, trains)
    found = (fact for finder in _FINDERS for fact in finder(change))
    return tuple(sorted(found, key=lambda fact: (-fact.doubt, fact.time_s, fact.claim)))
