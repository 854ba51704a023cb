"""Running times and an energy that others have calculated, from the files in ../shared/running."""

from dataclasses import replace

TRAINS = "freight", "local", "longdistance"
PATHS = "const", "slope", "speed", "realworld"
LEAST_ENERGY_S, LEAST_ENERGY_KWH = 1541, 440.14


def published_time_s(folder, train, path):
    """By TrainRuns.jl, from rest to rest."""
    snapshot = folder / f"trainruns/snapshots/default/{train}_{path}.csv"
    return float(snapshot.read_text().split()[-1].split(",")[-1])


def as_in_ms_eetc(stock):
    """The VIRM as it was in the published run, which used only a part of its file.

    That had the electric brake alone. Its force at low speed gives 0.53 m/s².
    """
    curve = tuple((kmh, min(213.9, 3129.277 * 3.6 / max(kmh, 1))) for kmh in range(141))
    return replace(
        stock,
        power_kw=None,
        tractive_effort=curve,
        electric_brake=curve,
        braking_ms2=0.53,
        efficiency=0.73,
        resistance=replace(stock.resistance, regeneration=0.73),
    )
