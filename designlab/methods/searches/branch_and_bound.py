"""The maximin Latin hypercube of two factors, with a proof that none is better.

A design is a permutation: column x holds one run, in row y[x]. The tree is searched for a design
that is strictly wider than the best so far, and again after each find. An empty tree is the proof.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.engine.contest import Contest
from designlab.engine.cooling import annealed_start
from designlab.engine.coordinates import Coordinates
from designlab.engine.job import Job, Progress
from designlab.engine.options import LATIN, SLICES
from designlab.engine.problem import Problem
from designlab.engine.rules import Rules, violation
from designlab.errors import DesignError
from designlab.maths.cells import place, ranks
from designlab.methods.base import Method, Search
from designlab.methods.distance.periodic import PeriodicSearch
from designlab.methods.distance.van_dam import van_dam_levels
from designlab.methods.searches.permutation_tree import MOST_RUNS, row_sets, widening
from designlab.methods.sizes import check_planar, check_runs

_WIDER = 1 + 1e-9
_QUICK_RUNS = 30  # up to which the tree needs no good start
_MOST_INSERTED, _RULES_A_CELL = 4, 20  # runs added to a periodic design, and periodic rules tried
_UNPROVED = (
    "The best design of an unfinished tree.",
    ("The search stopped without a proof, so a larger separation may exist.",),
)


def _length(first: Floats, second: Floats, norm: float) -> Floats:
    long, short = np.maximum(first, second), np.minimum(first, second)
    return np.asarray(long * (1 + (short / np.maximum(long, 1e-300)) ** norm) ** (1 / norm))


def _distances(n: int, norm: float) -> Floats:
    """The length of every step (dx, dy) between cells."""
    dx, dy = np.indices((n, n), float)
    return _length(dx, dy, norm)


def _separation(y: Ints, distances: Floats) -> float:
    first, second = np.triu_indices(len(y), 1)
    return float(distances[second - first, abs(y[first] - y[second])].min())


def _starts(n: int) -> Iterator[Ints]:
    """Lattices and van Dam's designs: the better the first bound, the fewer the trees."""
    for distance in ("l1", "linf"):
        yield np.argsort(van_dam_levels(n, distance)[:, 0])
    for modulus in (n, n + 1):
        for step in range(1, n):
            yield ranks(np.arange(1, n + 1) * step % modulus)


def _with_one_more(y: Ints, distances: Floats) -> Ints:
    """A new column and row, which bring no old runs nearer, crossing in the largest hole."""
    places = np.arange(len(y) + 1)[:, None]
    dx, dy = (abs(old + (old >= places) - places) for old in (np.arange(len(y)), y))
    room = distances[dx[:, None], dy].min(axis=2)
    column, row = np.unravel_index(room.argmax(), room.shape)
    return np.insert(y + (y >= row), column, row)


def _grown_periodic(job: Job, distances: Floats) -> Iterator[Ints]:
    """The best periodic designs of n runs and of a few less, with the missing runs inserted."""
    for size in range(job.n, job.n - _MOST_INSERTED - 1, -1):
        search = PeriodicSearch(replace(job, n=size, p=2, seed=(0,)), job.goal.settings["norm"])
        search.advance(_RULES_A_CELL * size * size)
        y = ranks(search.points()[:, 1])
        while len(y) < job.n:
            y = _with_one_more(y, distances)
        yield y


def _on_the_square(job: Job) -> Iterator[Progress]:
    n = job.n
    distances = _distances(n, job.goal.settings["norm"])
    steps = distances[abs(np.arange(n)[:, None] - np.arange(n))].transpose(0, 2, 1)
    other_rows = ~np.eye(n, dtype=bool)[:, None]

    def points(y: Ints) -> Floats:
        return place(np.column_stack([np.arange(n), y])[:, : job.p], n)

    def tables(y: Ints) -> tuple[Ints, Ints]:
        first_rows = np.ones((n, n), bool)
        first_rows[0, (n + 1) // 2 if job.p > 1 else 0 :] = False  # one factor has no choice
        far = (steps > _separation(y, distances) * _WIDER) & other_rows
        return row_sets(far)[None], row_sets(first_rows)

    starts = chain(_starts(n), _grown_periodic(job, distances) if n > _QUICK_RUNS else ())
    start = max(starts, key=lambda y: _separation(y, distances))
    contest = Contest(job, points(start), *_UNPROVED)
    proof = "Proved optimal: no Latin hypercube has a larger separation."
    return contest.run(widening(contest, start, tables, points, proof))


def _within(job: Job, problem: Problem) -> Iterator[Progress]:
    """The new runs of an annealed start keep all but their last swapped factor, and trade that."""
    start, norm = annealed_start(replace(job, seed=(0,)), job.goal), job.goal.settings["norm"]
    if not problem.moved:
        return Contest(job, start, "The levels leave nothing to search.").run(iter(()))
    coordinates = Coordinates(problem, job.goal, start)
    x, n, k = coordinates.objective.tally.x, problem.added, len(problem.moved) - 1
    gaps, own = abs(x[:, :n, None] - x[:, None]), np.arange(n)
    along, across = gaps[k], np.zeros(gaps.shape[1:])
    for gap in np.delete(gaps, k, axis=0):
        across = _length(across, gap, norm)
    from_old = _length(across[:, None, n:], along[:, n:], norm).min(axis=2, initial=np.inf)
    rules = coordinates.rules(with_margins=False)
    legal = np.array(
        [[_may_take(rules, x, k, run, donor) for donor in range(n)] for run in range(n)]
    )
    others = own[:, None] != own

    def points(y: Ints) -> Floats:
        traded = x.copy()
        traded[k, :n] = x[k, y]
        return coordinates.points(traded)

    def tables(y: Ints) -> tuple[Ints, Ints]:
        pairs = _length(across[:, :n], along[y][:, y], norm)[others]
        bound = min(pairs.min(initial=np.inf), from_old[own, y].min()) * _WIDER + 1e-9
        lengths = (_length(across[run, :n, None], along[:, None, :n], norm) for run in own)
        allowed = [row_sets((length > bound) & others[:, None]) for length in lengths]
        return np.array(allowed), row_sets(legal & (from_old > bound))

    contest = Contest(job, start, *_UNPROVED)
    name = problem.space[problem.moved[k]].name
    proof = f"Proved optimal: no other order of the values of {name} has a larger separation."
    return contest.run(widening(contest, own.copy(), tables, points, proof))


def _may_take(rules: Rules | None, x: Floats, k: int, run: int, donor: int) -> bool:
    if rules is None:
        return True
    is_peer = (
        rules.slices[run] == rules.slices[donor] and rules.parts[k, run] == rules.parts[k, donor]
    )
    return is_peer and violation(rules, x, run, k, donor) == 0


def _build(job: Job) -> Iterator[Progress]:
    return _within(job, job.restricted) if job.restricted else _on_the_square(job)


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_planar("branch_and_bound", p, "anneal")
    check_runs("branch_and_bound", n, p, 2, MOST_RUNS, "anneal")


def _check_problem(problem: Problem, options: Mapping[str, Any]) -> None:
    """Old runs and categories are not in the tree."""
    p = len(problem.space) - len(problem.categorical)
    if problem.categorical and p > 2:
        message = (
            f"branch_and_bound takes at most 2 factors beside the categorical ones, not {p:,}."
        )
        raise DesignError(f"{message} anneal takes more.", "p", [{"method": "anneal"}])
    _check(max(problem.added, 2), p, options)


BRANCH_AND_BOUND = Method(
    key="branch_and_bound",
    title="Branch and bound",
    summary="Finds the best two-factor maximin hypercube, and proves it.",
    family="Searches",
    reference="van Dam, Husslage, den Hertog and Melissen (2007)",
    build=_build,
    search=Search("maximin", lambda n, p, criterion: 100_000_000, only=("maximin",)),
    options=(SLICES, LATIN),
    check=_check,
    check_problem=_check_problem,
    random=lambda options: False,
    latin=True,
    fills_region=True,
    swaps_only=False,
    example=(12, 2),
    note=f"Reconstructed without the paper. It takes at most two factors and {MOST_RUNS} runs, "
    "under any norm. An iteration is one node of the tree. The default budget proves the optimum "
    "up to 30 runs, and up to 48 under the Euclidean norm. Beyond that it starts from periodic "
    "designs with runs inserted, which have the published Euclidean separation at every n. At 64 "
    "runs it goes on to find a separation of √68 cells, where the published one is √65. A search "
    "that stops without a proof says so in a warning. The proof covers the separation on cell "
    "centres, and not the number of pairs at that distance. With constraints, levels, slices or "
    "old runs, it starts from an annealed design and reorders only the last factor that can move, "
    "within each slice. The proof then covers only those orders.",
)
