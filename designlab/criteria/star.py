"""Discrepancies of boxes from the origin that have no closed form (Lin & Tang, section 19.3.2)."""

import math

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.criteria import star_boxes
from designlab.criteria.base import Criterion, Score, Trait
from designlab.criteria.pairs import factor_major
from designlab.criteria.probes import probes
from designlab.options import Real

MOST_BOXES = 3e7
_SAMPLES, _BLOCK = 4096, 256


def _boxes(n: int, p: int) -> float:
    """C(n + p, p), short of overflow."""
    return math.exp(min(math.lgamma(n + p + 1) - math.lgamma(n + 1) - math.lgamma(p + 1), 100))


def _star(points: Floats) -> float:
    if _boxes(*points.shape) <= MOST_BOXES:
        return star_boxes.exact(points)
    low, high = star_boxes.bounds(points)
    return Score(low, "lower bound", high=high)


def _star_cost(n: int, p: int) -> float:
    if _boxes(n, p) <= MOST_BOXES:
        return 2e4 + 50 * n + _boxes(n, p) * 10
    return 3e5 + star_boxes.STARTS * p * (50 * n + 5 * p) + 30 * star_boxes.grid_side(n, p) ** p


@jit.lean
def _count_inside(runs: Floats, corners: Floats, counts: Floats, inside: Floats) -> None:
    """Count the runs in each box. Corners are factor-major, and taken a block at a time."""
    for first in range(0, len(counts), len(inside)):
        for run in runs:
            for j in range(len(inside)):
                inside[j] = 1.0
            for k in range(len(run)):
                own, faces = run[k], corners[k, first:]
                for j in range(len(inside)):
                    inside[j] *= own < faces[j]
            block = counts[first:]
            for j in range(len(inside)):
                block[j] += inside[j]


def box_shares(points: Floats, corners: Floats) -> Floats:
    """The share of the points in each box. There must be whole blocks of corners."""
    counts = np.zeros(len(corners))
    _count_inside(np.array(points, order="C"), factor_major(corners), counts, np.empty(_BLOCK))
    return counts / len(points)


def _star_lp(points: Floats, lp_order: float) -> Score:
    """Sample boxes with density 2^p × volume, since small boxes are nearly all empty."""
    p = points.shape[1]
    corners = np.sqrt(probes(_SAMPLES, p))
    volumes = corners.prod(axis=1)
    errors = np.abs(box_shares(points, corners) - volumes)
    largest = errors.max()
    terms = (errors / largest) ** lp_order / (2**p * volumes)
    mean, margin = terms.mean(), 1.96 * terms.std() / math.sqrt(_SAMPLES)
    value, low, high = (
        largest * max(moment, 0.0) ** (1 / lp_order)
        for moment in (mean, mean - margin, mean + margin)
    )
    return Score(value, "estimate", low, high)


STAR_LP = Criterion(
    key="star_lp",
    title="Star Lp discrepancy",
    summary="How unevenly the runs fill the cube: an estimated Lp mean over boxes from the origin.",
    family="Discrepancy",
    traits=Trait.DISCREPANCY,
    formula=r"\Big(\int_{[0, 1]^p} \Big|\tfrac1n \sum_i 1[x_i \lt y] - \prod_k y_k\Big|^q"
    r" dy\Big)^{1/q}",
    reference="Niederreiter (1992)",
    elsewhere="With `lp_order=2`, it estimates SciPy's `discrepancy(method='L2-star')`.",
    note=(
        f"The value is an estimate from {_SAMPLES:,} random boxes, the same in every call; `low` "
        "and `high` are a 95% interval, which widens as p grows. A search fits those boxes a "
        "little, so the estimate is then optimistic."
    ),
    evaluate=_star_lp,
    cost=lambda n, p, lp_order: _SAMPLES * (30 + 5 * p + n * (0.3 + 0.5 * p)),
    options=(
        Real(
            "lp_order",
            4.0,
            "The q of the mean: higher weighs the worst boxes more.",
            low=1.0,
            high=20.0,
            label="Lp order",
        ),
    ),
    max_factors=12,  # with more, the boxes that matter are too rare to sample
)

STAR = Criterion(
    key="star",
    title="Star discrepancy",
    summary="The most that the share of runs in a box from the origin strays from its volume.",
    family="Discrepancy",
    traits=Trait.DISCREPANCY,
    formula=r"\sup_{y \in [0, 1]^p} \Big|\tfrac1n \sum_i 1[x_i \lt y] - \prod_k y_k\Big|",
    reference="Niederreiter (1992); grid bound after Thiémard (2001)",
    elsewhere=(
        "OpenTURNS's `computeStarDiscrepancy` tries only the closed boxes that end at a run, so it "
        "can be lower: 0.1 for the single point 0.9, not 0.9. SciPy's `'L2-star'` is `star_l2`."
    ),
    note=(
        "The value is exact while C(n + p, p) is at most 30 million: up to 7,744 × 2, 562 × 3, "
        "161 × 4, 78 × 5 and 23 × 9. Beyond, the value is a lower bound: the worst box that local "
        "ascents find. Its `high` is a certain upper bound from a grid, which nears 1 from about "
        "8 factors."
    ),
    evaluate=_star,
    cost=_star_cost,
)
