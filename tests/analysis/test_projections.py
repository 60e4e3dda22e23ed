from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from designlab.analysis import projections

REFERENCES = {
    "correlation": lambda x: abs(np.corrcoef(x.T)[0, 1]),
    "separation": lambda x: pdist(x).min(),
    "discrepancy": lambda x: qmc.discrepancy(x) ** 0.5,
}


def mapped(points, key, base=2):
    return list(projections.pair_map(np.asarray(points), key, base))[-1]


@pytest.mark.parametrize("key", REFERENCES)
@pytest.mark.parametrize("n", [3, 17, 200])
def test_every_pair_matches_scipy(key, n):
    points = np.random.default_rng(n).random((n, 5))
    pairs = mapped(points, key)
    expected = {pair: REFERENCES[key](points[:, pair]) for pair in combinations(range(5), 2)}
    for (i, j), value in expected.items():
        assert pairs.values[i, j] == pairs.values[j, i] == pytest.approx(value, rel=1e-8)
    assert pairs.worst == (min if key == "separation" else max)(expected, key=expected.get)


@pytest.mark.parametrize(
    ("method", "n", "base"), [("sobol", 64, 2), ("lhs", 27, 3), ("faure", 49, 7), ("random", 16, 2)]
)
def test_t_of_each_pair_matches_the_general_count(method, n, base):
    points = dl.generate(method, n=n, p=7, seed=1).points
    values = mapped(points, "t", base).values
    for pair in combinations(range(7), 2):
        assert values[pair] == dl.t_value(points[:, pair], base)


def test_t_needs_a_power_of_the_base():
    with pytest.raises(dl.DesignError, match="use 16 or 32"):
        mapped(dl.generate("lhs", n=20, p=3, seed=1), "t")


def test_a_map_that_would_take_too_long_covers_the_first_factors(monkeypatch):
    points = np.random.default_rng(0).random((50, 30))
    whole = mapped(points, "separation").values
    monkeypatch.setattr(projections, "MAX_NANOSECONDS", 1e5)
    part = mapped(points, "separation").values
    assert 2 <= len(part) < 30
    np.testing.assert_array_equal(part, whole[: len(part), : len(part)])
