"""The numbers of the lessons on the hollow cube, the cut region and uncertainty."""

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

from designlab.experiments.stages import finish
from designlab.lessons.cut_region.experiment import cut
from designlab.lessons.hollow.experiment import hollow
from designlab.lessons.uncertainty.experiment import LENGTH, PLACES, START, knowledge


def test_only_many_factors_hide_the_centre():
    flat, deep = finish(hollow(2)), finish(hollow(10))
    assert flat.mean.max() == pytest.approx(1, abs=0.02) and not flat.radii.is_hollow
    assert deep.radii.is_hollow and deep.error > 5 * deep.left_out
    assert np.mean(deep.radii.uniform**2) == pytest.approx(10 / 12, rel=0.01)


@pytest.mark.parametrize("tenths", [1, 2, 6])
def test_a_hypercube_of_the_square_cannot_have_the_regions_mean(tenths):
    found, sums = finish(cut(tenths, 40)), np.random.default_rng(0).random((200_000, 2)).sum(axis=1)
    assert found.mean_sum == pytest.approx(sums[sums <= found.bound].mean(), abs=0.003)
    assert found.in_square.mean_sum == pytest.approx(1, abs=0.01)
    assert found.in_region.mean_sum == pytest.approx(found.mean_sum, abs=0.01)
    assert (found.in_square.fill > 2 * found.in_region.fill) == (tenths < 3)


def test_the_band_and_the_advice_are_those_of_scikit_learn():
    found = knowledge("wave", (40,))

    def belief(*added):
        runs = [*START, 40, *added]
        process = GaussianProcessRegressor(Matern(LENGTH, nu=2.5), alpha=1e-8, optimizer=None)
        return process.fit(PLACES[runs, None], found.truth[runs]).predict(
            PLACES[:, None], return_std=True
        )

    np.testing.assert_allclose([found.mean, found.sd], belief(), atol=1e-6)
    left = np.array([(belief(k)[1] ** 2).sum() for k in range(len(PLACES))]) / (found.sd**2).sum()
    np.testing.assert_allclose(found.gains, 1 - left, atol=1e-4)
