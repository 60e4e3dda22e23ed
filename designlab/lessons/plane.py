"""What can be seen in a design of two factors: its closest pair and its largest hole."""

from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.pairs import closest_pair
from designlab.maths.correlation import correlations


@dataclass(frozen=True)
class Plane:
    points: Floats
    pair: tuple[int, int]  # the closest runs
    separation: float
    hole: Floats  # the place that is farthest from every run
    fill: float  # how far
    correlation: float


def largest_hole(points: Floats) -> tuple[Floats, float]:
    """With the runs mirrored in each wall, the emptiest place is a Voronoi vertex."""
    from scipy.spatial import Voronoi

    inside = points.clip(1e-6, 1 - 1e-6)
    x, y = inside.T
    images = np.hstack([[x, y], [-x, y], [2 - x, y], [x, -y], [x, 2 - y]]).T
    places = Voronoi(images, qhull_options="Qbb Qc Qz Q12").vertices.clip(0, 1)
    reach = np.linalg.norm(places[:, None] - points, axis=2).min(axis=1)
    return places[reach.argmax()], float(reach.max())


def survey(points: Floats) -> Plane:
    first, second, separation = closest_pair(points)
    correlation = float(correlations(points)[0, 1])
    return Plane(points, (first, second), separation, *largest_hole(points), correlation)
