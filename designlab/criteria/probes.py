"""What the costly criteria share."""

from functools import lru_cache

import numpy as np

from designlab.arrays import Floats

UNAFFORDABLE = 1e18  # the cost of a size that must be refused, as for want of memory


@lru_cache(maxsize=8)
def probes(count: int, p: int) -> Floats:
    """Random points in (0, 1]^p that are the same in every call, so that scores are repeatable."""
    points = 1 - np.random.default_rng([count, p, 0x9B0BE]).random((count, p))
    points.flags.writeable = False
    return points
