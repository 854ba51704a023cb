"""Kernels work on numpy arrays of records, which refer to each other by index."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

NEVER = 2**29  # later than any time; twice it still fits 32 bits
NOBODY = -1


def record(ints: str = "", floats: str = "", flags: str = "") -> np.dtype[Any]:
    groups = ((floats, "f8"), (ints, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


def join(dtype: np.dtype[np.void], parts: list[Records]) -> Records:
    """Like `np.concatenate`, which is many times slower on records as it goes field by field."""
    raw = [part.view(np.uint8) for part in parts]
    return np.concatenate([*raw, np.zeros(0, np.uint8)]).view(dtype)
