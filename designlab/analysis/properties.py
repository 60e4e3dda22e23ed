"""The properties that a design is found to have, from its runs and not from how it was made."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from designlab.analysis.nets import judge
from designlab.arrays import Floats
from designlab.checkpoints import checkpoint
from designlab.design import Design
from designlab.engine.slicing import slices_are_latin
from designlab.engine.strata import is_balanced
from designlab.factors.constraints import parse_all
from designlab.factors.correlation import lines_of, reached
from designlab.factors.region import feasible
from designlab.factors.space import applying
from designlab.maths.cells import cells_of, is_latin
from designlab.maths.orthogonal_arrays import strength_of
from designlab.maths.primes import exact_log

_WORK = 10**8  # for each property; one that would need more is not listed
_PRODUCTS = 10**10
_MOST_PAIRS = 10  # that are listed
_EXACT = 2**53  # sums of integers below this are exact in floats


@dataclass(frozen=True)
class Property:
    name: str
    meaning: str


def _centred_levels(points: Floats) -> Floats | None:
    """Each factor as integers that sum to zero, if its values are equally spaced."""
    columns = []
    for column in points.T:
        checkpoint()
        values, levels = np.unique(column, return_inverse=True)
        even = np.linspace(values[0], values[-1], len(values))
        centred = 2 * levels - (len(values) - 1)
        if len(values) < 2 or np.abs(values - even).max() > 1e-12 or centred.sum():
            return None
        columns.append(centred)
    return np.array(columns, float).T


def _is_second_order(levels: Floats) -> bool:
    """Whether every product of three columns sums to zero."""
    n, p = levels.shape
    rows = levels[np.lexsort(levels.T)]
    if np.array_equal(rows, -rows[::-1]):  # each run has its mirror image
        return True
    if n * p**3 > _PRODUCTS or n * np.abs(levels).max() ** 3 >= _EXACT:
        return False
    return not any(((levels.T * column) @ levels).any() for column in levels.T)


def _orthogonality(points: Floats) -> Iterator[Property]:
    n, p = points.shape
    levels = _centred_levels(points) if n * p * p <= _PRODUCTS and n**3 < _EXACT else None
    if levels is None or np.triu(levels.T @ levels, 1).any():
        return
    yield Property("Orthogonal", "Every two factors have a correlation of exactly zero.")
    if _is_second_order(levels):
        meaning = "No factor is correlated with any square or product of two factors."
        yield Property("Second-order orthogonal", meaning)


def _grids(design: Design) -> Iterator[Sequence[int]]:
    """The cells in which to look for an orthogonal array: the design's own, or else the finest."""
    if "cells" in design.structure:
        yield design.structure["cells"]
    for count in range(math.isqrt(design.n), 1, -1):
        if design.n % count**2 == 0:
            yield [count] * design.p


def _strength(design: Design) -> Iterator[Property]:
    for counts in _grids(design):
        checkpoint()
        cells = [cells_of(x, count) for x, count in zip(design.points.T, counts, strict=True)]
        strength = strength_of(np.array(cells).T, counts, _WORK)
        if strength >= 2:
            levels = ", ".join(map(str, sorted(set(counts), reverse=True)))
            yield Property(
                f"Strength {strength} on {levels} levels",
                f"With each factor cut into its levels, any {strength} factors have the same "
                "number of runs in every cell.",
            )
            return


def _net(design: Design) -> Iterator[Property]:
    bases = [design.structure["base"]] if "base" in design.structure else range(2, 17)
    for base in bases:
        m = exact_log(design.n, base)
        # Any Latin hypercube has t = m − 1, so that alone is not worth listing.
        if m is not None and m >= 2 and (t := judge(design.points, base, _WORK).t) <= m - 2:
            yield Property(
                f"({t},{m},{design.p})-net in base {base}",
                f"Every elementary interval with room for {base**t} of the runs holds exactly "
                f"that many.{'' if t.exact else ' A smaller t was not ruled out.'}",
            )
            return


def _declared(design: Design) -> Iterator[Property]:
    """What the factors, constraints and correlations ask for."""
    space, values = design.factors, design.table.values
    totals = [c for c in parse_all(design.constraints, space) if c.ingredients]
    if totals and feasible(totals, values).all():
        yield Property("On its totals", "Every run's ingredients meet their equalities.")
    columns = zip(space, values.T, applying(space, values).T, strict=True)
    balanced = [is_balanced(f.grid, x[runs]) for f, x, runs in columns if f.grid and runs.any()]
    if design.n > 1 and balanced and all(balanced):
        yield Property("Balanced", "Levels occur equally often, or as weighted, to within a run.")
    if design.correlation and design.n > 2:
        found = reached(space, values, design.correlation)
        miss = max(abs(found[pair] - target) for pair, target in design.correlation.items())
        lines = lines_of({pair: round(value, 3) for pair, value in found.items()})
        yield Property(
            f"Correlated within {max(math.ceil(1000 * miss), 1) / 1000:g}",
            f"The runs' own rank correlations: {'; '.join(lines[:_MOST_PAIRS])}.",
        )


def checked_properties(design: Design) -> list[Property]:
    found, continuous = [], [k for k, factor in enumerate(design.factors) if not factor.count]
    if design.n > 1 and is_latin(design.points):
        found.append(Property("Latin", "Each factor has one run in each of n equal intervals."))
    elif design.n > 1 and 0 < len(continuous) < design.p and is_latin(design.points[:, continuous]):
        meaning = "Each continuous factor has one run in each of n equal intervals."
        found.append(Property("Latin in continuous factors", meaning))
    whole = design.points.T[continuous]
    if (
        design.table.is_sliced
        and continuous
        and all(slices_are_latin(x, design.slices) for x in whole)
    ):
        found.append(Property("Latin in each slice", "Each slice's runs are a Latin hypercube."))
    if design.p > 1:
        found += [*_strength(design), *_orthogonality(design.points), *_net(design)]
    return [*found, *_declared(design)]
