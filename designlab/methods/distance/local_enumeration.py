"""Place runs one at a time, each in the free cell that is furthest from the runs before it."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.base import Criterion
from designlab.criteria.pairs import closest_pair
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.engine.options import CENTERED
from designlab.maths.cells import place, random_levels
from designlab.methods.base import Method, Search
from designlab.methods.sizes import check_runs

_WORK = 200_000  # distance terms that one enumeration may take
_MOVE_WORK = 2_000_000
_SHARPEST_NORM = 20.0
_MOST_WORK = 10_000_000  # n² p


@jit.lean
def _least(x: Ints, i: int, k: int, level: int, term: Floats, rest: Floats) -> float:
    """Run i's distance to the nearest earlier run, given `level` and the other factors' terms."""
    least = 1e300
    for j in range(i - 1, -1, -1):
        least = min(least, rest[j] + term[abs(level - x[k, j])])
    return least


@jit.lean
def _add(x: Ints, i: int, k: int, level: int, term: Floats, sign: float, sums: Floats) -> None:
    for j in range(i):
        sums[j] += sign * term[abs(level - x[k, j])]


@jit.lean
def _climb(x: Ints, i: int, term: Floats, enough: float, sums: Floats) -> float:
    """Improve run i one factor at a time, to give the enumeration a cell to beat."""
    p, n = x.shape
    for j in range(i):
        sums[j] = 0.0
    for k in range(p):
        _add(x, i, k, x[k, i], term, 1.0, sums)
    best = 0.0
    for _ in range(2):
        for k in range(1, p):
            _add(x, i, k, x[k, i], term, -1.0, sums)
            for free in range(i, n):
                if best < enough:
                    least = _least(x, i, k, x[k, free], term, sums)
                    if least > best * (1 + 1e-9):
                        best, x[k, i], x[k, free] = least, x[k, free], x[k, i]
            _add(x, i, k, x[k, i], term, 1.0, sums)
    return best


@jit.lean
def place_runs(
    x: Ints, first: int, stop: int, term: Floats, enough: float, sums: Floats, at: Ints
) -> None:
    """Give runs first … stop − 1 of the factor-major x the free levels that maximise
    min_j Σ_k term[|x_ki − x_kj|] over earlier runs j, or the first that reach `enough`.

    Cells are enumerated depth first. sums[k] bounds each distance once the factors before k are
    fixed, by giving every later factor its most remote free level.
    """
    p, n = x.shape
    for i in range(first, stop):
        best = _climb(x, i, term, enough, sums[0])
        for j in range(i):
            sums[1, j] = term[i - j]
        for k in range(1, p):
            low, high = n, 0
            for free in range(i, n):
                low, high = min(low, x[k, free]), max(high, x[k, free])
            for j in range(i):
                sums[p + k, j] = term[max(abs(x[k, j] - low), abs(x[k, j] - high))]
                sums[1, j] += sums[p + k, j]
            at[0, k], at[1, k] = i - 1, i  # the level being tried, and the best
        k, work = 1, 0
        while k > 0 and best < enough and work < _WORK:
            at[0, k] += 1
            if at[0, k] == n:
                at[0, k] = i - 1
                k -= 1
                continue
            level, least = x[k, at[0, k]], 1e300
            for j in range(i - 1, -1, -1):
                sums[k + 1, j] = sums[k, j] - sums[p + k, j] + term[abs(level - x[k, j])]
                least = min(least, sums[k + 1, j])
                work += 1
                if least <= best * (1 + 1e-9):
                    break
            else:
                if k < p - 1:
                    k += 1
                else:
                    best = least
                    for m in range(1, p):
                        at[1, m] = at[0, m]
        for k in range(1, p):
            x[k, i], x[k, at[1, k]] = x[k, at[1, k]], x[k, i]


def _run_work(n: int, p: int) -> int:
    return n * n * p // 2 + min(_WORK, n ** min(p, 18))


def _build(job: Job) -> Iterator[Progress]:
    n, p, rng = job.n, job.p, job.rng
    norm = min(job.goal.settings["norm"], _SHARPEST_NORM)
    term = np.arange(n, dtype=float) ** norm
    sums, at = np.zeros((2 * p, n)), np.zeros((2, p), np.int64)
    stride = max(_MOVE_WORK // _run_work(n, p), 1)

    def points(levels: Ints) -> Floats:
        return place(levels, n, None if job.options["centered"] else rng)

    def moves() -> Iterator[Move]:
        widest = 0.0
        for attempt in itertools.count() if p > 1 else ():
            x = np.array(random_levels(n, p, rng).T, order="C")
            x[0] = np.arange(n)
            enough = (widest * rng.uniform(1.0, 1.5)) ** norm if attempt % 8 else 1e300
            for first in range(0, n, stride):
                stop = min(first + stride, n)
                if contest.done + stop - first > job.iterations:
                    yield stop - first, None
                place_runs(x, max(first, 1), stop, term, enough, sums, at)
                if stop < n:
                    yield stop - first, None
            widest = max(widest, closest_pair(place(x.T, n), norm)[2] * n)
            contest.warnings = ()
            yield stop - first, points(x.T)

    description = "The best of designs built run by run, each run far from those before it."
    contest = Contest(job, points(random_levels(n, p, rng)), description)
    if p > 1:
        contest.warnings = (f"One design takes {n:,} iterations, so this one is still random.",)
    return contest.run(moves())


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_runs("local_enumeration", n, p, 2, math.isqrt(_MOST_WORK // p), "anneal")


def _default_runs(n: int, p: int, criterion: Criterion) -> int:
    return n * int(min(max(1e9 / (n * _run_work(n, p)), 4), 1000))


LOCAL_ENUMERATION = Method(
    key="local_enumeration",
    title="Successive local enumeration",
    summary="Adds runs one at a time, each as far as it can be from those before.",
    family="Distance constructions",
    reference="Zhu, Liu, Long and Peng (2011)",
    build=_build,
    options=(CENTERED,),
    search=Search("maximin", _default_runs, only=("maximin", "phi_p")),
    check=_check,
    latin=True,
    note="Reconstructed without the paper. An iteration places one run, so a design takes n. Run "
    "i takes level i of the first factor, and the free cell furthest from the earlier runs. Where "
    "the cells are too many to enumerate, it takes the best found in a fixed amount of work. "
    "Greedy choices leave poor cells for the last runs, so seven designs in eight take the first "
    "cell that is far enough, which is designlab's addition. A norm above 20 is treated as 20. "
    f"n²p may be at most {_MOST_WORK:,}.",
)
