"""Places as points in space, in metres from the earth's centre, so that no projection distorts."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_EQUATOR_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014  # WGS 84


def points_of(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Turn degrees into points on the WGS 84 ellipsoid."""
    north, east = np.radians(latitude), np.radians(longitude)
    radius_m = _EQUATOR_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2)
    across_m = radius_m * np.cos(north)
    up_m = radius_m * (1 - _ECCENTRICITY_SQUARED) * np.sin(north)
    return np.stack([across_m * np.cos(east), across_m * np.sin(east), up_m], axis=-1)


def lengths_m(vectors: Floats) -> Floats:
    """The straight distances that vectors span."""
    found: Floats = np.sqrt((vectors * vectors).sum(axis=-1))
    return found


def headings(vectors: Floats) -> Floats:
    """Directions of length 1, so that the product of two is the cosine of the turn."""
    return vectors / np.maximum(lengths_m(vectors), 1e-9)[..., None]
