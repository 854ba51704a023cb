"""A made-up service between Cologne's real stations, for the extract in ../shared."""

from made_up_maps import feed

from trainpath.engine import format_time

STATIONS = {
    "Köln Hbf": (50.9430, 6.9587),
    "Messe/Deutz": (50.9409, 6.9750),
    "Mülheim": (50.9578, 7.0133),
    "West": (50.9430, 6.9335),
    "Süd": (50.9274, 6.9381),
    "Kalscheuren": (50.8765, 6.9102),
    "Brühl": (50.8292, 6.9128),
    "Sechtem": (50.7960, 6.9570),
    "Roisdorf": (50.7530, 7.0162),
    "Bonn Hbf": (50.7320, 7.0970),
    "Ehrenfeld": (50.9517, 6.9180),
    "Horrem": (50.9165, 6.7135),
    "Quadrath": (50.9375, 6.6870),
    "Bergheim": (50.9520, 6.6455),
    "Zieverich": (50.9495, 6.6260),
    "Paffendorf": (50.9615, 6.6070),
    "Glesch": (50.9715, 6.5890),
    "Bedburg": (50.9870, 6.5730),
    "Nippes": (50.9587, 6.9417),
    "Hansaring": (50.9492, 6.9526),
    "Trimbornstraße": (50.9358, 6.9968),
    "Frankfurter Straße": (50.9153, 7.0512),
}
# Each line's first departure, in minutes past the hour from either end, and the minutes between.
_LINES = {
    "Rhine": (
        (2, 10),
        "Bonn Hbf,6,Roisdorf,5,Sechtem,4,Brühl,5,Kalscheuren,5,Süd,3,West,4,"
        "Köln Hbf,2,Messe/Deutz,5,Mülheim",
    ),
    "Erft": (
        (20, 42),
        "Bedburg,3,Glesch,3,Paffendorf,3,Zieverich,3,Bergheim,4,Quadrath,5,"
        "Horrem,11,Ehrenfeld,5,Köln Hbf",
    ),
    "S": (
        (13, 25),
        "Nippes,2,Hansaring,2,Köln Hbf,2,Messe/Deutz,3,Trimbornstraße,5,Frankfurter Straße",
    ),
}


def cologne_feed(folder):
    """Three lines, each hourly both ways from 06:00 to 20:00, with stops of a minute."""
    trips = {}
    for line, (starts, run) in _LINES.items():
        for way, minute in zip((1, -1), starts, strict=True):
            parts = run.split(",")[::way]
            for hour in range(6, 20):
                time_s = 3600 * hour + 60 * minute
                calls = [f"{parts[0]} {format_time(time_s)}"]
                for minutes, station in zip(parts[1::2], parts[2::2], strict=True):
                    time_s += 60 * int(minutes) + 60
                    calls.append(f"{station} {format_time(time_s - 60)}-{format_time(time_s)}")
                trips[f"{line} {2 * hour + (way < 0)}"] = ", ".join(calls)
    return feed(folder, STATIONS, trips)
