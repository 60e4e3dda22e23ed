"""A polytope of any dimension within a box, and uniform points of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Bools, Floats
from designlab.checkpoints import checkpoint
from designlab.lazy import cached_property

_FLAT = 1e-8  # a variable with no wider a range is fixed
_FIRST_SWEEPS, _LATER_SWEEPS = 30, 4  # to forget the centre, and to forget the last points


@dataclass(frozen=True, eq=False)
class Polytope:
    """low ≤ x ≤ high, and rows·x ≤ bounds, or = bounds where a row is `equal`."""

    low: Floats
    high: Floats
    rows: Floats
    bounds: Floats
    equal: Bools

    def _lowest(self, direction: Floats) -> Any:
        from scipy.optimize import linprog

        checkpoint()
        rows, bounds, equal = self.rows, self.bounds, self.equal
        sides = rows[~equal], bounds[~equal], rows[equal], bounds[equal]
        exact = {"primal_feasibility_tolerance": 1e-10}
        return linprog(direction, *sides, np.column_stack([self.low, self.high]), options=exact)

    @property
    def is_empty(self) -> bool:
        return bool(self._lowest(np.zeros(len(self.low))).status == 2)

    def holds(self, points: Floats) -> Bools:
        """Which of these points, all on the equalities, lie within."""
        slack = np.hstack(
            [points - self.low, self.high - points, self.bounds - points @ self.rows.T]
        )
        return np.asarray((slack >= -1e-12).all(axis=1))

    @cached_property
    def _readings(self) -> Floats:
        """What the walk keeps track of: the variables, and then the inequalities' left sides."""
        return np.vstack([np.eye(len(self.low)), self.rows[~self.equal]])

    @cached_property
    def _extremes(self) -> Floats:
        """Where each reading is least, and where it is greatest."""
        return np.array([[self._lowest(s * row).x for row in self._readings] for s in (1, -1)])

    @cached_property
    def _ranges(self) -> Floats:
        return np.asarray((self._extremes * self._readings).sum(axis=2))

    @cached_property
    def directions(self) -> Floats:
        """Orthonormal columns that span the polytope."""
        from scipy.linalg import null_space

        fixed = np.diff(self._ranges, axis=0)[0] <= _FLAT
        return np.asarray(null_space(np.vstack([self.rows[self.equal], self._readings[fixed]])))

    def on_equalities(self, points: Floats) -> Floats:
        """The nearest points that meet the equalities to the last digits."""
        rows = self.rows[self.equal]
        lacking = self.bounds[self.equal] - points @ rows.T
        return np.asarray(points + lacking @ np.linalg.pinv(rows).T)

    def _edges(self, rng: np.random.Generator) -> Floats:
        """Directions that each move one narrow reading, and let the wide ones make up for it.

        Which count as wide is partly chance, so no variable is always the remainder.
        """
        from scipy.linalg import qr

        moves = self._readings @ self.directions
        widths = np.diff(self._ranges, axis=0)[0]
        ease = np.where(widths > _FLAT, rng.lognormal(0, 0.7, len(widths)) / widths.clip(_FLAT), 0)
        free = qr(moves.T * ease, mode="r", pivoting=True)[1][: moves.shape[1]]
        edges = np.linalg.solve(moves[free].T, moves.T)
        return np.where(np.abs(edges) > 1e-13 * np.abs(edges).max(axis=1, keepdims=True), edges, 0)

    def walk(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Batch after batch of `count` uniform points, each from a Gibbs sampler of its own."""
        centre = self.on_equalities(self._extremes.mean(axis=(0, 1)))
        state = np.repeat((self._readings @ centre)[:, None], count, axis=1)
        (low, high), sweeps = self._ranges, _FIRST_SWEEPS
        while True:
            for _ in range(sweeps):
                checkpoint()
                for edge in self._edges(rng):
                    own = np.flatnonzero(edge)
                    slopes, rising = edge[own, None], edge[own] > 0
                    back, forth = (
                        (np.where(rising, *ends)[:, None] - state[own]) / slopes
                        for ends in ((low[own], high[own]), (high[own], low[own]))
                    )
                    first, last = back.max(axis=0), forth.min(axis=0)
                    state[own] += slopes * (first + rng.random(count) * (last - first))
            yield state[: len(self.low)].T.copy()
            sweeps = _LATER_SWEEPS
