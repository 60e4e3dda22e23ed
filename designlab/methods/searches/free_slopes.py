"""Which way to move each run, to widen the closest pairs or to shrink the largest holes.

Each slope is that of a soft minimum or maximum, which nears the true one as `power` grows.
"""

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.pairs import factor_major
from designlab.criteria.spans import MAX_NORM, spans_from
from designlab.methods.searches.free_descent import Slope

_NEGLIGIBLE = 20.0  # a term below e^−20 of the largest is left out
_SHARPEST_NORM = 1e4
_OFF_THE_WALL = 1e-6  # keeps a run apart from its own mirror image


@jit.lean
def repel(x: Floats, norm: float, power: float, slope: Floats, spans: Floats, free: int) -> float:
    """Add the descent of Σ d^−power, up to scale, to `slope`, and return the separation.

    `x` and `slope` are factor-major. ∂d/∂x_k is (|gap_k| / d)^(norm − 1), with the gap's sign.
    Only the pairs with one of the first `free` runs count.
    """
    p, n = x.shape
    least = 1e300
    for i in range(1, n):
        spans_from(x, i, norm, spans[:i])
        for j in range(min(i, free)):
            least = min(least, spans[j])
    root = 0.5 if norm == 2 else 1.0
    least = max(least, 1e-24)
    reach = least * np.exp(_NEGLIGIBLE / (power * root))
    for i in range(1, n):
        spans_from(x, i, norm, spans[:i])
        for j in range(min(i, free)):
            if spans[j] < reach:
                span = max(spans[j], least)
                weight, distance = (least / span) ** (power * root), span**root
                for k in range(p):
                    gap = x[k, i] - x[k, j]
                    share = (abs(gap) + 1e-12) / (distance + 1e-12)
                    push = weight * (share if norm == 2 else min(share, 1.0) ** (norm - 1))
                    push = push if gap >= 0 else -push
                    slope[k, i] += push
                    slope[k, j] -= push
    return float(least**root)


def repulsion(norm: float, free: int) -> Slope:
    norm = MAX_NORM if norm > _SHARPEST_NORM else norm

    def spread(points: Floats, power: float) -> tuple[Floats, float]:
        slope, spans = np.zeros(points.shape[::-1]), np.empty(len(points))
        return slope.T, -repel(factor_major(points), norm, power, slope, spans, free)

    return spread


def cover_exactly(points: Floats, power: float) -> tuple[Floats, float]:
    """The descent of Σ R^power over the Euclidean holes, up to scale, and the largest R.

    With the runs mirrored in each wall, the holes are the centres c of the Delaunay simplices that
    lie in the cube. If c = Σ λ_i g_i over a simplex's corners, ∂R/∂g_i = λ_i (g_i − c) / R.
    """
    from scipy.spatial import Delaunay

    n, p = points.shape
    flips = np.vstack([np.ones(p), 1 - 2 * np.eye(p), 1 - 2 * np.eye(p)])
    shifts = np.vstack([np.zeros((p + 1, p)), 2 * np.eye(p)])
    inside = points.clip(_OFF_THE_WALL, 1 - _OFF_THE_WALL)
    images = (inside * flips[:, None] + shifts[:, None]).reshape(-1, p)
    simplices = Delaunay(images, qhull_options="QJ").simplices
    simplices = simplices[simplices.min(axis=1) < n]
    edges = images[simplices[:, 1:]] - images[simplices[:, :1]]
    solid = abs(np.linalg.det(edges)) > 1e-9 * np.linalg.norm(edges, axis=2).prod(axis=1)
    simplices, edges = simplices[solid], edges[solid]
    inverse = np.linalg.inv(edges)
    offsets = np.einsum("sij,sj->si", inverse, np.square(edges).sum(axis=2) / 2)
    centres, radii = images[simplices[:, 0]] + offsets, np.linalg.norm(offsets, axis=1)
    radii[(abs(centres - 0.5) > 0.5 + 1e-7).any(axis=1)] = 0.0
    shares = np.einsum("sji,sj->si", inverse, offsets)
    shares = np.column_stack([1 - shares.sum(axis=1), shares])
    largest = max(float(radii.max(initial=0.0)), 1e-12)
    weights = (radii[:, None] / largest) ** power * shares / largest
    pulls = weights[:, :, None] * (centres[:, None] - images[simplices]) * flips[simplices // n]
    slope = np.zeros((n, p))
    np.add.at(slope, simplices % n, pulls)
    return slope, largest


def draw_probes(count: int, p: int, rng: np.random.Generator) -> Floats:
    """Places to look for holes: inside the cube, on its faces, and a third or more at corners."""
    probes = rng.random((count, p))
    snapped = rng.random((count, p)) < 1.5 * rng.random((count, 1))
    return np.where(snapped, probes.round(), probes)


def cover_probes(
    points: Floats, power: float, probes: Floats, rng: np.random.Generator
) -> tuple[Floats, float]:
    """The same as `cover_exactly`, with R the distance from each probe to its nearest run.

    Each probe first tries a step along one factor, and keeps it if it leads further from the
    runs, so that the probes follow the holes as those move.
    """
    from scipy.spatial.distance import cdist

    count, p = probes.shape
    trials = probes.copy()
    trials[:, rng.integers(p)] += rng.normal(size=count) * rng.choice((0.03, 0.3, 3.0), count)
    both = np.vstack([probes, trials.clip(0, 1)])
    squares = cdist(both, points, "sqeuclidean")
    nearest = squares.argmin(axis=1)
    radii = np.sqrt(squares[np.arange(2 * count), nearest])
    kept = np.arange(count) + count * (radii[count:] > radii[:count])
    probes[:] = both[kept]
    return _towards(points, power, probes, nearest[kept], radii[kept, None])


def cover_sample(points: Floats, power: float, sample: Floats) -> tuple[Floats, float]:
    """The same, for probes that stay where they are."""
    from scipy.spatial import KDTree

    radii, nearest = KDTree(points).query(sample)
    return _towards(points, power, sample, nearest, radii[:, None])


def _towards(
    points: Floats, power: float, probes: Floats, nearest: Ints, radii: Floats
) -> tuple[Floats, float]:
    slope, largest = np.zeros_like(points), max(float(radii.max()), 1e-12)
    np.add.at(slope, nearest, (radii / largest) ** power * (probes - points[nearest]) / largest)
    return slope, largest
