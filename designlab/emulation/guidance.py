"""The batch of runs that most reduces an emulator's integrated variance."""

from typing import TYPE_CHECKING

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.checkpoints import checkpoint

if TYPE_CHECKING:
    from designlab.emulation.kernel import FactorKernel

_MOST_EXCHANGED = 64  # runs; a longer batch gains little by it, and costs their number squared
_FEWEST_FAILURES, _RISK = 3, 0.25


def batch(
    kernel: "FactorKernel", placed: Floats, region: Floats, offered: Floats, count: int
) -> Ints:
    """Rows of `offered`, for the variance over the sample `region`.

    A run at x removes Σ_y c(y, x)² / (c(x, x) + noise), where c is the covariance that the
    `placed` runs leave. The best is taken in turn. Then each gives way once to the best given all
    the others, since the first choices took no account of the last.
    """
    from scipy.linalg import cholesky, solve_triangular

    from designlab.emulation.process import covariance_left

    across, among = (covariance_left(kernel, placed, x, offered) for x in (region, offered))
    # Rounding in these differences must not pass for variance.
    noise = kernel.noise + 1e-11 * kernel.variance

    def best(left: Floats, variances: Floats, taken: list[int]) -> int:
        checkpoint()
        gains = np.einsum("ij,ij->j", left, left) / (variances.clip(0) + noise)
        gains[taken] = -1
        return int(gains.argmax())

    chosen: list[int] = []
    left, variances, told = across.copy(), among.diagonal().copy(), np.empty((count, len(offered)))
    for step in range(count):
        chosen.append(row := best(left, variances, chosen))
        size = np.sqrt(max(variances[row], 0) + noise)
        told[step] = (among[row] - told[:step, row] @ told[:step]) / size
        left -= np.outer(left[:, row] / size, told[step])
        variances -= told[step] ** 2
    for step in range(count if 1 < count <= _MOST_EXCHANGED else 0):
        others = chosen[:step] + chosen[step + 1 :]
        lower = cholesky(among[np.ix_(others, others)] + noise * np.eye(count - 1), lower=True)
        told, shared = (
            solve_triangular(lower, x, lower=True) for x in (among[others], across.T[others])
        )
        chosen[step] = best(
            across - shared.T @ told, among.diagonal() - (told**2).sum(axis=0), others
        )
    return np.array(chosen)


def risky(tried: Floats, failed: Bools, unordered: Bools, places: Floats) -> Bools:
    """Which places lie nearest to a failed run, or where an emulator of failure expects it."""
    from designlab.criteria.kinds import Kind, squared_distances
    from designlab.emulation.process import fit

    if not failed.any():
        return np.zeros(len(places), bool)
    kinds = tuple(Kind(ordered=not is_category) for is_category in unordered)
    near: Bools = failed[squared_distances(places, tried, kinds).argmin(axis=1)]
    if failed.sum() < _FEWEST_FAILURES:
        return near
    return near | (
        fit(tried, failed.astype(float), unordered).mean(places) > max(_RISK, 1.2 * failed.mean())
    )
