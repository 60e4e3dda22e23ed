"""Model-based criteria against the kriging equations, solved point by point."""

import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import designlab as dl

NUGGET = 1e-6


def correlation(u, v, theta, smoothness):
    return np.exp(-theta * cdist(u, v, "minkowski", p=smoothness) ** smoothness) / (1 + NUGGET)


def matrix_of(x, theta, smoothness):
    return correlation(x, x, theta, smoothness) + np.eye(len(x)) * NUGGET / (1 + NUGGET)


def mean_kriging_variance(x, theta, smoothness, side=200):
    axis = (np.arange(side) + 0.5) / side
    places = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    ones = np.ones((len(x), 1))
    system = np.block([[matrix_of(x, theta, smoothness), ones], [ones.T, 0]])
    right = np.vstack([correlation(x, places, theta, smoothness), np.ones(len(places))])
    return 1 - (right * np.linalg.solve(system, right)).sum(axis=0).mean()


@pytest.mark.parametrize(("theta", "smoothness"), [(3, 2), (400, 2), (5, 1), (8, 1.5), (2, 0.5)])
def test_values_equal_the_definitions(theta, smoothness):
    x, model = np.random.default_rng(0).random((9, 2)), {"theta": theta, "smoothness": smoothness}
    determinant = np.linalg.det(matrix_of(x, theta, smoothness))
    assert dl.score(x, "entropy", **model) == pytest.approx(math.log(determinant), rel=1e-8)
    assert dl.score(x, "imse", **model) == pytest.approx(
        mean_kriging_variance(x, theta, smoothness), rel=1e-3
    )


@pytest.mark.parametrize("key", ["entropy", "imse"])
def test_the_automatic_theta_is_as_documented(key):
    x = np.random.default_rng(0).random((16, 4))
    assert dl.score(x, key) == pytest.approx(dl.score(x, key, theta=2))


@pytest.mark.parametrize("theta", [0.01, 1, 10])
def test_a_nearly_singular_matrix_still_gives_accurate_values(theta):
    x = np.random.default_rng(0).random((100, 2))
    x[1], x[2] = x[0], x[0] + 1e-12
    eigenvalues = np.linalg.eigvalsh(matrix_of(x, theta, 2))
    assert dl.score(x, "entropy", theta=theta) == pytest.approx(np.log(eigenvalues).sum())
    expected = mean_kriging_variance(x, theta, 2)
    assert dl.score(x, "imse", theta=theta) == pytest.approx(expected, rel=0.02)


def test_weak_correlations_do_not_round_to_nothing():
    expected = -(math.exp(-25) ** 2)
    assert dl.score([[0], [1]], "entropy", theta=25) == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("key", ["entropy", "imse"])
def test_a_matrix_too_large_for_memory_is_refused(key):
    with pytest.raises(dl.DesignError, match="maximin can serve"):
        dl.score(np.zeros((5001, 2)), key)


def test_each_factor_can_have_its_own_theta():
    theta, points = np.array([9.0, 0.5]), np.random.default_rng(0).random((7, 2))
    steps = (np.arange(300) + 0.5) / 300
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    within, across = (
        np.exp(-((points[:, None] - x) ** 2) @ theta) / (1 + 1e-6) for x in (points, grid)
    )
    np.fill_diagonal(within, 1)
    system = np.block([[within, np.ones((7, 1))], [np.ones((1, 7)), 0]])
    sides = np.vstack([across, np.ones(len(grid))])
    errors = 1 - (sides * np.linalg.solve(system, sides)).sum(axis=0)
    assert dl.score(points, "imse", theta=theta) == pytest.approx(errors.mean(), rel=1e-3)
    assert dl.score(points, "entropy", theta=[9, 0.5]) == pytest.approx(
        np.linalg.slogdet(within)[1]
    )
    for wrong in [1, 2, 3], [1, -1], []:
        with pytest.raises(dl.DesignError, match="theta"):
            dl.score(points, "imse", theta=wrong)
