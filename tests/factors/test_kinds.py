"""Levels, steps, constants, weights, further distributions and conditions."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

import designlab as dl
from designlab.factors import formulation
from designlab.factors.space import as_space

ROOT = Path(__file__).parents[2]
CATALYST = {"catalyst": ["Pd", "Pt", "Ni"], "x": (0, 1)}


def frame(factors, n=36, method="lhs", **more):
    return dl.generate(method, n=n, factors=factors, seed=1, **more).to_frame()


def counts(column):
    return column.value_counts().to_dict()


def only(when, **more):
    return {"low": 1, "high": 2, "when": when, "otherwise": 0} | more


def strata(values, low=1, high=2):
    return sorted(((values - low) / (high - low) * len(values)).astype(int))


@pytest.mark.parametrize("method", ["lhs", "auto", "good_lattice"])
def test_discrete_levels_are_balanced_numbers(method):
    runs = frame({"T": [80, 20, 40], "c": [0.5, 1.5, 2.25], "x": (0, 1)}, method=method)
    assert counts(runs["T"]) == {20: 12, 40: 12, 80: 12} and runs["T"].dtype.kind == "i"
    assert counts(runs.c) == {0.5: 12, 1.5: 12, 2.25: 12} and runs.c.dtype.kind == "f"


def test_two_numbers_stay_a_range_and_untyped_levels_stay_labels():
    space = as_space({"a": [20, 40], "b": {"levels": "1|2|3"}})
    assert [factor.type for factor in space] == ["uniform", "categorical"]


def test_a_constraint_reads_a_discrete_factors_numbers():
    runs = frame({"T": [20, 40, 80], "x": (0, 100)}, constraints="x <= T")
    assert (runs.x <= runs["T"]).all() and runs.x.max() > 70


@pytest.mark.parametrize("seed", range(20))
def test_steps_occur_equally_often_and_print_cleanly(seed, tmp_path):
    rng = np.random.default_rng(seed)
    low, step = (Decimal(int(k)).scaleb(-int(rng.integers(4))) for k in rng.integers([-50, 1], 50))
    grid = [low + k * step for k in range(rng.integers(2, 12))]
    factor = {"low": float(low), "high": float(grid[-1]), "step": float(step)}
    dl.generate("lhs", n=3 * len(grid), factors={"r": factor}, seed=seed).save(tmp_path / "r.csv")
    printed = [line.split(",")[1] for line in (tmp_path / "r.csv").read_text().split()[1:]]
    assert sorted(map(Decimal, printed)) == sorted(3 * grid)


@pytest.mark.parametrize("constant", [5, {"low": 5, "high": 5}, {"type": "constant", "value": 5}])
def test_a_constant_changes_neither_the_runs_nor_a_score(constant):
    plain = dl.generate("anneal", n=12, factors={"a": (0, 1), "b": (0, 1)}, seed=1)
    design = dl.generate("anneal", n=12, factors={"a": (0, 1), "P": constant, "b": (0, 1)}, seed=1)
    assert design.to_frame().drop(columns="P").equals(plain.to_frame())
    assert design.to_frame().P.tolist() == [5] * 12 and design.names == ["a", "P", "b"]
    assert dl.report(design) == dl.report(plain)
    assert dl.extend(design, add=3, seed=1).to_frame().P.tolist() == [5] * 15


def test_a_constraint_can_name_a_constant():
    runs = frame({"a": (0, 10), "most": 4}, constraints="a <= most")
    assert 3.8 < runs.a.max() <= 4


@pytest.mark.parametrize("seed", range(20))
def test_weighted_levels_are_within_a_run_of_their_shares(seed):
    rng = np.random.default_rng(seed)
    weights, n = rng.integers(1, 9, 4), int(rng.integers(5, 60))
    factors = {"c": {"levels": list("abcd"), "weights": weights}, "x": (0, 1)}
    design = dl.generate("lhs", n=n, factors=factors, seed=seed)
    for one in design, dl.extend(design, add=n, method="lhs", seed=seed):
        found = one.to_frame().c.value_counts().reindex(list("abcd"), fill_value=0)
        assert np.abs(found - one.n * weights / weights.sum()).max() < 1


def test_weights_follow_their_levels_into_order_and_size_the_slices():
    levels = {"type": "discrete", "levels": [80, 20], "weights": [1, 3]}
    assert counts(frame({"T": levels})["T"]) == {20: 27, 80: 9}
    factors = {"c": {"levels": ["a", "b", "c"], "weights": [2, 1, 1]}, "x": (1, 2)}
    for label, own in frame(factors, slices="c").groupby("c"):
        assert strata(own.x) == list(range(18 if label == "a" else 9))


DATA = np.random.default_rng(0).lognormal(size=200)


@pytest.mark.parametrize(
    ("factor", "quantile"),
    [
        ({"type": "pert", "low": 1, "mode": 2, "high": 6}, stats.beta(1.8, 4.2, 1, 5).ppf),
        ({"type": "empirical", "data": DATA}, lambda u: np.quantile(DATA, u)),
        ({"data": "3|1|2|2"}, lambda u: np.quantile([1, 2, 2, 3], u)),
        *((one, one.ppf) for one in (stats.gamma(2, scale=3), stats.norm(1, 2), stats.poisson(3))),
        *((one, one.ppf) for one in (stats.binom(9, 0.3, loc=2), stats.skellam(2, 3))),
        *((one, one.ppf) for one in (stats.uniform(), stats.uniform(2, 3), stats.loguniform(1, 9))),
        *((one, one.ppf) for one in (stats.loguniform(1, 9, scale=2), stats.loguniform(1, 9, 2))),
        ({"type": "poisson", "params": "mu=3"}, stats.poisson(3).ppf),
    ],
)
def test_values_are_the_distributions_quantiles(factor, quantile):
    values = frame({"a": factor}, n=101, centered=True).a
    np.testing.assert_allclose(np.sort(values), quantile((np.arange(101) + 0.5) / 101), rtol=1e-9)


def test_many_measurements_and_unnamed_distributions_keep_their_shape():
    data, shares = np.random.default_rng(0).normal(size=50_000), (np.arange(100) + 0.5) / 100
    histogram = stats.rv_histogram(([1, 3], [0, 1, 2]))
    runs = frame({"a": {"data": data}, "b": histogram}, n=100, centered=True)
    np.testing.assert_allclose(np.sort(runs.a), np.quantile(data, shares), atol=1e-3)
    np.testing.assert_allclose(np.sort(runs.b), histogram.ppf(shares), atol=1e-3)
    dice = stats.rv_discrete(values=([1, 2, 5], [0.5, 0.25, 0.25]))
    assert counts(frame({"d": dice}).d) == {1: 18, 2: 9, 5: 9}


@pytest.mark.parametrize("criterion", dl.criteria())
def test_every_criterion_takes_every_kind_of_factor(criterion):
    factors = CATALYST | {"T": [1, 2, 4], "P": 5, "w": only("catalyst == 'Pd'")}
    runs = frame(factors, n=9, method="anneal", criterion=criterion, iterations=20)
    assert strata(runs.w[runs.catalyst == "Pd"]) == [0, 1, 2] and set(
        counts(runs["T"]).values()
    ) == {3}


def test_conditions_may_follow_one_another():
    ligand = {"levels": ["u", "v"], "when": "catalyst == 'Pd'", "otherwise": "none"}
    runs = frame({"w": only("ligand == 'u'"), "ligand": ligand} | CATALYST, method="auto")
    assert counts(runs.ligand) == {"none": 24, "u": 6, "v": 6}
    assert ((runs.ligand == "none") == (runs.catalyst != "Pd")).all()
    assert strata(runs.w[runs.ligand == "u"]) == list(range(6))
    assert not runs.w[runs.ligand != "u"].any()


@pytest.mark.parametrize("others", [["x"], ["x", "y"]])
def test_the_runs_of_a_conditional_factor_spread_nearly_as_they_would_alone(others):
    factors = CATALYST | dict.fromkeys(others, (0, 1)) | {"w": only("catalyst == 'Pd'")}
    own = frame(factors, method="auto").query("catalyst == 'Pd'")[[*others, "w"]]
    assert pdist(own).min() > 0.75 * pdist(dl.generate("auto", n=12, p=own.shape[1], seed=1)).min()


def test_a_condition_may_read_a_continuous_factor():
    runs = frame(CATALYST | {"w": only("x > 0.75")}, method="anneal")
    assert strata(runs.x, 0, 1) == list(range(36)) and not runs.w[runs.x <= 0.75].any()
    assert strata(runs.w[runs.x > 0.75]) == list(range(9))


def test_a_constraint_on_a_conditional_factor_leaves_its_controller_balanced():
    runs = frame(CATALYST | {"w": only("catalyst == 'Pd'")}, constraints="w + x <= 2.2")
    assert set(counts(runs.catalyst).values()) == {12} and (runs.w + runs.x <= 2.2).all()


def test_added_runs_stratify_a_conditional_factor_with_the_old():
    old = dl.generate("lhs", n=18, factors=CATALYST | {"w": only("catalyst == 'Pd'")}, seed=1)
    runs = dl.extend(old, add=18, seed=1).to_frame()
    assert strata(runs.w[runs.catalyst == "Pd"]) == list(range(12))


def test_a_condition_that_is_misplaced_or_never_holds_is_named():
    factors, rule = CATALYST | {"w": (0, 2)}, "catalyst == 'Pd' or w <= 0"
    assert (
        "when and otherwise"
        in dl.generate("lhs", n=9, factors=factors, constraints=rule).warnings[0]
    )
    never = dl.generate("lhs", n=9, factors=CATALYST | {"w": only("x > 2")})
    assert never.warnings == ("w applies to no run: none has 'x > 2'.",)


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ({"a": only("b > 1"), "b": only("c > 1"), "c": only("a > 1")}, "circular: . depends on"),
        ({"a": only("a > 1")}, "circular: a depends on a"),
        (CATALYST | {"w": only("catalyst == 'pd'")}, "Did you mean 'Pd'"),
        (CATALYST | {"w": only("x > 0", otherwise=None)}, "when needs otherwise"),
        ({"a": {"low": 0, "high": 1, "otherwise": 0}}, "otherwise needs when"),
        ({"a": {"low": 0, "high": 1, "step": 0.3}}, "Make high 0.9 or 1.2"),
        ({"a": {"low": 0, "high": 1, "step": 0.25, "decimals": 1}}, "off the steps"),
        ({"a": {"levels": "u|v", "weights": [1]}}, "each of the 2 levels, not 1"),
        ({"a": {"levels": "u|v", "weights": [1, 0]}}, "above 0"),
        ({"a": {"type": "discrete", "levels": "1|x"}}, "'x'"),
        ({"a": [1, 2, 2]}, "twice"),
        ({"a": {"data": [1, np.inf]}}, "finite"),
        ({"a": {"type": "pert", "low": 0, "mode": 2, "high": 1}}, "mode"),
        ({"a": stats.poisson}, "needs mu"),
        ({"a": 1, "b": 2}, "Every factor is a constant"),
    ],
)
def test_a_wrong_factor_is_refused_with_its_cause(factors, words):
    with pytest.raises(dl.DesignError, match=words):
        frame(factors)


def test_the_formulation_example_is_the_same_in_its_file_and_the_app():
    assert dl.read_factors(ROOT / "assets/formulation_factors.csv") == as_space(formulation.ROWS)
