"""Ingredients that linear equalities tie together: their blends, and how those are rounded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError, listed, shown
from designlab.factors.constraints import Constraint
from designlab.factors.factor import Factor
from designlab.factors.space import Space
from designlab.maths.polytope import Polytope


def step_of(factor: Factor) -> float:
    """Between its neighbouring values; 0 if it is not rounded."""
    if factor.grid:
        return factor.grid.spacing
    return 0.0 if factor.decimals is None else 10.0**-factor.decimals


class Mixture:
    """It works in the ingredients' unit coordinates, each a straight line in its value."""

    def __init__(self, space: Space, constraints: Sequence[Constraint]) -> None:
        self.columns = sorted({k for constraint in constraints for k in constraint.ingredients})
        self._factors = [space[k] for k in self.columns]
        found = [
            (constraint.text, relation)
            for constraint in constraints
            for relation in constraint.linear
            if {*relation.columns} <= {*self.columns}
        ]
        self._texts = [text for text, _ in found]
        self._rows = np.zeros((len(found), len(self.columns)))
        for row, (_, relation) in zip(self._rows, found, strict=True):
            row[np.searchsorted(self.columns, relation.columns)] = relation.coefficients
        self._totals = np.array([relation.bound for _, relation in found])
        self._equal = np.array([relation.is_equality for _, relation in found])
        self._steps = np.array([step_of(factor) for factor in self._factors])
        low, high = np.transpose([factor.bounds for factor in self._factors])
        # A level's share of the unit interval reaches half a step to each side.
        beyond = self._steps / 2 * [bool(factor.count) for factor in self._factors]
        self._origin, self.widths = low - beyond, high - low + 2 * beyond
        self._check(low, high)
        self.polytope = self._within(low - beyond, high + beyond)

    def _within(self, low: Floats, high: Floats) -> Polytope:
        rows = self._rows * self.widths
        sizes = np.linalg.norm(rows, axis=1)
        box = ((end - self._origin) / self.widths for end in (low, high))
        totals = (self._totals - self._rows @ self._origin) / sizes
        return Polytope(next(box), next(box), rows / sizes[:, None], totals, self._equal)

    def _check(self, low: Floats, high: Floats) -> None:
        polytope = self._within(low, high)
        if polytope.is_empty:
            raise self._contradiction(polytope, low, high)
        if not polytope.directions.shape[1]:
            names = listed((factor.name for factor in self._factors), "and")
            texts = listed((shown(text, 70) for text in dict.fromkeys(self._texts)), "and")
            raise DesignError(
                f"Within their ranges, {texts} leaves just one value of {names}. Widen a range, "
                "or use a constant instead.",
                "constraints",
            )

    def _contradiction(self, polytope: Polytope, low: Floats, high: Floats) -> DesignError:
        """Name only the bounds and constraints that it takes to leave no blend."""
        rows = list(range(len(self._rows)))
        for row in rows[::-1]:
            rest = [place for place, other in enumerate(rows) if other != row]
            fewer = {name: getattr(polytope, name)[rest] for name in ("rows", "bounds", "equal")}
            if (looser := replace(polytope, **fewer)).is_empty:
                polytope = looser
                rows.remove(row)
        bounds, total = [], 0.0
        for k, factor in enumerate(self._factors):
            for end, sign, value, free in (("low", "≥", low[k], -1), ("high", "≤", high[k], 1)):
                ends = getattr(polytope, end).copy()
                ends[k] = free * np.inf
                if (looser := replace(polytope, **{end: ends})).is_empty:
                    polytope = looser
                else:
                    bounds.append(f"{factor.name} {sign} {value:.12g}")
                    total += value
        texts = [shown(text, 70) for text in dict.fromkeys(self._texts[row] for row in rows)]
        is_sum = len(rows) == 1 and len(bounds) > 1 and {*self._rows[rows[0]]} <= {0, 1}
        why = f": those bounds add up to {total:.12g}" * is_sum
        return DesignError(
            f"No blend satisfies {listed([*texts, *bounds], 'and')} together{why}. Loosen one.",
            "constraints",
        )

    @property
    def is_rounded(self) -> bool:
        return bool(self._steps.any())

    def blends(self, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Batches of uniform blends, rounded."""
        return map(self.rounded, self.polytope.walk(count, rng))

    def rounded(self, blends: Floats) -> Floats:
        """Blends on their steps and decimals. Nearly all keep their totals; check which.

        Each value is rounded, and then those that were nearest to going the other way do so, until
        the totals are met. Ingredients that are not rounded make up what they can.
        """
        from scipy.linalg import null_space, orth

        if not self.is_rounded:
            return self.polytope.on_equalities(blends).clip(0, 1)
        exact, steps, is_free = self._origin + blends * self.widths, self._steps, self._steps == 0
        columns = zip(self._factors, blends.T, strict=True)
        values = np.column_stack([factor.to_values(unit.clip(0, 1)) for factor, unit in columns])
        rows, free = self._rows[self._equal], self.widths * is_free
        normals = orth(rows.T @ null_space((rows * free).T)) * ~is_free[:, None]
        low, high = np.transpose([f.to_values(np.array([0.0, 1.0])) for f in self._factors])
        runs, lengths = np.arange(len(values)), (normals**2).sum(axis=1)
        for _ in range(4 * len(steps) + 20):
            pull = (exact - values)[runs] @ normals @ normals.T
            move = np.sign(pull) * steps
            moved = values[runs] + move
            helps = 2 * np.abs(pull) > steps * lengths * (1 + 1e-6) + 1e-6 * steps
            helps &= ~is_free & (moved > low - steps / 2) & (moved < high + steps / 2)
            cost = (moved - exact[runs]) ** 2 - (values - exact)[runs] ** 2
            best, going = np.where(helps, cost, np.inf).argmin(axis=1), helps.any(axis=1)
            if not going.any():
                break
            values[runs[going], best[going]] = moved[going, best[going]]
            runs = runs[going]
        lacking = self._totals[self._equal] - values @ rows.T
        values += lacking @ np.linalg.pinv(rows * free).T * free
        return np.asarray(((values - self._origin) / self.widths).clip(0, 1))
