"""Criteria for a Gaussian process with the power-exponential correlation exp(−θ Σ_k |h_k|^α).

Correlations between runs are divided by 1 + NUGGET, as if outputs had that much noise. No
eigenvalue is then below about NUGGET, so close or repeated runs cannot break the algebra.
"""

import math

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.criteria.probes import UNAFFORDABLE
from designlab.options import Real

NUGGET = 1e-6
_MOST_RUNS = 5000  # a few n × n matrices must fit in memory
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_MOST_PANELS, _NODES_AT_ONCE = 1024, 1024

THETA = Real(
    "theta",
    None,
    "How fast correlation falls with distance. Automatic is 2 n^(α/p) / p, which suits the runs' "
    "spacing; give a value to compare designs of different sizes.",
    low=1e-6,
    high=1e5,
    label="θ",
)
SMOOTHNESS = Real(
    "smoothness",
    2.0,
    "The α of the correlation exp(−θ Σ|h|^α): 2 is Gaussian, 1 exponential.",
    low=0.5,
    high=2.0,
    advanced=True,
)


def _theta(n: int, p: int, theta: float | None, smoothness: float) -> float:
    return 2 * n ** (smoothness / p) / p if theta is None else theta


def _decay(exponents: Floats) -> Floats:
    """exp(−exponents), kept clear of subnormal numbers, which are very slow to multiply."""
    return np.exp(-np.minimum(exponents, 100.0))


def _correlation_matrix(points: Floats, theta: float, smoothness: float) -> Floats:
    exponents = np.zeros((len(points), len(points)))
    for values in points.T:
        exponents += np.abs(values[:, None] - values) ** smoothness
    matrix = _decay(theta * exponents) / (1 + NUGGET)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def _entropy(points: Floats, theta: float | None, smoothness: float) -> float:
    n, p = points.shape
    matrix = _correlation_matrix(points, _theta(n, p, theta, smoothness), smoothness)
    # Each pivot is 1 less the squares to its left, which keeps weak correlations from rounding off.
    left = np.tril(np.linalg.cholesky(matrix), -1)
    return float(np.log1p(-(left * left).sum(axis=1)).sum()) + 0.0


def _panels(theta: float, smoothness: float) -> int:
    return min(math.ceil(theta ** (1 / smoothness)), _MOST_PANELS)


def _integrals(values: Floats, theta: float, smoothness: float) -> tuple[Floats, Floats]:
    """∫ r_i and ∫ r_i r_j along one factor, by Gauss–Legendre panels that end at every kink."""
    panels = _panels(theta, smoothness)
    edges = np.arange(panels + 1) / panels
    edges = edges if smoothness == 2 else np.union1d(edges, values)
    halves = (edges[1:, None] - edges[:-1, None]) / 2
    nodes, weights = (edges[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()
    singles, pairs = np.zeros(len(values)), np.zeros((len(values), len(values)))
    for first in range(0, len(nodes), _NODES_AT_ONCE):
        part = slice(first, first + _NODES_AT_ONCE)
        r = _decay(theta * np.abs(values[:, None] - nodes[part]) ** smoothness)
        singles += r @ weights[part]
        pairs += (r * weights[part]) @ r.T
    return singles, pairs


def _imse(points: Floats, theta: float | None, smoothness: float) -> float:
    """With m = ∫ r, W = ∫ r rᵀ and u = R⁻¹1: 1 − tr(R⁻¹W) + (1 − 2 uᵀm + uᵀWu) / 1ᵀu."""
    n, p = points.shape
    theta = _theta(n, p, theta, smoothness)
    singles, pairs = np.full(n, 1 / (1 + NUGGET)), np.full((n, n), (1 + NUGGET) ** -2)
    for values in points.T:
        single, pair = _integrals(values, theta, smoothness)
        singles *= single
        pairs *= pair
    matrix = _correlation_matrix(points, theta, smoothness)
    solved = np.linalg.solve(matrix, np.column_stack([pairs, np.ones(n)]))
    u = solved[:, n]
    of_the_mean = (1 - 2 * u @ singles + u @ pairs @ u) / u.sum()
    return max(float(1 - np.trace(solved) + of_the_mean), 0.0)


def _power_cost(smoothness: float) -> float:
    return 3 if smoothness in (1, 2) else 10


def _entropy_cost(n: int, p: int, theta: float | None, smoothness: float) -> float:
    if n > _MOST_RUNS:
        return UNAFFORDABLE
    return 4e4 + p * (5e3 + n * n * _power_cost(smoothness)) + n * n * (20 + 0.01 * n)


def _imse_cost(n: int, p: int, theta: float | None, smoothness: float) -> float:
    panels = _panels(_theta(n, p, theta, smoothness), smoothness) + n * (smoothness != 2)
    per_factor = 3e4 + 2 * n * n + len(_NODES) * panels * n * (_power_cost(smoothness) + 0.05 * n)
    return _entropy_cost(n, p, theta, smoothness) + p * per_factor + 0.08 * n**3


_MODEL = (
    "R holds the correlations exp(−θ Σ|h|^α) between runs, with a nugget of 10⁻⁶ so that close or "
    f"repeated runs still get a finite value. It serves up to {_MOST_RUNS:,} runs."
)

ENTROPY = Criterion(
    key="entropy",
    title="Entropy (log det R)",
    summary="How much the runs' outputs tell about a Gaussian process: 0 if they are independent.",
    family="Model-based",
    formula=r"\log \det R",
    reference="Shewry and Wynn (1987)",
    elsewhere="Neither SciPy nor OpenTURNS has it as a design criterion.",
    note=_MODEL,
    evaluate=_entropy,
    cost=_entropy_cost,
    options=(THETA, SMOOTHNESS),
    maximise=True,
)

IMSE = Criterion(
    key="imse",
    title="Integrated MSE",
    summary="The mean squared error of kriging over the cube, as a share of the process variance.",
    family="Model-based",
    formula=r"\int_{[0, 1]^p} \Big(1 - r^T R^{-1} r"
    r" + \frac{(1 - 1^T R^{-1} r)^2}{1^T R^{-1} 1}\Big) dy",
    reference="Sacks, Welch, Mitchell and Wynn (1989)",
    elsewhere="Neither SciPy nor OpenTURNS has it as a design criterion.",
    note=(
        f"{_MODEL} r holds the correlations of y with the runs, and the process has an unknown "
        "constant mean. The integral is by Gauss–Legendre quadrature along each factor."
    ),
    evaluate=_imse,
    cost=_imse_cost,
    options=(THETA, SMOOTHNESS),
)
