"""Scores within a design's feasible region: its largest hole, and its energy distance."""

import math
from functools import lru_cache

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Score, Trait
from designlab.criteria.kinds import kinds_of
from designlab.criteria.region import energy_distance, largest_hole, mean_distance
from designlab.design import Design
from designlab.errors import DesignError
from designlab.factors.constraints import Constraint, parse_all
from designlab.factors.region import even_sample, feasible_share
from designlab.factors.space import Space, at_levels

Constraints = tuple[Constraint, ...]

_HOLE_POINTS, _ENERGY_POINTS = 20_000, 4096
_PARTS = 4  # of the sample, whose own estimates give the error


def constraints_of(design: Design) -> Constraints:
    """Those that mark out the design's region. If they leave none, the region is the whole box."""
    try:
        constraints = parse_all(design.constraints, design.factors)
        feasible_share(design.factors, constraints)
    except DesignError:
        return ()
    return constraints


def uniform_points(space: Space, constraints: Constraints, count: int) -> Floats:
    """Even points of the region, as they would be run."""
    return at_levels(space, even_sample(space, constraints, count))


@lru_cache(maxsize=2)
def _probes(space: Space, constraints: Constraints) -> Floats:
    return uniform_points(space, constraints, _HOLE_POINTS)


@lru_cache(maxsize=32)
def _spreads(space: Space, constraints: Constraints) -> list[float]:
    samples = _samples(space, constraints)
    return [mean_distance(sample, sample, kinds_of(space)) for sample in samples]


def _samples(space: Space, constraints: Constraints) -> list[Floats]:
    whole = _probes(space, constraints)[:_ENERGY_POINTS]
    return [whole, *np.split(whole, _PARTS)]


def _hole(points: Floats, space: Space, constraints: Constraints) -> Score:
    found = largest_hole(points, _probes(space, constraints), kinds_of(space))
    return Score(found, "lower bound", high=math.inf)


def _energy(points: Floats, space: Space, constraints: Constraints) -> Score:
    both = zip(_samples(space, constraints), _spreads(space, constraints), strict=True)
    value, *parts = (energy_distance(points, y, kinds_of(space), spread) for y, spread in both)
    margin = 2 * float(np.std(parts, ddof=1)) / math.sqrt(_PARTS)
    return Score(value, "estimate", max(value - margin, 0.0), value + margin)


def _cost(pairs: float, p: int) -> float:
    return pairs * (4 + 0.7 * p) + _HOLE_POINTS * p * 10


REGION_SCORES = {
    "largest_hole": Criterion(
        key="largest_hole",
        title="Largest hole in the region",
        summary=f"The farthest that any of {_HOLE_POINTS:,} feasible points lies from a run.",
        family="Region",
        formula=r"\max_y \min_i \lVert y - x_i \rVert",
        reference="Johnson, Moore and Ylvisaker (1990)",
        note="A lower bound, since the hole's middle may lie between those points.",
        evaluate=_hole,
        cost=lambda n, p: _cost(n * _HOLE_POINTS, p),
        traits=Trait.REGION,
    ),
    "energy_distance": Criterion(
        key="energy_distance",
        title="Energy distance to the region",
        summary="How far the runs are from being uniform on the feasible region.",
        family="Region",
        formula=r"2 E \lVert x - y \rVert - E \lVert x - x' \rVert - E \lVert y - y' \rVert",
        reference="Mak and Joseph (2018)",
        note=f"An estimate, from {_ENERGY_POINTS:,} even points of the region.",
        evaluate=_energy,
        cost=lambda n, p: _cost(n * (2 * _ENERGY_POINTS + (1 + _PARTS) * n), p),
        traits=Trait.REGION,
    ),
}
