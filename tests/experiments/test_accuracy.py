import math
from collections import deque

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import designlab as dl
from designlab.experiments.accuracy import KINDS, Accuracy, accuracy
from designlab.experiments.functions import FUNCTIONS


@pytest.fixture(autouse=True, scope="module")
def one_thread():
    with threadpool_limits(1):
        yield


def last(experiment):
    return deque(experiment, maxlen=1)[0]


def sample(key, n, seed=0):
    points = np.random.default_rng(seed).random((n, FUNCTIONS[key].p))
    return points, FUNCTIONS[key].evaluate(points)


def test_integration_errors_follow_the_theory(monkeypatch):
    # Its 600 fits have no bearing on integration, so they get a single step each.
    monkeypatch.setattr("designlab.emulation.process._SEARCH", {"maxfun": 1, "maxiter": 1})
    n = 8
    additive, interaction = (
        (last(accuracy(key, n, repeats=60)).table[0] ** 2).mean(axis=1) * n
        for key in ("additive", "interaction")
    )
    # Random points: σ²/n. A hypercube leaves only the variance within cells, h² E[f′²] / 12.
    slope, variance = math.e**4 - 1, (math.e**2 - 1) / 2
    assert additive[0] == pytest.approx(1, rel=0.5)
    assert additive[1:4] == pytest.approx([slope / (12 * n * n * variance)] * 3, rel=0.5)
    assert interaction[:2] == pytest.approx([1, 1], rel=0.5)


def test_errors_are_those_of_the_designs_that_generate_makes():
    function, errors = FUNCTIONS["ishigami"], last(accuracy("ishigami", 64, repeats=2))
    at, truth = sample("ishigami", 50_000, seed=9)
    design = dl.generate("sobol", n=64, p=3, scramble=True, seed=2 * len(KINDS) + 4)
    values = function.evaluate(design.points)
    misses = dl.emulate(design.with_results({"y": values})).predict(at)["mean"] - truth
    expected = np.array([abs(values.mean() - 3.5), np.sqrt((misses**2).mean())]) / truth.std()
    np.testing.assert_allclose(errors.table[:, 4, 1], expected, rtol=0.1)


def test_a_shared_memo_changes_nothing():
    memo = {}
    for key, n, seeds in (("additive", 8, 2), ("additive", 16, 2), ("ishigami", 16, 1)):
        last(accuracy(key, n, seeds, memo=memo))
    shared, alone = (last(accuracy("additive", 16, 3, memo=m)).table for m in (memo, None))
    np.testing.assert_array_equal(shared, alone)


def verdict(table):
    return Accuracy(FUNCTIONS["additive"], 16, np.array([table]), 30, 1).verdict(0)


def test_the_verdict_claims_only_clear_differences():
    errors = np.linspace(1, 2, 30)
    assert verdict([errors, errors / 4, errors / 1.02, errors * 3, errors / 50]) == (
        "Against random points, the median error is lower by a factor of 50 for Sobol' and 4.0 for "
        "Latin; and higher by a factor of 3.0 for Uniform. "
        "Maximin cannot be told from random points in 30 seeds."
    )
    assert "at least 10 seeds" in verdict([errors[:5]] + [errors[:5] / 100] * 4)


def test_the_verdict_seldom_finds_a_difference_where_there_is_none():
    tables = np.abs(np.random.default_rng(0).normal(size=(120, 5, 30)))
    assert np.mean(["factor" in verdict(table) for table in tables]) < 0.1


@pytest.mark.parametrize("keywords", [{"function": "borhole"}, {"n": 5000}, {"repeats": 0}])
def test_bad_input_is_refused_at_once(keywords):
    with pytest.raises(dl.DesignError) as refusal:
        accuracy(**keywords)
    assert refusal.value.field in keywords
