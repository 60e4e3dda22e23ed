"""How well runs stand for a region, judged against a sample of it."""

from collections.abc import Iterator

import numpy as np

from designlab.arrays import Floats
from designlab.checkpoints import checkpoint
from designlab.criteria.kinds import Kinds, squared_distances

_BLOCK = 2**20  # distances at a time


def _squares(first: Floats, second: Floats, kinds: Kinds) -> Iterator[Floats]:
    rows = max(_BLOCK // len(second), 1)
    for start in range(0, len(first), rows):
        checkpoint()
        yield squared_distances(first[start : start + rows], second, kinds)


def mean_distances(first: Floats, second: Floats, kinds: Kinds) -> Floats:
    """From each of the first points to all of the second."""
    return np.concatenate([np.sqrt(block).mean(axis=1) for block in _squares(first, second, kinds)])


def mean_distance(first: Floats, second: Floats, kinds: Kinds) -> float:
    return float(mean_distances(first, second, kinds).mean())


def energy_distance(runs: Floats, sample: Floats, kinds: Kinds, spread: float) -> float:
    """2 mean‖x − y‖ − mean‖x − x′‖ − mean‖y − y′‖, of which the last is the sample's `spread`."""
    return max(
        2 * mean_distance(runs, sample, kinds) - mean_distance(runs, runs, kinds) - spread, 0
    )


def largest_hole(runs: Floats, sample: Floats, kinds: Kinds) -> float:
    """The farthest that a point of the sample lies from its nearest run."""
    return float(np.sqrt(max(block.min(axis=1).max() for block in _squares(sample, runs, kinds))))
