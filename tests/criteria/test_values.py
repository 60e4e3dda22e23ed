import math
import tracemalloc

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from designlab.criteria.base import Score


@pytest.mark.parametrize("shape", [(2, 2), (17, 3), (60, 12), (2100, 2)])
def test_values_equal_scipys(shape):
    x = np.random.default_rng(1).random(shape)
    assert dl.score(x, "centered_l2", squared=True) == pytest.approx(qmc.discrepancy(x), rel=1e-6)
    largest = np.abs(np.triu(np.corrcoef(x.T), 1)).max()
    assert dl.score(x, "max_correlation") == pytest.approx(largest)
    for norm in 1, 2, 3.5, math.inf:
        distances = pdist(x, "chebyshev") if norm == math.inf else pdist(x, "minkowski", p=norm)
        assert dl.score(x, "maximin", norm=norm) == pytest.approx(distances.min(), rel=1e-10)
        phi = (distances**-7.0).sum() ** (1 / 7)
        assert dl.score(x, "phi_p", power=7, norm=norm) == pytest.approx(phi, rel=1e-10)


def test_root_and_square_are_not_confused():
    points = [[0.25, 0.25], [0.75, 0.75]]
    assert dl.score(points, "centered_l2") == pytest.approx(0.249566, abs=5e-7)
    assert dl.score(points, "centered_l2", squared=True) == pytest.approx(287 / 4608, rel=1e-12)
    assert dl.score([[0.5]], "centered_l2") == pytest.approx(0.288675, abs=5e-7)


def test_duplicates_count():
    points = [[0.1, 0.1], [0.1, 0.1], [0.4, 0.5]]
    assert dl.score(points, "maximin") == 0
    assert dl.score(points, "phi_p") == math.inf


def test_phi_p_neither_overflows_nor_underflows():
    assert dl.score([[0.50], [0.51]], "phi_p", power=500) == pytest.approx(100)
    assert dl.score([[0] * 9, [1] * 9], "phi_p", power=1000) == pytest.approx(1 / 3)


@pytest.mark.parametrize(("n", "p"), [(50_000, 2), (5000, 10)])
def test_the_separation_needs_memory_linear_in_n(n, p):
    points = np.random.default_rng(0).random((n, p))
    dl.score(points[:2500], "maximin")  # imports and compiles
    tracemalloc.start()
    separation = dl.score(points, "maximin")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert separation > 0
    assert peak < 20 * points.nbytes


@pytest.mark.parametrize(
    ("high", "printed"), [(0.54374, "0.5438"), (0.9, "0.9"), (14.071, "14.08")]
)
def test_an_upper_bound_is_printed_no_lower_than_it_is(high, printed):
    assert Score(0.5, "lower bound", high=high).caveat == f"lower bound; at most {printed}"
