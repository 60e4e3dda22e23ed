"""A Gaussian process with a constant mean and the correlation exp(−Σ θ_k h_k²)."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats

NUGGET = 1e-8
LOG_THETA_RANGE = (-11.0, 6.0)
_MOST_STEPS, _SETTLED = 60, 0.02


@dataclass(frozen=True)
class Emulator:
    points: Floats
    theta: Floats
    mean: float
    weights: Floats  # R⁻¹(y − mean)
    deviance: float  # n log σ² + log det R, with the mean and σ² at their most likely values
    slopes: Floats  # of the deviance, by each log θ

    def predict(self, at: Floats) -> Floats:
        return self.mean + _correlations(at, self.points, self.theta) @ self.weights


def _correlations(a: Floats, b: Floats, theta: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    scale = np.sqrt(theta)
    # The cap keeps clear of subnormal numbers, which are very slow to multiply.
    return np.exp(-np.minimum(cdist(a * scale, b * scale, "sqeuclidean"), 100.0))


def emulator(points: Floats, values: Floats, theta: Floats) -> Emulator:
    from scipy.linalg import cho_solve, cholesky

    identity = np.eye(len(points))
    matrix = _correlations(points, points, theta)
    lower = cholesky(matrix + NUGGET * identity, lower=True, check_finite=False)
    inverse = cho_solve((lower, True), identity, check_finite=False)
    mean = inverse.sum(axis=0) @ values / inverse.sum()
    weights = cho_solve((lower, True), values - mean, check_finite=False)
    variance = max((values - mean) @ weights / len(points), 1e-300)
    deviance = len(points) * np.log(variance) + 2 * np.log(lower.diagonal()).sum()
    # ∂/∂θ_k = Σ_ij pull_ij (x_ik − x_jk)², with the square expanded.
    pull = (np.outer(weights, weights) / variance - inverse) * matrix
    slopes = 2 * theta * (pull.sum(axis=0) @ points**2 - (points * (pull @ points)).sum(axis=0))
    return Emulator(points, theta, mean, weights, deviance, slopes)


def fit(points: Floats, values: Floats) -> Generator[None, None, Emulator]:
    """Choose θ by maximum likelihood, pausing after each factorisation.

    The search starts from the best of a few equal θ, and follows the signs of the slopes with a
    stride for each factor (Rprop). Unlike SciPy's optimisers, it can be left between two steps.
    """
    p, starts = points.shape[1], []
    for level in (0.1, 1.0, 10.0):
        starts.append(emulator(points, values, np.full(p, level)))
        yield None
    best = current = min(starts, key=lambda start: start.deviance)
    strides, before = np.full(p, 0.5), np.zeros(p)
    for _ in range(_MOST_STEPS):
        signs = np.sign(current.slopes)
        agreement = signs * before
        strides = np.minimum(strides * np.choose(agreement.astype(int) + 1, [0.5, 1, 1.2]), 1.5)
        before = np.where(agreement < 0, 0, signs)
        was = np.log(current.theta)
        now = np.clip(was - signs * strides, *LOG_THETA_RANGE)
        if np.abs(now - was).max() < _SETTLED:
            break
        current = emulator(points, values, np.exp(now))
        best = current if current.deviance < best.deviance else best
        yield None
    return best
