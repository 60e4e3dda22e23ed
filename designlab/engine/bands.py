"""Which swaps keep the rank correlations near their targets, and the joint shape as it was.

A correlation depends on every run, so the bands keep sums for the design that they last saw, and
bring them up to date from whatever design they are asked about.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints


class Bands(NamedTuple):
    """The tables have a row for each correlated factor."""

    rows: Ints  # for each moved factor, its row here; −1 if it has none
    home: Floats  # each run's coordinate at the start
    leash: Floats  # how far it may go from there
    seen: Floats  # its coordinate when last asked
    own: Floats  # and its score then: a rank, scaled so that products add up to correlations
    scores: Floats  # sorted
    errors: Floats  # of each pair's correlation
    tolerance: float


def new_bands(
    x: Floats, tied: Sequence[int], scores: Floats, errors: Floats, leash: Floats, tolerance: float
) -> Bands:
    """For these `tied` rows of the factor-major coordinates `x`."""
    rows, home, own = np.full(len(x), -1), x[list(tied)], np.array(scores, order="C")
    rows[list(tied)] = np.arange(len(tied))
    return Bands(rows, home, leash, home.copy(), own, np.sort(own), errors.copy(), tolerance)


def no_bands(x: Floats) -> Bands:
    return new_bands(x, [], np.empty((0, 0)), np.empty((0, 0)), np.empty(0), 0.0)


@jit.helper
def rank_in(levels: Floats, k: int, coordinate: float) -> int:
    low, size = 0, levels.shape[1]
    while size > 1:
        half = size >> 1
        low += half if levels[k, low + half] <= coordinate else 0
        size -= half
    return low


@jit.helper
def _catch_up(bands: Bands, levels: Floats, x: Floats, k: int) -> None:
    row, own, errors = bands.rows[k], bands.own, bands.errors
    changes = 0
    for run in range(own.shape[1]):
        changes += x[k, run] != bands.seen[row, run]
    for run in range(own.shape[1] if changes else 0):
        if x[k, run] != bands.seen[row, run]:
            score = bands.scores[row, rank_in(levels, k, x[k, run])]
            for other in range(len(own)):
                errors[row, other] += (score - own[row, run]) * own[other, run]
                errors[other, row] = errors[row, other]
            own[row, run], bands.seen[row, run] = score, x[k, run]


@jit.part
def keeps_bands(bands: Bands, levels: Floats, x: Floats, k: int, a: int, b: int) -> bool:
    """A pair that is already outside its band may only come nearer."""
    row, own = bands.rows[k], bands.own
    strays = max(abs(x[k, b] - bands.home[row, a]), abs(x[k, a] - bands.home[row, b]))
    if strays > bands.leash[row]:
        return False
    for factor in range(len(bands.rows)):
        if bands.rows[factor] >= 0:
            _catch_up(bands, levels, x, factor)
    for other in range(len(own)):
        error = bands.errors[row, other]
        after = error + (own[row, b] - own[row, a]) * (own[other, a] - own[other, b])
        if other != row and abs(after) > max(bands.tolerance, abs(error)):
            return False
    return True
