"""What every criterion promises. A new criterion inherits these tests from the registry."""

import contextlib
import json
import math

import numpy as np
import pytest

import designlab as dl
from designlab.criteria.registry import as_criterion
from designlab.maths.cells import is_latin

CRITERIA = dl.criteria()
pytestmark = pytest.mark.parametrize("key", CRITERIA)
POINTS = np.random.default_rng(0).random((12, 3))


def test_it_is_described(key):
    criterion = CRITERIA[key]
    assert criterion.title and criterion.formula and criterion.reference
    assert criterion.summary.endswith(".")
    assert as_criterion(json.loads(json.dumps(criterion.plain))).settings == criterion.settings
    assert not {"key", "squared", "design", "criterion", "file", "json"} & set(criterion.settings)
    for option in criterion.options:
        assert option.parse(option.format(option.default)) == option.default
        with pytest.raises(dl.DesignError):
            dl.criterion(key, **{option.name: object()})


def test_the_order_of_runs_and_the_memory_layout_do_not_matter(key):
    points = POINTS.copy()
    value = dl.score(points, key)
    assert np.array_equal(points, POINTS)
    assert value.low <= value <= value.high
    assert dl.score(np.asfortranarray(points), key) == pytest.approx(value, rel=1e-9)
    turned = dl.score(points[::-1], key)
    assert turned.low <= value.high + 1e-9 and value.low <= turned.high + 1e-9
    assert dl.report(points)[key] == value


def test_squared_is_the_square_or_a_refusal(key):
    if CRITERIA[key].is_root:
        assert dl.score(POINTS, key, squared=True) == pytest.approx(dl.score(POINTS, key) ** 2)
    else:
        with pytest.raises(dl.DesignError, match="no squared form"):
            dl.score(POINTS, key, squared=True)


@pytest.mark.parametrize(
    "points", [[[0.5]], [[0.2, 0.7]], [[0.0], [1.0]], [[0, 0], [1, 1]], [[0.3, 0.3]] * 3]
)
def test_a_degenerate_design_gets_a_number_or_a_refusal(key, points):
    if CRITERIA[key].applies(*np.shape(points)):
        assert not math.isnan(dl.score(points, key))
    else:
        with pytest.raises(dl.DesignError, match="at least"):
            dl.score(points, key)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([[0, 0], [0.9, 1.2]], r"is 1\.2, .*ranges"),
        ([[0, 0], [-0.1, 1]], r"is -0\.1, .*ranges"),
        ([[0, 0], [0.5, math.nan]], "Run 2, factor 2"),
        ([[0, 0], [1]], "equal length"),
        ([0.1, 0.2], "shape"),
        ([], "shape"),
    ],
)
def test_bad_points_are_refused(key, points, words):
    with pytest.raises(dl.DesignError, match=words):
        dl.score(points, key)


def test_annealing_moves_it_the_right_way(key):
    first, *_, last = dl.search("anneal", n=10, p=3, criterion=key, iterations=200, seed=0)
    assert last.best > first.best if CRITERIA[key].maximise else last.best < first.best
    assert last.best == pytest.approx(dl.score(last.design, key), rel=1e-7)
    assert is_latin(last.design.points)


def test_the_most_factors_do_not_overflow(key):
    most = CRITERIA[key].max_factors
    corners = np.array([np.zeros(most), np.ones(most)])
    with contextlib.suppress(dl.DesignError):  # too costly
        assert not math.isnan(dl.score(corners, key))
        assert CRITERIA[key].family != "Discrepancy" or math.isfinite(dl.score(corners, key))
    with pytest.raises(dl.DesignError):
        dl.score(np.zeros((2, most + 1)), key)
