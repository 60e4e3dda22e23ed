"""The maximin Latin hypercube of two factors, with a proof that none is better.

A design is a permutation: column x holds one run, in row y[x]. The tree is searched for a design
that is strictly wider than the best so far, and again after each find. An empty tree is the proof.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.maths.cells import place, ranks
from designlab.methods.base import Method, Search
from designlab.methods.distance.van_dam import van_dam_levels
from designlab.methods.sizes import check_planar, check_runs

_MOST_RUNS = 62  # a set of rows is one machine word
_NODES_A_MOVE = 20_000
_DEPTH, _NODES = 0, 1


@jit.helper
def _count(rows: int) -> int:
    count = 0
    while rows:
        rows &= rows - 1
        count += 1
    return count


@jit.lean
def _explore(allowed: Ints, open_rows: Ints, order: Ints, y: Ints, state: Ints, nodes: int) -> None:
    """Go on depth first for some nodes; the depth ends at n on a find and at −1 on exhaustion.

    allowed[y, dx] is the set of rows that are far enough from a run in row y, dx columns away.
    open_rows[d, x] is what column x may still take at depth d, where column order[d] is branched
    on. A branch is cut when a column has no row left, or a row no column.
    """
    n, depth, spent = len(y), state[_DEPTH], 0
    while 0 <= depth < n and spent < nodes:
        x = order[depth]
        rows = open_rows[depth, x]
        if not rows:
            depth -= 1
            continue
        spent += 1
        open_rows[depth, x] = rows & (rows - 1)
        y[x] = row = _count((rows & -rows) - 1)
        reachable, fewest, tightest = 0, n + 1, depth + 1
        for slot in range(depth + 1, n):
            column = order[slot]
            rows = open_rows[depth, column] & allowed[row, abs(column - x)]
            if depth == 0:
                # By the square's symmetry, no run on an edge is nearer a corner than the first.
                if min(column, n - 1 - column) < row:
                    rows &= ~(1 | 1 << (n - 1))
                if column == n - 1:
                    rows &= (1 << (n - row)) - (1 << row)
            open_rows[depth + 1, column] = rows
            reachable |= rows
            choices = _count(rows)
            if choices < fewest:
                fewest, tightest = choices, slot
                if not choices:
                    break
        if fewest and _count(reachable) == n - 1 - depth:
            depth += 1
            if depth < n:
                order[depth], order[tightest] = order[tightest], order[depth]
    state[_DEPTH], state[_NODES] = depth, spent


def _distances(n: int, norm: float) -> Floats:
    """The length of every step (dx, dy) between cells."""
    dx, dy = np.indices((n, n))
    long, short = np.maximum(dx, dy), np.minimum(dx, dy)
    return np.asarray(long * (1 + (short / np.maximum(long, 1)) ** norm) ** (1 / norm))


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


def _allowed(distances: Floats, bound: float) -> Ints:
    rows = np.arange(len(distances))
    gaps = abs(rows[:, None] - rows)
    far = (distances[gaps] > bound * (1 + 1e-12)) & (gaps > 0)[:, :, None]
    return np.asarray((far.astype(np.int64) << rows[:, None]).sum(axis=1))


def _build(job: Job) -> Iterator[Progress]:
    n = job.n
    distances = _distances(n, job.goal.settings["norm"])

    def points(y: Ints) -> Floats:
        return place(np.column_stack([np.arange(n), y])[:, : job.p], n)

    def moves(y: Ints) -> Iterator[Move]:
        proved = job.p == 1
        while not proved:
            allowed = _allowed(distances, _separation(y, distances))
            open_rows, order = np.full((n, n), (1 << n) - 1), np.arange(n)
            open_rows[0, 0] = (1 << (n + 1) // 2) - 1
            state = np.zeros(2, np.int64)
            while 0 <= state[_DEPTH] < n:
                nodes = min(_NODES_A_MOVE, job.iterations - contest.done)
                _explore(allowed, open_rows, order, y, state, nodes)
                proved = state[_DEPTH] < 0
                if not proved:
                    yield int(state[_NODES]), points(y) if state[_DEPTH] == n else None
        contest.description = "Proved optimal: no Latin hypercube has a larger separation."
        contest.warnings = ()
        yield (max(int(state[_NODES]), 1) if job.p > 1 else 1), None

    start = max(_starts(n), key=lambda y: _separation(y, distances))
    unproved = "The search stopped without a proof, so a larger separation may exist."
    contest = Contest(job, points(start), "The best design of an unfinished tree.", (unproved,))
    return contest.run(moves(start))


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_planar("branch_and_bound", p, "anneal")
    check_runs("branch_and_bound", n, p, 2, _MOST_RUNS, "anneal")


BRANCH_AND_BOUND = Method(
    key="branch_and_bound",
    title="Branch and bound",
    summary="Finds the best two-factor maximin hypercube, and proves it.",
    family="Searches",
    reference="van Dam, Husslage, den Hertog and Melissen (2007)",
    build=_build,
    search=Search("maximin", lambda n, p, criterion: 100_000_000, only=("maximin",)),
    check=_check,
    random=lambda options: False,
    latin=True,
    example=(12, 2),
    note=f"Reconstructed without the paper. At most two factors and {_MOST_RUNS} runs, under any "
    "norm. An iteration is one node of the tree. The default budget proves the optimum up to 30 "
    "runs, and up to 48 under the Euclidean norm. A search that stops without a proof says so in "
    "a warning. The proof covers the separation on cell centres, and not the number of pairs at "
    "that distance.",
)
