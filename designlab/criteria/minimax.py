"""The fill distance: the radius of the largest empty ball whose centre is in the cube."""

import math

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.criteria import minimax_boxes
from designlab.criteria.base import Criterion, Score, Trait
from designlab.criteria.distance import NORM
from designlab.criteria.pairs import factor_major
from designlab.criteria.probes import UNAFFORDABLE, probes

EXACT_FACTORS = 3
_MOST_HULL_RUNS = 10**6  # a hull takes about 2 kB a run
_STARTS, _BOXES = 24, 400
_STEPS = 12  # of an ascent, each shorter than the last


def _on_a_line(values: Floats) -> float:
    ordered = np.sort(values)
    return float(max(ordered[0], 1 - ordered[-1], np.diff(ordered).max(initial=0) / 2))


def _by_voronoi(points: Floats) -> float:
    """The farthest point is a vertex of a Voronoi cell cut to the cube.

    Those are the lower vertices (y, h) of the polytope h ≥ 2 z_i·y − |z_i|², |y_k| ≤ ½, with z
    the centred runs, and there d² = |y|² − h. Vertices are the facets of the dual's hull. Unlike a
    Voronoi diagram, that hull exists for any runs: few, collinear, repeated or on the boundary.
    """
    from scipy.spatial import ConvexHull, QhullError

    z, p = points - 0.5, points.shape[1]
    inside = p / 4 + 0.5  # (0, inside) is in the polytope, which gets a lid 1 higher
    runs = np.column_stack([2 * z, -np.ones(len(z))]) / (inside + (z * z).sum(axis=1))[:, None]
    axes = np.eye(p + 1)
    dual = np.vstack([runs, 2 * axes[:p], -2 * axes[:p], axes[p:]])
    try:
        facets = ConvexHull(dual).equations
    except QhullError:  # runs within rounding error of each other: perturb them by about 1e-11
        facets = ConvexHull(dual, qhull_options="QJ").equations
    vertices = facets[:, :-1] / -facets[:, -1:]
    return math.sqrt(((vertices[:, :p] ** 2).sum(axis=1) - vertices[:, p] - inside).max())


@jit.part
def _reach(x: Floats, centre: Floats, half: Floats, squares: Floats) -> float:
    """The least, over runs, of the squared distance to the farthest corner of a box."""
    for j in range(len(squares)):
        squares[j] = 0.0
    for k in range(len(x)):
        middle, radius, values = centre[k], half[k], x[k]
        for j in range(len(squares)):
            squares[j] += (abs(values[j] - middle) + radius) ** 2
    least = 1e300
    for j in range(len(squares)):
        least = min(least, squares[j])
    return least


@jit.lean
def _climb(x: Floats, starts: Floats, zeros: Floats, squares: Floats) -> float:
    """Move each start away from the runs, a factor at a time. Gives the best squared distance."""
    best = 0.0
    for start in range(len(starts)):
        if jit.interrupted(start, 4 * _STEPS * x.size):
            break
        y = starts[start]
        height = _reach(x, y, zeros, squares)
        for step in range(_STEPS):
            for k in range(len(x)):
                for side in range(2):
                    to = min(max(y[k] + (2 * side - 1) * 0.6**step, 0.0), 1.0)
                    constant, slope, values = to * to - y[k] * y[k], 2 * (to - y[k]), x[k]
                    blocked = slope == 0
                    for j in range(0 if blocked else len(squares)):
                        blocked |= squares[j] + constant - slope * values[j] <= height
                    if not blocked:
                        y[k], height = to, 1e300
                        for j in range(len(squares)):
                            squares[j] += constant - slope * values[j]
                            height = min(height, squares[j])
        best = max(best, _reach(x, y, zeros, squares))
    return best


@jit.lean
def _subdivide(x: Floats, centres: Floats, halves: Floats, bounds: Floats, squares: Floats) -> None:
    """Cover the cube with boxes, each time halving the one whose bound is the highest."""
    bounds[0] = _reach(x, centres[0], halves[0], squares)
    for new in range(1, len(bounds)):
        if jit.interrupted(new, 2 * x.size):
            break
        old = widest = 0
        for box in range(new):
            old = box if bounds[box] > bounds[old] else old
        for k in range(len(x)):
            centres[new, k], halves[new, k] = centres[old, k], halves[old, k]
            widest = k if halves[old, k] > halves[old, widest] else widest
        half = halves[old, widest] = halves[new, widest] = halves[old, widest] / 2
        centres[old, widest] -= half
        centres[new, widest] += half
        for box in (old, new):
            bounds[box] = _reach(x, centres[box], halves[box], squares)


def fill_bounds(points: Floats) -> tuple[float, float]:
    """The distance of the emptiest point found, and a distance that no point can exceed."""
    (n, p), x = points.shape, factor_major(points)
    centres, halves = np.full((2, _BOXES, p), 0.5)
    bounds, squares = np.empty(_BOXES), np.empty(n)
    _subdivide(x, centres, halves, bounds, squares)
    starts = np.vstack([centres[np.argsort(bounds)[-_STARTS:]], probes(_STARTS, p)])
    low = _climb(x, starts, np.zeros(p), squares)
    return math.sqrt(low), math.sqrt(max(low, bounds.max()))


def _fill_distance(points: Floats, norm: float) -> float:
    p = points.shape[1]
    if p == 1:
        return _on_a_line(points[:, 0])
    if norm != 2:
        low, high = minimax_boxes.bounds(points, norm, p <= EXACT_FACTORS)
        if high <= low * (1 + 2 * minimax_boxes.TOLERANCE):
            return low
    elif p <= EXACT_FACTORS:
        return _by_voronoi(points)
    else:
        low, high = fill_bounds(points)
    return Score(low, "lower bound", high=high)


def largest_gap(points: Floats, sample: Floats, norm: float = 2.0) -> float:
    """The farthest that a point of the sample lies from its nearest run."""
    from scipy.spatial import KDTree

    if norm not in (1, 2, math.inf):  # the tree needs a true norm, whose powers do not underflow
        return minimax_boxes.farthest(points, sample, norm)
    return float(KDTree(points).query(sample, p=norm)[0].max())


def _cost(n: int, p: int, norm: float) -> float:
    if p == 1:
        return 1e4 + 20 * n
    if norm != 2:
        return minimax_boxes.cost(n, p, norm, p <= EXACT_FACTORS)
    if p <= EXACT_FACTORS:
        return 2e5 + n * (6e3 if p == 2 else 2.5e4) if n <= _MOST_HULL_RUNS else UNAFFORDABLE
    return 2e5 + 1500 * n + p * (1e4 + 400 * n)


MINIMAX = Criterion(
    key="minimax",
    title="Fill distance",
    summary="The farthest that any point of the cube lies from its nearest run (minimax).",
    family="Distance",
    traits=Trait.DISTANCES,
    formula=r"\max_{y \in [0, 1]^p} \min_i \lVert y - x_i \rVert_t",
    reference="Johnson, Moore and Ylvisaker (1990)",
    elsewhere="Neither SciPy nor OpenTURNS has it.",
    note=(
        f"The value is exact for up to {EXACT_FACTORS} factors, from the Voronoi cells. With "
        "more, the value is a lower bound: the distance of the emptiest point that local ascents "
        "find. Its `high` is a certain upper bound, from subdividing the cube, which loosens as p "
        "grows. In other norms than the Euclidean, branch and bound gives both bounds, and the "
        "value is exact where they meet to ten digits. That is usual up to three factors and some "
        "hundreds of runs."
    ),
    evaluate=_fill_distance,
    in_region=largest_gap,
    cost=_cost,
    options=(NORM,),
    is_root=True,
)
