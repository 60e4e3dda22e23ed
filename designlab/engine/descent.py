"""Support points by descent: runs slide to lower their energy distance to a sample.

Each step is Mak and Joseph's (2018), with momentum. In many factors, that alone draws the runs
towards the centre, so each value is also drawn to its rank's quantile of the sample.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from designlab import jit
from designlab.arrays import Floats
from designlab.maths.cells import ranks

Singles = NDArray[np.float32]  # twice as quick, and exact enough for a step

_WORK = 4e10  # in all, for each pair and factor
_MOST_STEPS, _ENOUGH_STEPS, _FEWEST_STEPS = 150, 40, 4
_SAMPLE_A_RUN, _LEAST_SAMPLE = 32, 4096  # points that a step looks at
_MOMENTUM = 0.8
_MARGINAL_PULL = 0.1
_BLOCK = 1024


@jit.lean
def _add_pulls(runs: Singles, points: Singles, inverses: Singles, pulls: Floats) -> None:
    """For each run x, add Σ (y − x) / ‖y − x‖ over the factor-major points y, then Σ 1 / ‖…‖."""
    p, count = points.shape
    for first in range(0, count, _BLOCK):
        size = min(_BLOCK, count - first)
        for i in range(len(runs)):
            if jit.interrupted(first // _BLOCK * len(runs) + i, 2 * _BLOCK * p):
                return
            for j in range(size):
                inverses[j] = 1e-12
            for k in range(p):
                own, others = runs[i, k], points[k, first:]
                for j in range(size):
                    inverses[j] += (others[j] - own) * (others[j] - own)
            total = np.float32(0)
            for j in range(size):
                inverses[j] = np.float32(1) / np.sqrt(inverses[j])
                total += min(inverses[j], np.float32(1e3))
            pulls[i, p] += total
            for k in range(p):
                own, others, total = runs[i, k], points[k, first:], np.float32(0)
                for j in range(size):
                    total += (others[j] - own) * inverses[j]
                pulls[i, k] += total


def _mean_pulls(runs: Floats, points: Floats) -> Floats:
    pulls, single = np.zeros((len(runs), runs.shape[1] + 1)), np.float32
    rows, columns = (np.ascontiguousarray(x, single) for x in (runs, points.T))
    _add_pulls(rows, columns, np.empty(_BLOCK, single), pulls)
    return pulls / len(points)


def descended(
    runs: Floats,
    old: Floats,
    sample: Floats,
    confine: Callable[[Floats, Floats], Floats],
    directions: Floats | None = None,
) -> Floats:
    """The new `runs`, slid along `directions` only. `confine(runs, trial)` makes a step feasible.

    Distances are in units of each factor's deviation in the sample.
    """
    n, p = len(runs) + len(old), runs.shape[1]
    centre, scale = sample.mean(axis=0), sample.std(axis=0)
    scale = np.where(scale > 1e-9, scale, 1.0)
    looks = _WORK / (len(runs) * (2 * p + 6))  # that each run can have at other points, in all
    size = int(np.clip(looks / _ENOUGH_STEPS - n, n, max(_SAMPLE_A_RUN * n, _LEAST_SAMPLE)))
    size = min(size, len(sample))
    steps = min(int(looks / (size + n)), _MOST_STEPS)
    if steps < _FEWEST_STEPS:
        return runs
    basis = np.eye(p) if directions is None else np.linalg.qr(directions / scale[:, None])[0]
    sample, old = (sample - centre) / scale, (old - centre) / scale
    quantiles = np.sort(sample, axis=0)[((np.arange(n) + 0.5) * len(sample) / n).astype(int)]
    step = np.zeros(runs.shape)
    for turn in range(steps):
        x = (runs - centre) / scale
        everyone = np.vstack([x, old])
        batch = sample.take(np.arange(turn * size, (turn + 1) * size), axis=0, mode="wrap")
        towards = _mean_pulls(x, batch)
        force = (towards - _mean_pulls(x, everyone))[:, :p] / towards[:, p:]
        aims = np.take_along_axis(quantiles, ranks(everyone)[: len(x)], axis=0)
        force += _MARGINAL_PULL * (aims - x)
        rate = min(1.0, 2.5 * (1 - turn / steps))  # batches differ, so the last steps average them
        step = _MOMENTUM * step + rate * force @ basis @ basis.T
        moved = confine(runs, runs + step * scale)
        runs, step = moved, (moved - runs) / scale
    return runs
