"""How far apart a design's runs are: from their neighbours, and in projections."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from designlab.arrays import Floats

_MOST_SUBSETS = 120  # of each size; past that, a fixed sample
_MOST_PROBES = 2000  # runs whose nearest neighbour is found
_WORK = 3e8


@dataclass(frozen=True)
class Spacing:
    runs: int
    neighbours: Floats  # sorted distances from runs to their nearest neighbours
    separations: dict[int, float]  # the least in any projection onto so many factors
    sampled: bool  # not every run or projection was looked at


def _nearest(points: Floats, probes: Floats) -> Floats:
    from scipy.spatial import KDTree

    return np.asarray(KDTree(points).query(probes, k=2)[0][:, 1])


def _subsets(p: int, size: int, most: int) -> list[list[int]]:
    if math.comb(p, size) <= most:
        return [list(subset) for subset in combinations(range(p), size)]
    rng = np.random.default_rng([p, size])
    return [sorted(rng.choice(p, size, replace=False)) for _ in range(most)]


def measuring(points: Floats) -> Generator[Spacing | None, None, None]:
    """Yields None after each projection, and the result last. It needs two runs."""
    n, p = points.shape
    probes = points[:: -(-n // _MOST_PROBES)]
    chunks = []
    for chunk in np.array_split(probes, -(-len(probes) * n * p // 10**7)):
        chunks.append(_nearest(points, chunk))
        yield None
    neighbours = np.sort(np.concatenate(chunks))
    separations, sampled = {}, len(probes) < n
    for size in range(1, min(p, 6) + 1):
        subsets = _subsets(p, size, int(np.clip(_WORK / (300 * n * size**2), 3, _MOST_SUBSETS)))
        sampled |= len(subsets) < math.comb(p, size)
        separations[size] = math.inf
        for subset in subsets:
            view = points[:, subset]
            separations[size] = min(separations[size], float(_nearest(view, view).min()))
            yield None
    yield Spacing(n, neighbours, separations, sampled)
