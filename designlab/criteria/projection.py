"""Criteria on the distances between runs when only some factors matter."""

import math

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.criteria import maxpro_swaps, plane_swaps
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.distance import NORM
from designlab.criteria.spans import MAX_NORM


@jit.lean
def _sweep(runs: Floats, k: int, norm: float, least: float) -> float:
    """Lower `least` to the smallest distance in a plane of factor k, by which `runs` is sorted."""
    n, p = runs.shape
    for i in range(n):
        for j in range(i + 1, n):
            along = runs[j, k] - runs[i, k]
            if along >= least:
                break
            across = 1.0
            for other in range(k + 1, p):
                across = min(across, abs(runs[i, other] - runs[j, other]))
            longer = max(along, across)
            if longer < least:
                if longer > 0 and norm < MAX_NORM:
                    longer *= (1 + (min(along, across) / longer) ** norm) ** (1 / norm)
                least = min(least, longer)
    return least


def _plane_separation(points: Floats, norm: float) -> float:
    least = 1e300
    for k in range(points.shape[1] - 1):
        runs = np.ascontiguousarray(points[np.argsort(points[:, k])])
        least = _sweep(runs, k, min(float(norm), MAX_NORM), least)
    return least


def _sweep_cost(n: int, p: int, norm: float) -> float:
    """In a well spread design, a run has about √n others within reach along a factor."""
    return (p - 1) * (8e3 + n * (40 + p + 0.3 * math.sqrt(n) * (3 + p / 2) / math.sqrt(p)))


MAXIMIN_2D = Criterion(
    key="maximin_2d",
    title="Separation in 2-D views",
    summary="The distance between the two closest runs in any projection onto two factors.",
    family="Distance",
    traits=Trait.DISTANCES | Trait.PLANES,
    formula=r"\min_{i \ne j} \min_{k \ne l} (|x_{ik} - x_{jk}|^t + |x_{il} - x_{jl}|^t)^{1/t}",
    reference="Moon, Dean and Santner (2011)",
    elsewhere="The least of SciPy's `geometric_discrepancy` over all pairs of columns.",
    note="Searches follow the sum of d^−20 over all pairs of factors, and keep the best "
    "separation that they meet.",
    evaluate=_plane_separation,
    cost=_sweep_cost,
    options=(NORM,),
    maximise=True,
    is_root=True,
    min_runs=2,
    min_factors=2,
    swaps=plane_swaps.plane_objective,
    swap_cost=plane_swaps.swap_cost,
)

MAXPRO = Criterion(
    key="maxpro",
    title="Maximum projection",
    summary="Keeps runs apart in the projections onto every subset of factors (MaxPro).",
    family="Distance",
    traits=Trait.DISTANCES,
    formula=r"\Big(\binom n2^{-1} \sum_{i \lt j} \prod_k (x_{ik} - x_{jk})^{-2}\Big)^{1/p}",
    reference="Joseph, Gul and Ba (2015)",
    elsewhere="Neither SciPy nor OpenTURNS has it.",
    note="It is infinite when two runs share a value of a continuous factor. In searches, and in "
    "scores with `as_run=True`, factors with levels take the mixed form of Joseph, Gul and Ba "
    "(2020): with L levels, 1/L is added to each gap. Integers are spread from 0 to 1, and two "
    "categories are 1 apart.",
    evaluate=maxpro_swaps.maxpro,
    cost=lambda n, p: 5e4 + n * n / 2 * maxpro_swaps.term_cost(p),
    min_runs=2,
    swaps=maxpro_swaps.maxpro_objective,
    mixed_swaps=maxpro_swaps.maxpro_objective,
    mixed_value=maxpro_swaps.maxpro,
    swap_cost=maxpro_swaps.swap_cost,
)
