"""The kernel and the process, against scikit-learn's own kernels and brute force."""

from itertools import combinations

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, Matern, WhiteKernel

from designlab.emulation import guidance
from designlab.emulation.kernel import GAUSSIAN, MATERN, FactorKernel
from designlab.emulation.process import Process, covariance_left, fit

LOGS = np.log([2.0, 0.01, 0.3, 0.8, 1.5])
UNORDERED = np.array([False, False, True])
SHAPES = pytest.mark.parametrize("shape", [MATERN, GAUSSIAN])


def runs(n, seed=0):
    rng = np.random.default_rng(seed)
    return np.c_[rng.random((n, 2)), rng.integers(3, size=n)]


def one_hot(x):
    return np.c_[x[:, :2], np.eye(3)[x[:, 2].astype(int)] / 2**0.5]


def theirs(shape):
    lengths = [0.3, 0.8, 1.5, 1.5, 1.5]
    return 2.0 * (RBF(lengths) if shape == GAUSSIAN else Matern(lengths, nu=2.5)) + WhiteKernel(
        0.02
    )


@SHAPES
def test_the_process_is_scikit_learns_own_on_one_hot_categories(shape):
    x, at = runs(25), runs(9, 1)
    y = np.sin(5 * x[:, 0]) + x[:, 2]
    ours = Process(FactorKernel(shape, UNORDERED, LOGS), x, y)
    rival = GaussianProcessRegressor(theirs(shape), alpha=0, optimizer=None, normalize_y=True)
    expected = rival.fit(one_hot(x), y).predict(one_hot(at), return_std=True)
    np.testing.assert_allclose([ours.mean(at), ours.sd(at)], expected, rtol=1e-8)


@SHAPES
def test_the_gradient_is_that_of_finite_differences(shape):
    x = runs(8)
    gradient = FactorKernel(shape, UNORDERED, LOGS)(x, eval_gradient=True)[1]
    for k, step in enumerate(1e-6 * np.eye(len(LOGS))):
        up, down = (FactorKernel(shape, UNORDERED, LOGS + h)(x) for h in (step, -step))
        np.testing.assert_allclose(gradient[:, :, k], (up - down) / 2e-6, atol=1e-7)


def test_leaving_out_is_conditioning_on_the_other_groups():
    x, groups = runs(12), np.array([0, 0, 0, 1, 2, 3, 3, 4, 5, 6, 7, 8])
    process = Process(kernel := FactorKernel(MATERN, UNORDERED, LOGS), x, y := x.sum(axis=1))
    covariance, found = kernel(x), np.array(process.left_out(groups))
    for row, group in enumerate(groups):
        rest = groups != group
        weights = np.linalg.solve(covariance[rest][:, rest], covariance[rest, row])
        sd = y.std() * np.sqrt(covariance[row, row] - weights @ covariance[rest, row])
        assert found[:, row] == pytest.approx([y.mean() + weights @ (y[rest] - y.mean()), sd])


def test_the_likelier_kernel_is_kept():
    x = np.random.default_rng(0).random((60, 2))
    assert fit(x, np.sin(3 * x).sum(axis=1)).kernel.shape == GAUSSIAN
    assert fit(x, np.abs(x[:, 0] - 0.4) ** 1.5 + x[:, 1]).kernel.shape == MATERN


def test_runs_beyond_those_it_is_tuned_on_still_count():
    x, at = (np.random.default_rng(seed).random((700, 2)) for seed in (0, 1))
    process = fit(x, np.sin(9 * x[:, 0] * x[:, 1]), shapes=[MATERN])
    assert len(process.results) == 700
    assert np.std(process.mean(at) - np.sin(9 * at[:, 0] * at[:, 1])) < 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_a_batch_is_near_the_best_of_all_batches(seed):
    kernel = FactorKernel(MATERN, UNORDERED, LOGS)
    placed, region, offered = runs(6, seed), runs(60, seed + 10), runs(14, seed + 20)

    def left(rows):
        return covariance_left(
            kernel, np.vstack([placed, offered[list(rows)]]), region, region
        ).trace()

    assert guidance.batch(kernel, placed, region, offered, 1)[0] == np.argmin(
        [left([k]) for k in range(14)]
    )
    best = min(map(left, combinations(range(14), 3)))
    assert left(guidance.batch(kernel, placed, region, offered, 3)) < 1.03 * best
