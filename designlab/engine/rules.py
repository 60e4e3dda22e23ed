"""Which swaps keep every run feasible, every slice Latin and every correlation. All moves ask
`allows`.

Swaps only reorder a factor's values, so a coordinate's rank tells its physical value and its
stratum. The rules are told of no swap, and so serve a whole population at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.engine.bands import Bands, keeps_bands, no_bands, rank_in
from designlab.engine.slicing import ON_AN_EDGE
from designlab.factors import machine
from designlab.factors.space import Space, applying

SWEEPS, _MOST_SWEEPS = 3, 12  # of a shuffle, in which many swaps are refused


class Rules(NamedTuple):
    program: Floats
    runs: Floats  # each run's physical values; those of moved factors are scratch
    columns: Ints  # for each moved factor, its column of `runs`; −1 if no constraint reads it
    levels: Floats  # each moved factor's coordinates, sorted
    values: Floats  # their physical values
    shares: Floats  # and where they lie in the factor's marginal distribution
    slices: Ints  # of each run
    sizes: Ints  # of each run's slice
    parts: Ints  # a factor's values move only between runs that have the same number in its row
    bands: Bands
    sweeps: int
    stack: Floats


def new_rules(
    space: Space,
    program: Floats,
    runs: Floats,
    columns: Sequence[int],
    x: Floats,
    shares: Floats,
    slices: Ints,
    old_slices: Ints,
    bands: Bands | None = None,
) -> Rules:
    """For the factor-major coordinates `x`, whose rows are these `columns` of `runs`."""
    order, read = np.argsort(x, axis=1), program[program[:, 0] == machine.LOAD, 1]
    tables = (np.take_along_axis(t, order, axis=1) for t in (x, runs.T[list(columns)], shares))
    levels, values, shares = (np.array(table, float, order="C") for table in tables)
    sizes = np.bincount(np.concatenate([slices, old_slices]))
    parts = np.zeros(x.shape, np.int64)
    applies = applying(space, runs[:, : len(space)])
    for row, k in enumerate(columns):
        if k in space.conditions:  # stratified over the runs that it applies to, in each slice
            parts[row] = np.where(applies[:, k], slices, -1 - np.arange(len(slices)))
    return Rules(
        program,
        np.array(runs, order="C"),
        np.where(np.isin(columns, read), columns, -1).astype(np.int64),
        levels,
        values,
        shares + ON_AN_EDGE,
        np.array(slices, np.int64),
        sizes[slices],
        parts,
        bands or no_bands(x),
        min(SWEEPS + len(sizes) - 1, _MOST_SWEEPS),
        np.empty(machine.STACK),
    )


@jit.helper
def violation(rules: Rules, x: Floats, run: int, k: int, donor: int) -> float:
    """How badly a run would break the constraints if it had the donor's value of factor k."""
    for factor in range(len(rules.columns)):
        if rules.columns[factor] >= 0:
            rank = rank_in(rules.levels, factor, x[factor, donor if factor == k else run])
            rules.runs[run, rules.columns[factor]] = rules.values[factor, rank]
    return max(machine.excess(rules.program, rules.runs[run], rules.stack), 0.0)


@jit.helper
def keeps_strata(rules: Rules, x: Floats, k: int, a: int, b: int) -> bool:
    """Runs of two slices may trade values only if each slice sees them in one stratum."""
    if rules.parts[k, a] != rules.parts[k, b]:
        return False
    if rules.slices[a] == rules.slices[b]:
        return True
    u = rules.shares[k, rank_in(rules.levels, k, x[k, a])]
    v = rules.shares[k, rank_in(rules.levels, k, x[k, b])]
    first, second = rules.sizes[a], rules.sizes[b]
    return int(u * first) == int(v * first) and int(u * second) == int(v * second)


@jit.helper
def allows(rules: Rules | None, x: Floats, k: int, a: int, b: int) -> bool:
    """Whether runs a and b may swap factor k. Without rules, numba compiles the question away."""
    if rules is None:
        return True
    if not keeps_strata(rules, x, k, a, b):
        return False
    if rules.bands.rows[k] >= 0 and not keeps_bands(rules.bands, rules.levels, x, k, a, b):
        return False
    if rules.columns[k] < 0:
        return True
    return violation(rules, x, a, k, b) == 0 and violation(rules, x, b, k, a) == 0
