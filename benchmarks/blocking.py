"""Whether trains at the headway that their blocking times give run on time in the simulator."""

import sys
from itertools import product

from cases import table
from convoys import Convoy

MOST_S = 10
UNEVEN = 0.1, 0.25, 0.6, 0.7, 0.92  # where the signals stand, as shares of a section


def convoys(block_m):
    categories, ways = ("freight", "intercity", "regional"), ((1, 1.3, 1.9), (False, True))
    for km, gradient, category, slower, stops in product((3, 10), (0, 8), categories, *ways):
        section = {"length_km": km, "gradient_permille": gradient, "block_length_m": block_m}
        if block_m is None:
            section["signals_km"] = tuple(km * share for share in UNEVEN)
        yield Convoy(section, category, slower, stops)


if __name__ == "__main__":
    rows = []
    for block_m in 0, 600, 1500, 3000, None:
        found = [(c.late_s(c.headway_s), c.late_s(c.headway_s * 3 // 4)) for c in convoys(block_m)]
        name = {0: "moving block", None: "uneven signals"}.get(block_m, f"blocks of {block_m} m")
        late_s, closer_s = zip(*found, strict=True)
        counts = [sum(each > MOST_S for each in row) for row in (late_s, closer_s)]
        rows.append([name, len(found), counts[0], max(late_s), counts[1]])
    table(["", "convoys", f"over {MOST_S} s late", "worst s", "late at ¾ of the headway"], rows)
    sys.exit(any(row[2] for row in rows))
