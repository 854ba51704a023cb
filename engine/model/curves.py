"""Tables of two columns in rising order of the first: a line's profile, or a force by speed."""

from bisect import bisect_right

from trainpath.engine.model.errors import InputError, require_range

Curve = tuple[tuple[float, float], ...]

_MOST_POINTS = 100_000


def require_curve(
    owner: str, curve: Curve, first: tuple[str, float, float], second: tuple[str, float, float]
) -> None:
    """Refuse a faulty table by its row. Each column is given as its name, least and most."""
    if len(curve) > _MOST_POINTS:
        raise InputError(f"{owner}: there are more than {_MOST_POINTS:,} rows.")
    for row, point in enumerate(curve):
        place = f"{owner}, row {row + 1}"
        if len(point) != 2:
            raise InputError(f"{place}: it needs two numbers, the {first[0]} and {second[0]}.")
        require_range(place, f"the {first[0]}", point[0], *first[1:])
        require_range(place, second[0], point[1], *second[1:])
        if row and point[0] <= curve[row - 1][0]:
            before = f"{curve[row - 1][0]:g}"
            raise InputError(
                f"{place}: the {first[0]} must rise, but {point[0]:g} follows {before}."
            )


def value_at(changes: Curve, place: float, before_first: float) -> float:
    """The value of the last change at or before a place."""
    row = bisect_right(changes, place, key=lambda point: point[0])
    return changes[row - 1][1] if row else before_first
