"""The inferred facts without which a proposal would not work, and what each one rests on."""

from trainpath.engine.model import Change, Timetable
from trainpath.engine.solving.reliances.days import BeforeAndAfter
from trainpath.engine.solving.reliances.fact import Moment, Reliance
from trainpath.engine.solving.reliances.sections import section_reliances
from trainpath.engine.solving.reliances.stations import station_reliances
from trainpath.engine.solving.reliances.turnrounds import turnround_reliances
from trainpath.engine.solving.reliances.ways import way_reliances

__all__ = ["Moment", "Reliance", "reliances_of"]

_FINDERS = station_reliances, section_reliances, way_reliances, turnround_reliances


def reliances_of(base: Timetable, change: Change) -> tuple[Reliance, ...]:
    """The inferred facts that a change's trains need, the most doubtful first."""
    if not change.trains:
        return ()
    days = BeforeAndAfter(base, change)
    found = (fact for finder in _FINDERS for fact in finder(days))
    return tuple(sorted(found, key=lambda fact: (-fact.doubt, fact.time_s, fact.claim)))
