"""Latin hypercubes with correlations as small as a search can make them, for any p < n."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import isqrt
from time import perf_counter
from typing import Any

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.criteria.base import Criterion, Trait
from designlab.engine.budgets import round_budget
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.maths.cells import random_levels
from designlab.maths.fields import MAX_TABLE_ORDER
from designlab.maths.hadamard import hadamard_exists
from designlab.maths.primes import prime_power
from designlab.methods.base import Method, Search
from designlab.methods.orthogonal.decorrelate import Decorrelation, step_nanoseconds
from designlab.methods.orthogonal.layout import centres, pick
from designlab.methods.orthogonal.orthogonal_lhs import orthogonal_hypercube
from designlab.methods.orthogonal.planner import MAX_THICKNESS, hypercube, most_columns
from designlab.methods.orthogonal.plans import Shell, Stack
from designlab.methods.orthogonal.refusals import (
    check_more_runs_than_factors,
    multiples_near,
    neighbours,
    refuse_runs,
)
from designlab.methods.orthogonal.rotated import couple, coupling_factor
from designlab.methods.orthogonal.twins import without_twins
from designlab.options import Choice

_USUAL_NANOSECONDS, _LONGEST_NANOSECONDS = 1.5e9, 4e9  # of a default budget
# A construction does better than a search that can afford fewer than this many steps times p².
_BREAK_EVEN = {"kronecker": 40, "lin_mukerjee_tang": 15}


@dataclass(frozen=True)
class _Route:
    """The size to search at, and how a hypercube of that size becomes the design."""

    runs: int
    columns: int
    description: str
    enlarge: Callable[[Ints, np.random.Generator], Ints] = lambda small, rng: small

    @property
    def step_nanoseconds(self) -> float:
        return step_nanoseconds(self.runs, self.columns)


def _coupling_orders(p: int) -> list[int]:
    orders = range(2, MAX_TABLE_ORDER + 1)
    return [q for q in orders if (q - 1) * coupling_factor(q) >= p and prime_power(q)]


def _coupled(n: int, p: int) -> _Route | None:
    q = isqrt(n)
    if q * q != n or q not in _coupling_orders(p):
        return None
    depth = -(-p // coupling_factor(q))
    return _Route(
        q,
        depth,
        f"Lin, Mukerjee and Tang's coupling of an orthogonal array with an annealed {q} × {depth} "
        "hypercube, whose largest correlation it keeps (Theorem 19.2.5).",
        lambda small, rng: couple(small, pick(depth * coupling_factor(q), p, rng), rng),
    )


def _kronecker_shells(p: int) -> list[Shell]:
    """Shells with room for p columns, on the smallest hypercubes first."""
    orders = [2**c for c in range((p - 1).bit_length(), -1, -1)]
    thicknesses = filter(hadamard_exists, range(4, MAX_THICKNESS + 1, 4))
    return [Shell(o, t, -(-p // o)) for t in thicknesses for o in orders if o * (t - 1) >= p]


def _multiplied(n: int, p: int) -> _Route | None:
    shell = next((s for s in _kronecker_shells(p) if (n - n % 2) % s.runs == 0), None)
    if shell is None:
        return None

    def enlarge(small: Ints, rng: np.random.Generator) -> Ints:
        filled = Shell(shell.order, shell.thickness, shell.depth, lambda _: small)
        return Stack(n, None, ((filled, n // shell.runs),)).layout(p, rng).levels(p)

    return _Route(
        shell.thickness,
        shell.depth,
        f"Lin, Bingham, Sitter and Tang's Kronecker product on an annealed {shell.thickness} × "
        f"{shell.depth} hypercube, whose correlations it shrinks (Theorem 19.2.9).",
        enlarge,
    )


_CONSTRUCTIONS = {"kronecker": _multiplied, "lin_mukerjee_tang": _coupled}


def _route(n: int, p: int, construction: str) -> _Route:
    affordable = _LONGEST_NANOSECONDS / step_nanoseconds(n, p)
    for name, plan in _CONSTRUCTIONS.items():
        better = construction == "auto" and affordable < _BREAK_EVEN[name] * p * p
        if (better or construction == name) and (route := plan(n, p)):
            return route
    return _Route(n, p, "A random Latin hypercube, annealed for small correlations.")


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_more_runs_than_factors("nearly_orthogonal_lhs", n, p)
    name = options["construction"]
    if name not in _CONSTRUCTIONS or _CONSTRUCTIONS[name](n, p):
        return
    if name == "kronecker":
        even = multiples_near(n - n % 2, np.array([s.runs for s in _kronecker_shells(p)]))
        sizes = np.concatenate([even, even + 1])
    else:
        sizes = np.array(_coupling_orders(p)) ** 2
    cause = f"{name} gives no design of {n:,} × {p:,}."
    alternative = "the construction auto", {"construction": "auto"}
    raise refuse_runs(cause, p, neighbours(n, sizes), [alternative])


def _decorrelation(job: Job, route: _Route, budget: int) -> Decorrelation:
    n, p = route.runs, route.columns
    if n < job.n and p <= most_columns(n):
        start = hypercube(n, p, rng=job.rng)
    else:
        start = without_twins(2 * random_levels(n, p, job.rng) - (n - 1), job.rng)
    return Decorrelation(start, budget, job.goal.has(Trait.LARGEST), job.rng)


def _build(job: Job) -> Iterator[Progress]:
    n, p, construction = job.n, job.p, job.options["construction"]
    if construction == "auto" and p <= most_columns(n):
        exact = orthogonal_hypercube(n, p, job.rng)
        if not exact.warnings:
            return Contest(job, exact.points, exact.description).run(iter(()))
    route = _route(n, p, construction)
    search, arrangement = _decorrelation(job, route, job.iterations), job.rng.integers(2**63)

    def points() -> Floats:
        return centres(route.enlarge(search.levels, np.random.default_rng(arrangement)), n)

    def moves() -> Iterator[Move]:
        # Building and scoring the whole design should stay a small part of the work.
        spacing = 10 * job.goal.nanoseconds(n, p) / route.step_nanoseconds
        shown = 0
        while not search.finished:
            steps = search.advance()
            due = search.finished or search.step - shown >= min(spacing, job.iterations / 4)
            shown = search.step if due else shown
            yield steps, points() if due else None

    return Contest(job, points(), route.description).run(moves())


def _default_iterations(n: int, p: int, criterion: Criterion) -> int:
    cells, cost = n * p, step_nanoseconds(n, p)
    wanted = min(max(_USUAL_NANOSECONDS / cost, 100 * cells), 100_000 * cells)
    return round_budget(min(wanted, _LONGEST_NANOSECONDS / cost))


def _iterations_for(job: Job, seconds: float) -> int:
    """Time a short search, without the building that surrounds it."""
    route = _route(job.n, job.p, job.options["construction"])
    trial = max(int(min(0.03 * seconds, 0.1) * 1e9 / route.step_nanoseconds), 20_000)
    search = _decorrelation(job, route, trial)
    search.advance()  # compiles
    began, first = perf_counter(), search.step
    while search.step < trial:
        search.advance()
    return int(0.85 * seconds * (trial - first) / (perf_counter() - began))


NEARLY_ORTHOGONAL_LHS = Method(
    key="nearly_orthogonal_lhs",
    title="Nearly orthogonal hypercube",
    summary="Makes the correlations between factors tiny, at any size with more runs than factors.",
    family="Orthogonal",
    reference="Lin, Mukerjee and Tang (2009); Lin, Bingham, Sitter and Tang (2010)",
    build=_build,
    options=(
        Choice(
            "construction",
            "auto",
            "search anneals the whole design; kronecker and lin_mukerjee_tang anneal a small one "
            "and enlarge it.",
            choices=("auto", "search", *_CONSTRUCTIONS),
            advanced=True,
        ),
    ),
    search=Search(
        "max_correlation",
        _default_iterations,
        only=("max_correlation", "mean_squared_correlation"),
        iterations_for=_iterations_for,
    ),
    check=_check,
    latin=True,
    example=(14, 9),
    note="By default it returns an exactly orthogonal design if `orthogonal_lhs` has one that "
    "carries no warning. Otherwise it searches, or enlarges a small design if the size allows "
    "that and is too large to search well in a few seconds. The search ignores distances, so its "
    "designs fill space about as well as a random Latin hypercube.",
)
