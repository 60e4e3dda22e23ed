"""Pair the rows of a block that no search takes apart, such as a mixture, with the rest.

Each block's rows trade places until its distance covariance (Székely, Rizzo and Bakirov, 2007)
with the held levels, the slices and the blocks before it is low.
"""

import numpy as np

from designlab.arrays import Floats
from designlab.engine.assignment import MOST_RUNS, least_alike
from designlab.engine.problem import Problem
from designlab.maths.correlation import standardised

_MARKS = 32  # principal coordinates that stand for a block


def _likeness(distances: Floats) -> Floats:
    centred = distances - distances.mean(axis=0)
    centred = centred.mean(axis=1, keepdims=True) - centred
    return centred / max(centred.trace(), 1e-300)


def with_blocks_paired(problem: Problem, new: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    blocks = [group.columns for group in problem.groups if group.ingredients]
    blocks += [problem.correlated] * bool(problem.correlated)
    if not blocks or problem.n > MOST_RUNS:
        return new
    points, held = np.vstack([problem.old_points, new]), set(problem.held) - problem.ingredients
    levels = {k: problem.space[k].level_at(points[:, k]) for k in sorted(held)}
    slices = np.concatenate([problem.old_slices, problem.new_slices(new)])
    counted = [slices] * (problem.slices > 1 and problem.slicing_factor is None)
    earlier = np.zeros((problem.n, problem.n))
    for columns in blocks:
        labels = [*counted, *(own for k, own in levels.items() if k not in columns)]
        others = earlier + sum(_likeness(1.0 * (own[:, None] != own)) for own in labels)
        block = standardised(points[:, columns])
        likeness, order = _likeness(cdist(block, block)), np.arange(problem.n)
        if others.any():
            sizes, axes = (part[..., -_MARKS:] for part in np.linalg.eigh(likeness))
            inner = [slices * 0, *(own for k, own in levels.items() if k in columns)]
            peers = np.unique(inner, axis=1, return_inverse=True)[1].ravel()
            order = least_alike(others, axes * sizes.clip(0) ** 0.5, order[problem.kept :], peers)
            points[:, columns] = points[order][:, columns]
        earlier += likeness[order][:, order]
    return points[problem.kept :]
