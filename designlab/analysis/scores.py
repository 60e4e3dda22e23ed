"""Scores, and where they stand among random Latin hypercubes."""

import json
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Score, Trait
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.design import Design
from designlab.errors import DesignError
from designlab.factors.factor import Factor
from designlab.maths.cells import place, random_levels

REPORT_SECONDS = 2.0  # a report leaves out a criterion that would take longer
MAX_SCORE_SECONDS = 600.0
MOST_RIVALS, FEWEST_RIVALS = 200, 10


def score_of(points: Floats, criterion: Criterion, squared: bool = False) -> Score:
    n, p = points.shape
    if squared and not criterion.is_root:
        message = (
            f"{criterion.key} is not a distance or an L2 discrepancy, so it has no squared form."
        )
        raise DesignError(message, "squared")
    if not criterion.has(Trait.FUNCTION) and criterion.nanoseconds(n, p) > MAX_SCORE_SECONDS * 1e9:
        cheaper = next(iter(affordable(n, p, MAX_SCORE_SECONDS)), None)
        advice = f"{cheaper.key} can serve this size." if cheaper else "Score fewer runs."
        raise DesignError(f"{criterion.key} is too costly at {n:,} × {p:,}. {advice}", "criterion")
    value = criterion.score(points)
    return Score(value**2, value.kind, value.low**2, value.high**2) if squared else value


def affordable(n: int, p: int, seconds: float = REPORT_SECONDS) -> list[Criterion]:
    """The criteria that apply to this size and take no longer than about `seconds` each."""
    criteria = all_criteria().values()
    return [c for c in criteria if c.applies(n, p) and c.nanoseconds(n, p) <= seconds * 1e9]


@dataclass(frozen=True)
class Standing:
    """How a value compares with those of `rivals` random Latin hypercubes."""

    beaten: float  # ties count half
    rivals: int
    median: float

    @property
    def share(self) -> float:
        return self.beaten / self.rivals

    def __str__(self) -> str:
        if self.beaten == self.rivals:
            return f"beats all {self.rivals}"
        return (
            f"beats {min(max(self.share, 0.01), 0.99):.0%}"
            if self.beaten
            else f"beats none of {self.rivals}"
        )


def on_centres(points: Floats) -> bool:
    return bool(np.allclose(points * len(points) % 1, 0.5, atol=1e-6))


@lru_cache(maxsize=512)
def _random_values(
    plain: str, n: int, p: int, centered: bool, count: int, coarse: tuple[tuple[int, Factor], ...]
) -> Floats:
    criterion, rng = as_criterion(json.loads(plain)), np.random.default_rng([n, p, 0xBA5E])
    designs = np.empty((count, n, p))
    for points in designs:
        points[:] = place(random_levels(n, p, rng), n, None if centered else rng)
    for k, factor in coarse:
        designs[..., k] = factor.to_unit(factor.to_values(designs[..., k].ravel())).reshape(-1, n)
    return np.array([criterion.score(points) for points in designs])


def standing(
    value: float, criterion: Criterion, design: Design, seconds: float = 0.25
) -> Standing | None:
    """Place the value of a design as it is run among as many random hypercubes as `seconds` buys.

    They have its levels and rounding, and are on cell centres if it is: both move most criteria.
    """
    n, p = design.n, design.p
    coarse = tuple((k, factor) for k, factor in enumerate(design.factors) if factor.is_coarse)
    each = criterion.nanoseconds(n, p) + n * (30 * p + 200 * len(coarse))
    count = min(MOST_RIVALS, int(seconds * 1e9 / each)) // 10 * 10
    if count < FEWEST_RIVALS:
        return None
    plain = json.dumps(criterion.plain)
    values = _random_values(plain, n, p, on_centres(design.points), count, coarse)
    tied = np.isclose(values, value, rtol=1e-9, atol=1e-14)
    beaten = ((values < value) if criterion.maximise else (values > value)) & ~tied
    return Standing(float(beaten.sum() + tied.sum() / 2), len(values), float(np.median(values)))
