"""Use the freedom in a layout to move its closest runs apart, by a descent on φ_32.

This is plain NumPy, so that a construction never waits for a compiler. Work is counted in rough
nanoseconds and never read from a clock, so that a seed always gives the same design.
"""

import math
from collections.abc import Callable, Sequence
from itertools import cycle, islice

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.methods.orthogonal.layout import Chance, Layout
from designlab.one_thread import one_thread
from designlab.options import Flag

Draw = Callable[[int, Chance], Layout]  # takes the number of columns to make

SPREAD = Flag(
    "spread",
    True,
    "Use the construction's freedom to move the closest runs apart. Off gives its plain form.",
    label="Improve the separation",
)
MAX_RUNS = 2048  # larger designs take their free choices at random
_WORK = 2.6e8
_MOVES_PER_CELL = 12
_ENTRANTS = 6
_SPARE_COLUMNS = 24


def _squared_distances(some: Floats, others: Floats) -> Floats:
    gaps = (-2 * some) @ others.T
    gaps += np.einsum("ij,ij->i", others, others)
    gaps += np.einsum("ij,ij->i", some, some)[:, None]
    return gaps


def _measuring_cost(rows: int, n: int, p: int) -> float:
    return 8e4 + 2 * n * p + rows * n * (9 + p / 8)


class _Descent:
    """A layout under improvement. `levels` is the best so far: that of least `closeness`."""

    def __init__(self, layout: Layout, p: int, rng: np.random.Generator) -> None:
        self.description, self._free, self._p, self._rng = layout.description, layout.free, p, rng
        blocks = [block for group in layout.groups for block in group]
        self._widths = [block.shape[1] for block in blocks]
        self._block_of = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        self._rows = [np.flatnonzero(self._block_of == b) for b in range(len(blocks))]
        self._pool = np.zeros((len(self._block_of), max(self._widths)))
        for rows, block in zip(self._rows, blocks, strict=True):
            self._pool[rows, : block.shape[1]] = block
        self._terms = self._measure(np.arange(len(self._pool)), self._pool)
        self.closeness = math.inf
        self._take_stock()

    def _measure(self, rows: Ints, trial: Floats) -> Floats:
        """About distance^−32 from each of these rows to every run, were they to become `trial`."""
        points = self._pool[:, : self._p].copy()
        points[rows] = trial[:, : self._p]
        terms = _squared_distances(points[rows], points)
        terms += 0.5  # coinciding runs stay finite
        np.reciprocal(terms, out=terms)
        for _ in range(4):
            terms *= terms
        terms[np.arange(len(rows)), rows] = 0.0
        return terms

    def _take_stock(self) -> None:
        self._closest = divmod(int(self._terms.argmax()), len(self._terms))
        if (closeness := float(self._terms[self._closest])) <= self.closeness:
            self.closeness, self.levels = closeness, self._pool[:, : self._p].astype(np.int64)

    def _propose(self) -> tuple[Ints, Floats]:
        """Some rows and their new values. Half of all proposals move one of the closest pair."""
        aim, kind, first, second = self._rng.random(4)
        n = len(self._pool)
        run = self._closest[int(4 * aim)] if aim < 0.5 else int((2 * aim - 1) * n)
        block, column = self._block_of[run], int(first * self._p)
        magnitude = abs(self._pool[run, column])
        if kind < 0.7 and magnitude in self._free:
            return self._exchange(block, magnitude, second, near=kind < 0.4)
        rows, width = self._rows[block], self._widths[block]
        trial = self._pool[rows]
        # Within a lone block, only a column from outside the design changes any distance.
        start = self._p if len(rows) == n and width > self._p else 0
        other = start + int(second * (width - start))
        trial[:, [column, other]] = trial[:, [other, column]]
        if other == column or kind > 0.85:
            trial[:, column] *= -1
        return rows, trial

    def _exchange(self, block: int, own: float, share: float, near: bool) -> tuple[Ints, Floats]:
        count = len(self._free)
        offset = (-2, -1, 1, 2)[int(4 * share)] if near else 1 + int(share * (count - 1))
        other = self._free[(np.searchsorted(self._free, own) + offset) % count]
        home = self._block_of[np.argmax(self._pool[:, 0] == other)]
        rows = np.concatenate([self._rows[b] for b in sorted({block, home})])
        trial = self._pool[rows]
        sizes = np.abs(trial)
        trial += np.sign(trial) * (other - own) * ((sizes == own) * 1.0 - (sizes == other))
        return rows, trial

    def improve(self, work: float) -> None:
        n = len(self._pool)
        if len(self._rows) == 1 and self._widths[0] == self._p and not len(self._free):
            return
        while work > 0:
            rows, trial = self._propose()
            new, old = self._measure(rows, trial), self._terms[rows]
            work -= _measuring_cost(len(rows), n, self._p)
            change = (new - old).sum(axis=0)
            if 2 * change.sum() < change[rows].sum():  # pairs within the rows were counted twice
                self._pool[rows], self._terms[rows], self._terms[:, rows] = trial, new, new.T
                self._take_stock()
                work -= 2e4 + n * (0.7 * n + 5 * len(rows))


@one_thread()
def spread(draws: Sequence[Draw], n: int, p: int, rng: np.random.Generator) -> tuple[Ints, str]:
    """The best separated levels found, and the description of their layout.

    The plain first layout and some random ones each get a short descent, and the winner a long one.
    """
    if n > MAX_RUNS or p == 1:
        layout = draws[0](p, rng)
        return layout.levels(p), layout.description
    work = min(_WORK, _MOVES_PER_CELL * n * p * _measuring_cost(1, n, p))
    affordable = max(int(0.4 * _WORK / _measuring_cost(n, n, p)), 1)
    entrants = min(max(len(draws), _ENTRANTS), affordable)
    work -= (entrants + 1) * _measuring_cost(n, n, p)
    best = _Descent(draws[0](p, None), p, rng)
    for draw in islice(cycle(draws), entrants):
        rival = _Descent(draw(p + _SPARE_COLUMNS, rng), p, rng)
        rival.improve(0.4 * work / entrants)
        if rival.closeness <= best.closeness:
            best = rival
    best.improve(0.6 * work)
    return best.levels, best.description


@one_thread()
def is_crowded(points: Floats) -> bool:
    """Whether two runs are closer than is usual among random points.

    There the separation d has a median of at least the root of C(n, 2)·volume(ball of radius d)
    = ln 2. Of a large design only the most central runs are measured, as stacks crowd there.
    """
    n, p = points.shape
    if n < 2:
        return False
    centred = points - 0.5
    central = centred[np.argsort(np.einsum("ij,ij->i", centred, centred))[: MAX_RUNS // 2]]
    gaps = _squared_distances(central, central)
    np.fill_diagonal(gaps, np.inf)
    log_ball = p / 2 * math.log(math.pi) - math.lgamma(p / 2 + 1)
    return bool(gaps.min() < math.exp(2 / p * (math.log(math.log(2) / math.comb(n, 2)) - log_ball)))
