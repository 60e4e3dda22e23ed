"""A Gaussian process, with its kernel's settings chosen by maximum likelihood.

Importing this module imports scikit-learn, which takes a second.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import minimize
from sklearn.gaussian_process import GaussianProcessRegressor

from designlab.arrays import Bools, Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.emulation.kernel import GAUSSIAN, MATERN, FactorKernel
from designlab.one_thread import one_thread

_STARTS = (0.5, 1e-3), (0.15, 1e-2)  # every length scale over √p, and the nugget
_SEARCH = {"ftol": 1e-5, "maxiter": 100, "maxcor": 30}
_SCREENED_RUNS = 200  # on which all the starts are tried
_TUNED_RUNS, _TUNED_VALUES = 600, 8e6  # for the last search: runs, and runs² × settings
_ROWS_AT_ONCE = 512


class Process:
    """A kernel, conditioned on results. Predictions are in the results' own units."""

    def __init__(self, kernel: FactorKernel, inputs: Floats, results: Floats) -> None:
        self.kernel, self.inputs, self.results = kernel, inputs, results
        size = np.abs(results).max() or 1.0  # so that no square overflows or vanishes
        self.centre = float((results / size).mean() * size)
        self.scale = float((results / size).std() * size) or 1.0
        self.model = GaussianProcessRegressor(kernel, alpha=0, optimizer=None)
        self.model.fit(inputs, (results - self.centre) / self.scale)

    @property
    def evidence(self) -> float:
        """Its log-likelihood, less that of independent noise about the mean."""
        of_noise = -len(self.results) / 2 * math.log(2 * math.pi * math.e)
        return float(self.model.log_marginal_likelihood_value_) - of_noise

    def _blocks(self, at: Floats) -> list[Floats]:
        return np.array_split(at, max(len(at) // _ROWS_AT_ONCE, 1))

    def mean(self, at: Floats) -> Floats:
        parts = []
        for block in self._blocks(at):
            checkpoint()
            parts.append(self.model.predict(block))
        return self.centre + self.scale * np.concatenate(parts)

    def sd(self, at: Floats) -> Floats:
        """Of a new result, so with the noise."""
        parts = []
        for block in self._blocks(at):
            checkpoint()
            known = solve_triangular(self.model.L_, self.kernel(self.inputs, block), lower=True)
            parts.append(self.kernel.variance - (known**2).sum(axis=0))
        return self.scale * np.sqrt(np.concatenate(parts).clip(0) + self.kernel.noise)

    def left_out(self, groups: Ints) -> tuple[Floats, Floats]:
        """Each run's mean and sd, from the runs of the other groups (Dubrule 1983)."""
        precision = cho_solve((self.model.L_, True), np.eye(len(groups)))
        variances = 1 / precision.diagonal()
        misses = self.model.alpha_ * variances
        for group in np.flatnonzero(np.bincount(groups) > 1):
            rows = np.flatnonzero(groups == group)
            covariance = np.linalg.inv(precision[np.ix_(rows, rows)])
            misses[rows], variances[rows] = (
                covariance @ self.model.alpha_[rows],
                covariance.diagonal(),
            )
        return self.results - self.scale * misses, self.scale * np.sqrt(np.abs(variances))

    def all_noise(self) -> "Process":
        """The process that knows only the results' mean and deviation."""
        n, p = self.inputs.shape
        logs = np.log([1 / n, n * n / (n - 1), *[np.inf] * p])
        return Process(self.kernel.clone_with_theta(logs), self.inputs, self.results)


def _tuned(kernel: FactorKernel, inputs: Floats, results: Floats) -> Process:
    """With the likeliest settings that can be climbed to from the kernel's."""
    model = Process(kernel, inputs, results).model

    def loss(logs: Floats) -> tuple[float, Floats]:
        checkpoint()
        value, slopes = model.log_marginal_likelihood(logs, True, clone_kernel=False)
        return -value / len(results), -slopes / len(results)  # or its first step leaps too far

    found = minimize(loss, kernel.logs, jac=True, bounds=kernel.bounds, options=_SEARCH)
    return Process(kernel.clone_with_theta(found.x), inputs, results)


def covariance_left(kernel: FactorKernel, placed: Floats, rows: Floats, columns: Floats) -> Floats:
    """Between two sets of places, once these runs are known. It does not depend on results."""
    lower = cholesky(kernel(placed), lower=True)
    checkpoint()
    left, right = (solve_triangular(lower, kernel(placed, x), lower=True) for x in (rows, columns))
    covariance: Floats = kernel(rows, columns)
    covariance -= left.T @ right
    return covariance


def _likeliest(processes: Sequence[Process]) -> Process:
    return max(processes, key=lambda process: process.evidence)


@dataclass(frozen=True)
class _Runs:
    inputs: Floats
    results: Floats
    unordered: Bools

    def first(self, count: int) -> "_Runs":
        if count >= len(self.results):
            return self
        rows = np.random.default_rng(0).permutation(len(self.results))[:count]
        return _Runs(self.inputs[rows], self.results[rows], self.unordered)

    def under(self, shape: str, logs: Floats) -> Process:
        checkpoint()
        return Process(FactorKernel(shape, self.unordered, logs), self.inputs, self.results)

    def climbed(self, shape: str, starts: Sequence[Floats]) -> Process:
        kernels = (FactorKernel(shape, self.unordered, start) for start in starts)
        return _likeliest([_tuned(kernel, self.inputs, self.results) for kernel in kernels])


def fit(
    inputs: Floats,
    results: Floats,
    unordered: Bools | None = None,
    shapes: Sequence[str] = (MATERN, GAUSSIAN),
) -> Process:
    """The likeliest process. Ordered inputs should span about 1, and categories be whole numbers.

    The likelihood's gradient takes runs² × settings numbers, so many runs are tuned on a sample.
    """
    p = inputs.shape[1]
    runs = _Runs(inputs, results, np.zeros(p, bool) if unordered is None else unordered)
    most = min(_TUNED_RUNS, int(math.sqrt(_TUNED_VALUES / (p + 2))))
    few, more = runs.first(min(_SCREENED_RUNS, most)), runs.first(most)
    starts = [np.log([1, nugget, *[length * p**0.5] * p]) for length, nugget in _STARTS]
    found = []
    with one_thread():
        for shape in shapes:
            best = few.climbed(shape, starts)
            starts.append(best.kernel.logs - np.r_[0, 0, [0.5] * p])  # Gaussian scales are shorter
            if len(more.results) > len(few.results):
                best = more.climbed(shape, [best.kernel.logs])
            if more is not runs:  # closer runs may show a roughness that the sample did not
                raised = (best.kernel.logs + np.r_[0, step, [0] * p] for step in (0, 2, 5))
                best = _likeliest([runs.under(shape, logs) for logs in raised])
            found.append(best)
    return _likeliest(found)
