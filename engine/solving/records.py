"""Kernels work on numpy arrays of records, which refer to each other by index."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

NEVER = 2**29  # later than any time; twice it still fits 32 bits
NOBODY = -1


def record(ints: str = "", floats: str = "", flags: str = "") -> np.dtype[Any]:
    """The type of a record with these whole numbers, floats and flags, named in words."""
    groups = ((floats, "f8"), (ints, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


def join(dtype: np.dtype[np.void], parts: list[Records]) -> Records:
    """Join arrays of records, many times quicker than `np.concatenate` does field by field."""
    raw = [part.view(np.uint8) for part in parts]
    return np.concatenate([*raw, np.zeros(0, np.uint8)]).view(dtype)
