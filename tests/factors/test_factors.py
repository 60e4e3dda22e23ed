import csv
import pickle
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import pdist

import designlab as dl
from designlab.factors import borehole
from designlab.factors.factor import Factor
from designlab.factors.space import as_space

UNIT = (np.arange(50) + 0.5) / 50


def factor(**cells):
    return Factor.from_row({"name": "a", **cells})


@pytest.mark.parametrize(
    ("cells", "reference"),
    [
        ({"low": -2, "high": 5}, stats.uniform(-2, 7)),
        ({"type": "loguniform", "low": 1e-3, "high": 10}, stats.loguniform(1e-3, 10)),
        ({"type": "normal", "mean": 3, "sd": 2}, stats.norm(3, 2)),
        ({"type": "normal", "mean": 3, "sd": 2, "low": 1}, stats.truncnorm(-1, np.inf, 3, 2)),
        ({"type": "normal", "mean": 0, "sd": 1, "low": 12, "high": 13}, stats.truncnorm(12, 13)),
        ({"type": "lognormal", "mu": 1, "sigma": 0.5}, stats.gibrat()),
        ({"type": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"type": "weibull_min", "params": "c=2 scale=5"}, stats.weibull_min(2, scale=5)),
        ({"type": "exponnorm", "params": "K=1.5"}, stats.exponnorm(1.5)),
    ],
)
def test_values_are_quantiles(cells, reference):
    expected = reference.ppf(UNIT)
    if cells.get("type") == "lognormal":
        expected = np.exp(1 + 0.5 * np.log(expected))
    one = factor(**cells)
    np.testing.assert_allclose(one.to_values(UNIT), expected, rtol=1e-7, atol=1e-8)
    np.testing.assert_allclose(one.to_unit(expected), UNIT, atol=1e-8)
    ends = one.to_values(np.array([0.0, 1.0]))
    assert np.isfinite(ends).all() and not one.outside(ends).any()
    assert Factor.from_row(one.row()) == one == pickle.loads(pickle.dumps(one))


def test_the_top_of_the_range_is_exact():
    one = factor(low=-0.1, high=0.3)
    assert one.to_values(np.array([0.0, 1.0])).tolist() == [-0.1, 0.3]
    assert one.to_unit(np.array([0.3])) == 1


def test_the_origin_of_a_sequence_is_shifted_by_half_a_cell():
    normal = {"type": "normal", "mean": 0, "sd": 1}
    design = dl.generate("sobol", n=4, factors={"a": normal, "b": normal})
    expected = [-1.150349, -0.318639, 0.318639, 1.150349]
    np.testing.assert_allclose(np.sort(design.to_frame()["a"]), expected, atol=1e-6)
    assert "half a cell" in design.warnings[0]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"type": "loguniform", "low": -1, "high": 10}, "low"),
        ({"low": 10, "high": 1}, "low"),
        ({"low": 0}, "high"),
        ({"low": "x", "high": 1}, "low"),
        ({"low": 0, "high": "inf"}, "high"),
        ({"low": 0, "high": 1, "sd": 2}, "sd"),
        ({"type": "normal", "mean": 0, "sd": 0}, "sd"),
        ({"type": "normal", "mean": 0, "sd": 1, "low": 90}, "low"),
        ({"type": "lognormal", "mu": 0, "sigma": 500}, "type"),
        ({"type": "triangular", "low": 0, "high": 1, "mode": 2}, "mode"),
        ({"type": "integer", "low": 0.5, "high": 3}, "low"),
        ({"levels": "a"}, "levels"),
        ({"levels": "a|b|a"}, "levels"),
        ({"type": "nromal"}, "type"),
        ({"type": "poisson"}, "params"),
        ({"type": "wishart"}, "type"),
        ({"type": "gamma"}, "params"),
        ({"type": "gamma", "params": "a=-1"}, "params"),
        ({"type": "gamma", "params": "a=__import__('os')"}, "params"),
        ({"low": 0.11, "high": 0.19, "decimals": 1}, "decimals"),
    ],
)
def test_an_impossible_factor_is_refused_by_name(cells, column):
    with pytest.raises(dl.DesignError, match="Factor 'a'") as refusal:
        factor(**cells)
    assert refusal.value.field == column


def test_sizes_and_names_must_agree():
    with pytest.raises(dl.DesignError, match="p is 3, but there are 1"):
        dl.generate("lhs", n=4, p=3, factors={"a": (0, 1)})
    with pytest.raises(dl.DesignError, match="Two factors are named 'a'"):
        as_space([{"name": "a", "low": 0, "high": 1}] * 2)


@pytest.mark.parametrize("method", ["lhs", "random", "sobol", "halton", "anneal", "auto", "ese"])
def test_levels_are_even_and_keep_their_labels(method):
    space = {
        "c": ["10", "20", "40"],
        "i": {"type": "integer", "low": 1, "high": 12},
        "t": ["NA", "None", "x", "y", "z"],
        "u": (0, 1),
    }
    frame = dl.generate(method, n=12, factors=space, seed=1).to_frame()
    assert Counter(frame["c"]) == {"10": 4, "20": 4, "40": 4}
    assert sorted(frame["i"]) == list(range(1, 13))
    assert sorted(Counter(frame["t"]).values()) == [2, 2, 2, 3, 3]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(1, 40),
    st.integers(2, 50),
    st.integers(1, 30),
    st.sampled_from(["lhs", "random", "halton"]),
)
def test_levels_stay_even_through_an_extension(n, levels, add, method):
    space = {"i": {"type": "integer", "low": 0, "high": levels - 1}, "u": (0, 1)}
    design = dl.generate(method, n=n, factors=space, seed=n)
    for each in (design, dl.extend(design, add=add, seed=1, iterations=50)):
        assert np.ptp(np.bincount(each.to_frame()["i"], minlength=levels)) <= 1


@pytest.mark.parametrize(
    ("method", "criterion", "least", "seed"),
    [("auto", "maximin", 0.27, 1), *(("ese", "maximin_2d", 0.171, seed) for seed in range(6))],
)
def test_each_category_fills_the_space(method, criterion, least, seed):
    # The best Latin hypercubes have a separation of 0.316 at 10 × 2, and of 0.170 at 30 × 2.
    # maximin places the categories in the search; maximin_2d has them given out afterwards.
    space = {"a": (0, 1), "b": (0, 1), "c": ["x", "y", "z"]}
    frame = dl.generate(method, n=30, factors=space, criterion=criterion, seed=seed).to_frame()
    for _, runs in frame.groupby("c"):
        assert pdist(runs[["a", "b"]]).min() > least
        np.testing.assert_allclose(runs[["a", "b"]].mean(), 0.5, atol=0.06)


def test_rounding_stays_within_bounds_and_warns():
    space = {"a": {"low": 0.04, "high": 0.36, "decimals": 1}}
    design = dl.generate("lhs", n=20, factors=space, seed=1)
    assert set(design.to_frame()["a"]) == {0.1, 0.2, 0.3}
    assert "strata of a" in design.warnings[0] and "17 of the runs duplicate" in design.warnings[1]


def test_a_recipe_rebuilds_a_design_with_factors():
    design = dl.generate("anneal", n=12, factors=borehole.ROWS, constraints=borehole.CONSTRAINT)
    r = design.recipe
    again = dl.generate(
        r["method"],
        n=r["n"],
        factors=r["factors"],
        constraints=r["constraints"],
        seed=r["seed"],
        **r["options"],
    )
    assert again.to_frame().equals(design.to_frame())


def test_the_example_file_is_the_apps_example():
    text = (Path(__file__).parents[2] / "assets/borehole_factors.csv").read_text("utf-8")
    assert as_space(csv.DictReader(text.splitlines())) == as_space(borehole.ROWS)
