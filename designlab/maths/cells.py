"""Cells of the unit interval, and designs on them."""

import numpy as np

from designlab.arrays import Floats, Ints

EDGE = 2e-15


def cells_of(points: Floats, count: int) -> Ints:
    """Which of `count` equal, half-open cells each value is in; 1 belongs to the last.

    An edge such as 1/3 has no exact float, so a value within `EDGE` of one is taken to be on it.
    The edges of 2^m cells are exact, and get no such allowance.
    """
    allowance = 0.0 if count & (count - 1) == 0 else EDGE
    return np.minimum(((points + allowance) * count).astype(np.int64), count - 1)


def is_latin(points: Floats) -> bool:
    """Whether every factor has one run in each of n cells."""
    n = len(points)
    return bool((np.sort(cells_of(points, n), axis=0) == np.arange(n)[:, None]).all())


def ranks(values: np.ndarray) -> Ints:
    """Each column's ranks from 0, with ties in the order of the rows."""
    return np.argsort(np.argsort(values, axis=0, kind="stable"), axis=0)


def random_levels(n: int, p: int, rng: np.random.Generator) -> Ints:
    """A random Latin hypercube on levels 0 … n − 1."""
    levels = np.empty((p, n), np.int64)
    levels[:] = np.arange(n)
    return rng.permuted(levels, axis=1, out=levels).T


def place(levels: np.ndarray, count: int, rng: np.random.Generator | None = None) -> Floats:
    """Levels 0 … count − 1 as points: cell centres, or random within cells if `rng` is given."""
    if rng is None:
        return (levels + 0.5) / count
    margin = 4 * EDGE * count
    return (levels + rng.uniform(margin, 1 - margin, levels.shape)) / count
