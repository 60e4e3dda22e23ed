"""A scikit-learn kernel with one length scale for each factor, categories included.

scikit-learn's own would need a column for each category, and give each column its own scale.
"""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.gaussian_process.kernels import Kernel

from designlab.arrays import Bools, Floats

MATERN, GAUSSIAN = "Matérn 5/2", "Gaussian"
VARIANCE, LENGTH, NUGGET = (1e-3, 1e7), (0.02, 1e4), (1e-11, 1e2)  # bounds
_FAR = 100.0  # capping exponents keeps clear of subnormal numbers, which are very slow


class FactorKernel(Kernel):
    """σ² (ρ(r) + g δ), with r² = Σ (h_k / ℓ_k)², where h_k is 1 between two categories.

    `logs` holds the logarithms of σ², of the nugget g, and of each ℓ_k.
    """

    def __init__(self, shape: str, unordered: Bools, logs: Floats) -> None:
        self.shape, self.unordered, self.logs = shape, unordered, logs

    @property
    def theta(self) -> Floats:
        return self.logs

    @theta.setter
    def theta(self, logs: Floats) -> None:
        self.logs = np.array(logs)

    @property
    def bounds(self) -> Floats:
        return np.log([VARIANCE, NUGGET, *[LENGTH] * len(self.unordered)])

    @property
    def variance(self) -> float:
        return float(np.exp(self.logs[0]))

    @property
    def noise(self) -> float:
        return float(np.exp(self.logs[:2].sum()))

    @property
    def lengths(self) -> Floats:
        return np.exp(self.logs[2:])

    def is_stationary(self) -> bool:
        return True

    def diag(self, X: Floats) -> Floats:
        return np.full(len(X), self.variance + self.noise)

    def _covariance(self, squares: Floats) -> tuple[Floats, Floats]:
        """σ² ρ at these r², and −2 times its derivative by r²."""
        if self.shape == GAUSSIAN:
            covariance = self.variance * np.exp(-np.minimum(squares / 2, _FAR))
            return covariance, covariance
        r = np.sqrt(5 * squares)
        decay = self.variance * np.exp(-np.minimum(r, _FAR))
        near = (1 + r) * decay
        return near + 5 / 3 * squares * decay, 5 / 3 * near

    def __call__(self, X: Floats, Y: Floats | None = None, eval_gradient: bool = False) -> Any:
        other, lengths = X if Y is None else Y, self.lengths
        scales = ~self.unordered / lengths
        squares = cdist(X * scales, other * scales, "sqeuclidean")
        for k in np.flatnonzero(self.unordered).tolist():
            squares += (X[:, k, None] != other[:, k]) / lengths[k] ** 2
        covariance, slope = self._covariance(squares)
        if Y is None:
            covariance.flat[:: len(X) + 1] += self.noise
        if not eval_gradient:
            return covariance
        gradient = np.empty((len(self.logs), len(X), len(X)))
        gradient[0], gradient[1] = covariance, self.noise * np.eye(len(X))
        for k, (x, part) in enumerate(zip((X / lengths).T, gradient[2:], strict=True)):
            np.subtract(x[:, None], x, out=part)
            part *= part
            if self.unordered[k]:
                np.minimum(part, lengths[k] ** -2, out=part)
            part *= slope
        return covariance, gradient.T
