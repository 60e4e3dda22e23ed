"""The Latin square method: the best p columns of a uniform cyclic square π((i + j) mod n).

Every row of the square holds the same values, and two rows' product in the centred L2 discrepancy
depends only on how far apart they are. So the whole square is judged by n products, and a swap in
π updates each of them in constant time.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from math import comb

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.maths.cells import place
from designlab.methods.sequences.lattice_search import exchange_columns

MAX_RUNS = 4096  # beyond this, a product over all n columns may not fit a float
_SWAP_WORK = 10**6  # products updated for one square
_NANOSECONDS = 10  # for each of those


@jit.helper
def _pair(x: float, y: float) -> float:
    return 1 + (abs(x - 0.5) + abs(y - 0.5) - abs(x - y)) / 2


@jit.helper
def _terms(row: Floats, a: int, b: int, gap: int) -> float:
    """What places a and b give to the product of rows `gap` apart. Negative indices wrap."""
    n = len(row)
    return (
        _pair(row[a], row[a - gap])
        * _pair(row[a], row[a + gap - n])
        * _pair(row[b], row[b - gap])
        * _pair(row[b], row[b + gap - n])
    )


@jit.lean
def _descend(row: Floats, swaps: Ints, products: Floats, trial: Floats) -> None:
    """Make each of the swaps in the first row that lowers the square's discrepancy."""
    n = len(row)
    for gap in range(1, n):
        products[gap] = 1.0
        for j in range(n):
            products[gap] *= _pair(row[j], row[j - gap])
    for s in range(len(swaps)):
        a, b, change = swaps[s, 0], swaps[s, 1], 0.0
        for gap in range(1, n):
            trial[gap] = products[gap] / _terms(row, a, b, gap)
        row[a], row[b] = row[b], row[a]
        for gap in range(1, n):
            trial[gap] *= _terms(row, a, b, gap)
            change += trial[gap] - products[gap]
        if change < 0:
            for gap in range(1, n):
                products[gap] = trial[gap]
        else:
            row[a], row[b] = row[b], row[a]


def _swap_count(n: int) -> int:
    return min(2 * n * n, _SWAP_WORK // n)


def uniform_row(n: int, rng: np.random.Generator) -> Floats:
    """The first row of a cyclic square of low discrepancy, on cell centres."""
    row = place(rng.permutation(n), n)
    _descend(row, rng.integers(n, size=(_swap_count(n), 2)), np.empty(n), np.empty(n))
    return row


def _columns(row: Floats, shifts: list[int]) -> Floats:
    return row[(np.arange(len(row))[:, None] + shifts) % len(row)]


def _moves(contest: Contest, row: Floats, cost: int) -> Iterator[Move]:
    job = contest.job
    n, p, rng = job.n, job.p, job.rng
    tries = job.iterations // cost
    squaring = 1 + int(_NANOSECONDS * n * _swap_count(n) / job.goal.step_nanoseconds(n, p))

    def unused(chosen: list[int], k: int) -> list[int]:
        free = np.setdiff1d(np.arange(n), chosen)
        return rng.permutation(free)[: max(tries // (4 * p), 2)].tolist()

    while True:
        # Shifting every column only reorders the runs, so column 0 can always be the first.
        if comb(n - 1, p - 1) <= min(tries, 3 * n * p):
            for others in combinations(range(1, n), p - 1):
                yield cost, _columns(row, [0, *others])
        else:
            start = [0, *(1 + rng.permutation(n - 1)[: p - 1]).tolist()]
            yield from exchange_columns(contest, start, unused, partial(_columns, row), cost)
        row = uniform_row(n, rng)
        yield squaring, None


def by_latin_square(job: Job, cost: int) -> Iterator[Progress]:
    """Try square after square. A choice of columns takes `cost` iterations of the budget."""
    row = uniform_row(job.n, job.rng)
    description = f"The best {job.p} columns found in a cyclic square of low discrepancy."
    contest = Contest(job, _columns(row, list(range(job.p))), description)
    return contest.run(_moves(contest, row, cost))
