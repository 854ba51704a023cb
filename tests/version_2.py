"""What the fixtures of version 2 hold: that of version 1, with the fields added since.

`RICH` has every field. `SPARSE` lacks those for occupation, as a file from before them does.
"""

from dataclasses import replace

from railway import stock, with_call
from version_1 import RICH as _OLDER

from trainpath.engine.model import InheritedConflict, Stop

_SLOW, _FAST, _UNIT = _OLDER.stock
_AB, _BC = _OLDER.network.sections
(_REQUEST,) = _OLDER.requests

SPARSE = replace(
    _OLDER,
    stock=(
        replace(_SLOW, rated_mass_t=150, rated_kmh=50, inferred=("start_s",)),
        _FAST,
        replace(
            _UNIT,
            tractive_effort=((0, 120), (40, 120), (100, 48.5)),
            electric_brake=((5, 0), (15, 80)),
            adhesion_t=60,
        ),
    ),
    categories=(
        replace(_OLDER.categories[0], as_published=True, dwell_s=40, inferred=("dwell_s",)),
        _OLDER.categories[1],
    ),
    network=replace(
        _OLDER.network,
        sections=(
            replace(
                _AB,
                speed_limits=((2.5, 60), (4, 140)),
                speed_limits_back=((1, 80),),
                gradients=((3, 7.5), (6, -4)),
            ),
            # Only forward trains have a limit here.
            replace(_BC, speed_limits=((9, 40),), speed_limits_back=()),
        ),
    ),
    trains=(with_call(_OLDER.trains[0], 1, supplement_percent=12), _OLDER.trains[1]),
    requests=(
        replace(_REQUEST, stops=(Stop(station="B", dwell_s=90, usual=True),), stock="unit"),
        replace(_REQUEST, name="Logs", like="2", stock=stock("own", 80)),
    ),
    inherited=(InheritedConflict(kind="following", calls=(("Ærø 1", 0), ("2", 0)), shortfall_s=9),),
)

_A, _B, _C = SPARSE.network.stations
_AB, _BC = SPARSE.network.sections

RICH = replace(
    SPARSE,
    prices=replace(SPARSE.prices, buffer_s=45, per_thin_buffer_min=2.5, per_passenger_hour=9),
    network=replace(
        SPARSE.network,
        stations=(
            replace(_A, dead_end=True, crossover=True),
            replace(_B, crossover=False, same_side=(("A", "C"),), reversal_s=20),
            _C,
        ),
        sections=(
            replace(_AB, signals_km=(1.5, 4), signals_back_km=(6.2,)),
            replace(_BC, closed_to=("fast",)),
        ),
    ),
    links=(replace(SPARSE.links[0], stabled=True, guessed=True),),
)
