"""Random numbers from a state of the search's own, so that a seed fixes the answer."""

import numpy as np

from trainpath.engine.solving.compiled import kernel
from trainpath.engine.solving.records import Record


@kernel
def uniform(tally: Record) -> float:
    """Draw a number in [0, 1), by SplitMix64."""
    tally.random += np.uint64(0x9E3779B97F4A7C15)
    bits = tally.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@kernel
def between(tally: Record, low: int, high: int) -> int:
    """Draw a whole number, both ends included."""
    return low + int(uniform(tally) * (high - low + 1))


@kernel
def nudge_s(tally: Record, most_s: int) -> int:
    """Draw a shift of up to `most_s` either way, a few seconds as likely as a few minutes."""
    size_s = int((most_s + 1.0) ** uniform(tally))
    return size_s if uniform(tally) < 0.5 else -size_s
