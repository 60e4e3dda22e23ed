"""Criteria for a Gaussian process with the power-exponential correlation exp(−Σ_k θ_k |h_k|^α).

Correlations between runs are divided by 1 + NUGGET, as if outputs had that much noise. No
eigenvalue is then below about NUGGET, so close or repeated runs cannot break the algebra.

The algebra avoids BLAS, whose threads make it up to 40 times slower when the cores are busy.
"""

import math

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.checkpoints import checkpoint
from designlab.criteria.base import Criterion
from designlab.criteria.probes import UNAFFORDABLE
from designlab.options import Real, Reals

Theta = float | list[float] | None

NUGGET = 1e-6
_MOST_RUNS = 5000  # a few n × n matrices must fit in memory
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_MOST_PANELS = 1024
_NODES_AT_ONCE, _ROWS_AT_ONCE = 256, 16  # so that they stay in the processor's cache

THETA = Reals(
    "theta",
    None,
    "How fast correlation falls with distance: one value, or one for each factor. Automatic is "
    "2 n^(α/p) / p, which suits the runs' spacing; give a value to compare designs of different "
    "sizes.",
    low=1e-6,
    high=1e5,
    label="θ",
)
SMOOTHNESS = Real(
    "smoothness",
    2.0,
    "The α of the correlation exp(−Σ θ|h|^α): 2 is Gaussian, 1 exponential.",
    low=0.5,
    high=2.0,
    advanced=True,
)


def _theta(n: int, p: int, theta: Theta, smoothness: float) -> Floats:
    return np.resize(np.array(2 * n ** (smoothness / p) / p if theta is None else theta, float), p)


def _decay(exponents: Floats) -> Floats:
    """exp(−exponents), kept clear of subnormal numbers, which are very slow to multiply."""
    return np.exp(-np.minimum(exponents, 100.0))


def _correlation_matrix(points: Floats, theta: Floats, smoothness: float) -> Floats:
    exponents = np.zeros((len(points), len(points)))
    most = theta.max()  # taken out, so that equal θ round as a single one does
    for values in (points * (theta / most) ** (1 / smoothness)).T:
        checkpoint()
        exponents += np.abs(values[:, None] - values) ** smoothness
    matrix = _decay(most * exponents) / (1 + NUGGET)
    np.fill_diagonal(matrix, 1.0)
    return matrix


@jit.lean
def _substitute(lower: Floats, rows: Floats, factorise: bool) -> None:
    """Replace each row b by L⁻¹b. With `factorise`, both are R, whose lower half becomes L."""
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        if jit.interrupted(first // _ROWS_AT_ONCE, _ROWS_AT_ONCE * lower.size // 2):
            break
        last = min(first + _ROWS_AT_ONCE, len(rows))
        for j in range(last if factorise else len(lower)):
            known = lower[j]
            for i in range(max(first, j) if factorise else first, last):
                row, dot = rows[i], 0.0
                for k in range(j):
                    dot += row[k] * known[k]
                rest = row[j] - dot
                row[j] = math.sqrt(rest) if factorise and i == j else rest / known[j]
                if abs(row[j]) < 1e-100:
                    row[j] = 0.0


def _cholesky(points: Floats, theta: Floats, smoothness: float) -> Floats:
    matrix = _correlation_matrix(points, theta, smoothness)
    _substitute(matrix, matrix, True)
    return matrix


def _entropy(points: Floats, theta: Theta, smoothness: float) -> float:
    n, p = points.shape
    lower = _cholesky(points, _theta(n, p, theta, smoothness), smoothness)
    # Each pivot is 1 less the squares to its left, which keeps weak correlations from rounding off.
    left = np.tril(lower, -1)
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
        checkpoint()
        part = slice(first, first + _NODES_AT_ONCE)
        r = _decay(theta * np.abs(values[:, None] - nodes[part]) ** smoothness)
        weighted = r * weights[part]
        singles += weighted.sum(axis=1)
        pairs += np.einsum("ik,jk->ij", weighted, r)
    return singles, pairs


def _imse(points: Floats, theta: Theta, smoothness: float) -> float:
    """With m = ∫ r, W = ∫ r rᵀ and u = R⁻¹1: 1 − tr(R⁻¹W) + (1 − 2 uᵀm + uᵀWu) / 1ᵀu."""
    n, p = points.shape
    thetas = _theta(n, p, theta, smoothness)
    singles, pairs = np.full(n, 1 / (1 + NUGGET)), np.full((n, n), (1 + NUGGET) ** -2)
    for values, own in zip(points.T, thetas.tolist(), strict=True):
        single, pair = _integrals(values, own, smoothness)
        singles *= single
        pairs *= pair
    lower, rows = _cholesky(points, thetas, smoothness), np.vstack([pairs, singles, np.ones(n)])
    _substitute(lower, rows, False)
    whitened, (means, ones) = rows[:n].T.copy(), rows[n:]
    _substitute(lower, whitened, False)  # L⁻¹ W L⁻ᵀ
    of_the_mean = 1 - 2 * ones @ means + np.einsum("i,ij,j", ones, whitened, ones)
    return max(float(1 - np.trace(whitened) + of_the_mean / (ones @ ones)), 0.0)


def _power_cost(smoothness: float) -> float:
    return 3 if smoothness in (1, 2) else 10


def _entropy_cost(n: int, p: int, theta: Theta, smoothness: float) -> float:
    if n > _MOST_RUNS:
        return UNAFFORDABLE
    return 4e4 + p * (5e3 + n * n * _power_cost(smoothness)) + n * n * (25 + 0.04 * n)


def _imse_cost(n: int, p: int, theta: Theta, smoothness: float) -> float:
    panels = _panels(_theta(n, p, theta, smoothness).max(), smoothness) + n * (smoothness != 2)
    per_factor = 3e4 + 2 * n * n + len(_NODES) * panels * n * (_power_cost(smoothness) + 0.3 * n)
    return _entropy_cost(n, p, theta, smoothness) + p * per_factor + 0.25 * n**3


_MODEL = (
    "R holds the correlations exp(−Σ θ|h|^α) between runs, with a nugget of 10⁻⁶ so that close or "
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
