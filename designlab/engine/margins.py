"""How near each run may come to a constraint's edge.

Pushing runs apart drives them to the region's boundary. The Latin strata stop that at the cube's
faces, and these margins at a cut: the band along it holds about its share of the runs.
"""

from functools import lru_cache

import numpy as np

from designlab.arrays import Floats
from designlab.factors import machine
from designlab.factors.constraints import Constraint
from designlab.factors.region import even_sample, joined
from designlab.factors.space import Space, quantiles
from designlab.maths.cells import ranks

_BAND = 0.25  # of the region; further in, a run may go where it likes
_LEEWAY = 0.7  # of its due depth is enough for a run; the full depth leaves holes at the edge
_SAMPLE = 4096


def _slacks(constraints: tuple[Constraint, ...], values: Floats) -> Floats:
    return -np.column_stack([machine.excesses(joined([one]), values) for one in constraints])


@lru_cache(maxsize=16)
def _region_slacks(space: Space, constraints: tuple[Constraint, ...]) -> Floats:
    values = quantiles(space, even_sample(space, constraints, _SAMPLE))
    return np.sort(_slacks(constraints, values), axis=0)


def margins(space: Space, constraints: tuple[Constraint, ...], values: Floats) -> Floats:
    """For each of these feasible runs, the slack that it must keep from each constraint.

    The run that is k-th nearest of n stays out of most of the nearest (k − 1) / n of the region.
    """
    own = _slacks(constraints, values)
    rows = np.minimum(_LEEWAY * ranks(own) / len(own), _BAND) * _SAMPLE
    due = np.take_along_axis(_region_slacks(space, constraints), rows.astype(int), axis=0)
    return np.minimum(due, own) * (1 - 1e-9)
