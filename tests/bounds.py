"""For the property tests that `scripts/check_bounds` runs again, with every index checked."""

import os

CHECKED = os.environ.get("NUMBA_BOUNDSCHECK") == "1"


def examples(usual):
    """How many to try: checked kernels are compiled without optimising, and run slowly."""
    return max(10, usual // 5) if CHECKED else usual
