"""Fill the cube with shifted copies of a small seed design."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.criteria.base import Criterion
from designlab.engine.budgets import round_budget
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.engine.options import CENTERED
from designlab.errors import DesignError
from designlab.limits import LIBRARY
from designlab.maths.cells import place, random_levels, ranks
from designlab.methods.base import Method, Search
from designlab.methods.sizes import check_runs, largest

_MOST_FACTORS = 16
_MOST_VALUES = 2**21  # in the propagated design, before it is cut down to n runs
_LARGEST_SEED = 5


def _divisions(n: int, p: int, seed_runs: int) -> int:
    """The least D with seed_runs · D^p ≥ n."""
    return largest(lambda d: seed_runs * d**p < n, n) + 1


def _values(n: int, p: int, seed_runs: int) -> int:
    return int(seed_runs * _divisions(n, p, seed_runs) ** p * p)


def propagate(seed: Ints, divisions: int) -> Ints:
    """N = len(seed) · D^p runs, on levels from 0.

    The seed is stretched over one block. Then for each factor c the runs so far are copied D − 1
    times, in steps of D^(c−2) in earlier factors, N/D in factor c, and D^(c−1) in later ones.
    """
    runs, p = seed.shape
    block = runs * divisions ** (p - 1)
    reach = max(block - divisions * (p - 1), runs - 1)
    levels = np.rint(seed * reach / max(runs - 1, 1)).astype(np.int64)
    for c in range(p):
        shift = np.full(p, divisions**c)
        shift[:c], shift[c] = divisions ** max(c - 1, 0), block
        levels = (levels + np.arange(divisions)[:, None, None] * shift).reshape(-1, p)
    return levels


def _cut(levels: Ints, n: int, centre: Floats | float) -> Ints:
    """The n runs nearest a point of the unit cube, ranked so that they are Latin."""
    remoteness = np.square(levels + 1 - centre * len(levels)).sum(axis=1)
    return ranks(levels[np.sort(np.argsort(remoteness, kind="stable")[:n])])


def _build(job: Job) -> Iterator[Progress]:
    n, p, rng = job.n, job.p, job.rng
    sizes = [s for s in range(1, min(_LARGEST_SEED, n) + 1) if _values(n, p, s) <= _MOST_VALUES]

    def design(seed_runs: int, centre: Floats | float) -> Floats:
        whole = propagate(random_levels(seed_runs, p, rng), _divisions(n, p, seed_runs))
        return place(_cut(whole, n, centre), n, None if job.options["centered"] else rng)

    def moves() -> Iterator[Move]:
        yield 1, None  # the start is the first design
        while n > 1:
            for centred in (True, False, False):
                for seed_runs in sizes:
                    yield 1, design(seed_runs, 0.5 if centred else rng.random(p))

    description = f"The best propagation of seed designs of up to {sizes[-1]} runs."
    return Contest(job, design(1, 0.5), description).run(moves())


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    if p > _MOST_FACTORS:
        raise DesignError(
            f"translational_propagation builds 2^p runs or more, so it takes at most "
            f"{_MOST_FACTORS} factors, not {p:,}. anneal takes more.",
            "p",
            [{"p": _MOST_FACTORS}, {"method": "anneal"}],
        )
    most = largest(lambda d: d**p * p <= _MOST_VALUES, LIBRARY.runs) ** p
    check_runs("translational_propagation", n, p, 1, most, "sobol")


def _default_count(n: int, p: int, criterion: Criterion) -> int:
    cost = 2e5 + 40 * _values(n, p, 3) + criterion.nanoseconds(n, p)
    return round_budget(min(1000, 1e9 / cost))


TRANSLATIONAL_PROPAGATION = Method(
    key="translational_propagation",
    title="Translational propagation",
    summary="Fills the cube with shifted copies of a small seed design.",
    family="Distance constructions",
    reference="Viana, Venter and Balabanov (2010)",
    build=_build,
    options=(CENTERED,),
    search=Search("phi_p", _default_count),
    check=_check,
    latin=True,
    example=(14, 3),
    note="Reconstructed without the paper. An iteration propagates one seed, cuts the result down "
    "to n runs and scores it. The first has a one-run seed and keeps the runs nearest the centre. "
    "Later ones draw seeds of up to 5 runs, and two in three cut around a random point, which is "
    f"designlab's addition. It takes at most {_MOST_FACTORS} factors. Above about 7 it gains "
    "little on random hypercubes, and at 20 × 12 it is worse than `best_of_n`, so use `anneal` "
    "there.",
)
