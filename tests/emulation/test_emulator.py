"""The emulator as users meet it, on functions whose answers are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import designlab as dl
from designlab import limits
from designlab.emulation.sections import section
from designlab.experiments.functions import FUNCTIONS
from designlab.factors import formulation
from designlab.run.extension import broken_by


def studied(design, function):
    return design.with_results({"y": np.asarray(function(design.to_frame()), float)})


def plain(n, p, function, seed=1):
    return studied(dl.generate("lhs", n=n, p=p, seed=seed), function)


def test_ishigamis_indices_are_the_exact_ones():
    fit = dl.emulate(plain(200, 3, lambda x: FUNCTIONS["ishigami"].evaluate(x.to_numpy())))
    exact = [[0.3139, 0.5576], [0.4424, 0.4424], [0, 0.2437]]
    np.testing.assert_allclose(fit.sensitivity()[["first", "total"]], exact, atol=0.03)


def test_every_kind_of_factor_is_emulated():
    factors = {
        "u": [2, 5],
        "log": {"type": "loguniform", "low": 1e-6, "high": 1},
        "normal": {"type": "normal", "mean": 10, "sd": 2},
        "wild": stats.cauchy(),
        "count": stats.poisson(3),
        "mesh": [1, 10, 100, 1000],
        "P": 5,
        "cat": ["a", "b", "c"],
        "dose": {"low": 1, "high": 2, "when": "cat == 'a'", "otherwise": -999},
    }

    def function(x):
        smooth = x.u**2 / 8 + np.log10(x.log * x.mesh) / 2 + x.normal / 3 + np.arctan(x.wild) / 2
        return smooth + x["count"] / 2 + (x.cat == "b") * 2 + (x.cat == "a") * x.dose

    fit = dl.emulate(studied(dl.generate("lhs", n=90, factors=factors, seed=1), function))
    fresh = dl.generate("random", n=300, factors=factors, seed=2).to_frame()
    found = fit.predict(fresh.iloc[:, ::-1].drop(columns="P"))
    assert found.index.equals(fresh.index) and list(found) == ["mean", "sd"]
    assert np.std(found["mean"] - function(fresh)) < 0.05 * function(fresh).std()
    with pytest.warns(UserWarning, match="do not apply to cat and dose"):
        indices = fit.sensitivity()
    assert indices.index[indices.total.isna()].tolist() == ["cat", "dose"]
    effects = fit.main_effects().set_index(["factor", "value"])["mean"]
    assert effects["cat"].to_numpy() - effects["cat", "c"] == pytest.approx([1.5, 2, 0], abs=0.1)
    assert np.diff(effects["mesh"]) == pytest.approx([0.5] * 3, abs=0.05)
    assert effects["dose"].index.min() >= 1


def test_the_order_of_categories_does_not_matter():
    def predicted(labels):
        frame = pd.DataFrame({"x": np.linspace(0, 1, 24), "c": list("abcd") * 6})
        rows = [{"name": "x", "low": 0, "high": 1}, {"name": "c", "levels": list(labels)}]
        places = np.c_[frame.x, (frame.c.map(labels.index) + 0.5) / 4]
        shift = frame.c.map({"a": 0, "b": 3, "c": 0.2, "d": 1})
        study = dl.Design(places, factors=rows).with_results({"y": np.sin(4 * frame.x) + shift})
        return dl.emulate(study).predict({"x": [0.33] * 4, "c": list("abcd")})

    pd.testing.assert_frame_equal(predicted("abcd"), predicted("cadb"), atol=1e-5)


def test_indices_follow_the_factors_distributions():
    factors = {"a": {"type": "normal", "mean": 0, "sd": 2}, "b": [0, 6], "idle": [0, 1]}
    fit = dl.emulate(
        studied(dl.generate("lhs", n=30, factors=factors, seed=1), lambda x: 1e9 + x.a + x.b)
    )
    np.testing.assert_allclose(fit.sensitivity(), [[4 / 7] * 2, [3 / 7] * 2, [0, 0]], atol=0.01)
    curve = fit.main_effects().query("factor == 'a'")
    np.testing.assert_allclose(curve["mean"] - 1e9, curve["value"].astype(float) + 3, atol=0.05)


@pytest.mark.parametrize(
    "make",
    [
        lambda: dl.generate("lhs", n=24, p=2, constraints="x1 + x2 <= 1.2", seed=1),
        lambda: dl.generate("lhs", n=24, p=3, constraints="x1 + x2 + x3 == 1", seed=1),
        lambda: dl.generate("lhs", n=24, p=2, correlation={("x1", "x2"): 0.7}, seed=1),
        lambda: dl.Design(dl.generate("lhs", n=40, p=2, correlation="x1,x2=0.9", seed=1).points),
        lambda: dl.select(np.random.default_rng(0).random((200, 2)), 24, seed=1),
    ],
)
def test_indices_do_not_apply_to_dependent_factors(make):
    fit = dl.emulate(studied(make(), lambda x: x.x1 + x.x2**2))
    with pytest.raises(dl.DesignError, match="do not apply"):
        fit.sensitivity()
    assert fit.validation.q2 > 0.99 and np.isfinite(fit.main_effects()["mean"]).all()


def test_noise_is_measured_and_the_intervals_hold():
    rng = np.random.default_rng(0)

    def noisy(x):
        return np.sin(4 * x.x1) + x.x2 + rng.normal(0, 0.1, len(x))

    fit, fresh = dl.emulate(plain(150, 2, noisy)), dl.generate("random", n=2000, p=2, seed=3)
    found = fit.predict(fresh)
    assert fit.noise == pytest.approx(0.1, rel=0.2) and "noise" in fit.warnings[0]
    assert 0.9 < np.mean(abs(found["mean"] - noisy(fresh.to_frame())) < 1.96 * found["sd"]) < 0.99
    table, check = fit.validation.table, fit.validation
    misses = table["actual"] - table["mean"]
    assert check.rmse == pytest.approx(np.sqrt(np.mean(misses**2)))
    assert check.q2 == pytest.approx(1 - np.mean(misses**2) / np.var(table["actual"]))
    assert check.coverage == pytest.approx(np.mean(abs(misses) < 1.96 * table["sd"]))


@pytest.mark.parametrize("n, p", [(8, 2), (20, 8), (30, 20), (60, 3)])
@pytest.mark.parametrize("seed", range(2))
def test_pure_noise_is_called_so(n, p, seed):
    study = plain(n, p, lambda x: np.random.default_rng(seed).normal(size=n), seed)
    fit, y = dl.emulate(study), study.results["y"]
    assert fit.validation.verdict.startswith("No pattern") and fit.validation.q2 < 0.01
    found = fit.predict(study)
    assert np.allclose(found["mean"], y.mean()) and (found["sd"] >= y.std()).all()
    for ask in fit.sensitivity, fit.main_effects, lambda: dl.extend(study, add=2, guided_by="y"):
        with pytest.raises(dl.DesignError, match="No pattern"):
            ask()


@pytest.mark.parametrize("spread", [0, 0.01])
def test_duplicates_do_not_flatter(spread):
    once = plain(20, 3, lambda x: FUNCTIONS["ishigami"].evaluate(x.to_numpy()))
    y = np.tile(once.results["y"], 3) + np.random.default_rng(0).normal(0, spread, 60)
    fit = dl.emulate(dl.Design(np.tile(once.points, (3, 1))).with_results({"y": y}))
    assert fit.validation.rmse == pytest.approx(dl.emulate(once).validation.rmse, rel=0.2)
    assert ("40 duplicates" in " ".join(fit.warnings)) == (not spread)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_responses_scale_does_not_matter(scale):
    fit = dl.emulate(plain(20, 2, lambda x: scale * (x.x1 + x.x2**2)))
    assert fit.predict([0.5, 0.5])["mean"][0] / scale == pytest.approx(0.75, rel=1e-3)
    assert fit.validation.q2 > 0.999


def test_validation_runs_expose_a_hollow_design():
    def bump(x):
        return np.exp(-((x - 0.5) ** 2).sum(axis=1) / 0.18)

    design = dl.generate("anneal", n=100, p=10, criterion="maximin", iterations=200_000, seed=1)
    checked = dl.extend(design, add=20, role="validation", seed=1)
    blind, fit = (dl.emulate(studied(one, bump)) for one in (design, checked))
    probes = np.random.default_rng(0).random((4000, 10))
    error = np.sqrt(np.mean((fit.predict(probes)["mean"] - bump(probes)) ** 2))
    assert fit.predict(probes).equals(blind.predict(probes))
    assert blind.validation.rmse < error / 4 and fit.validation.rmse > error / 2
    assert fit.validation.table.index.tolist() == list(range(101, 121))
    assert fit.validation.verdict.startswith("Poor, by 20 validation runs")


def test_a_few_huge_results_never_get_a_confident_verdict():
    spoilt = plain(30, 3, lambda x: (x.x1 + x.x2).mask(x.index == 5, -9999))
    assert "-9999 in run 5" in dl.emulate(spoilt).validation.verdict
    for seed in range(2, 5):
        verdict = dl.emulate(plain(30, 3, lambda x: x.x2 / (x.x1 + 0.01), seed)).validation.verdict
        assert "logarithm" in verdict and not verdict.startswith(("Excellent", "Good"))


def test_what_cannot_be_emulated_gets_a_plain_answer():
    design, most = dl.generate("lhs", n=12, p=3, seed=1), limits.MAX_EMULATED_RUNS
    two = design.with_results({"lift": range(12), "drag": range(12)})
    for study, response, words in (
        (design, None, "no results yet"),
        (design.points, None, "takes a Design"),
        (two, None, "Name the response"),
        (two, "lfit", "Did you mean 'lift'"),
        (design.with_results({"run": [1, 2], "y": [1, 2]}), "y", "Too few results: 'y' has 2"),
        (design.with_results({"y": ["failed"] * 12}), "y", "Too few results: 'y' has 0"),
        (design.with_results({"y": [0] * 12}), "y", "is constant"),
        (dl.Design([[0.2], [0.7]] * 5).with_results({"y": range(10)}), "y", "2 different settings"),
        (plain(most + 1, 2, lambda x: x.x1), "y", "at most 2,000 runs"),
    ):
        with pytest.raises(dl.DesignError, match=words):
            dl.emulate(study, response)


def test_predict_names_what_is_wrong():
    design = dl.generate("lhs", n=12, factors={"x": [0, 10], "c": ["a", "b"]}, seed=1)
    fit = dl.emulate(studied(design, lambda x: x.x + (x.c == "a")))
    for given, words in (
        ({"x": 1}, "no column for c"),
        ({"x": 1, "c": "z"}, "Unknown level of c"),
        ({"x": [np.nan], "c": ["a"]}, "no finite value of x"),
        ({"x": "wide", "c": "a"}, "x must be a number"),
        ("runs.csv", "takes a DataFrame"),
    ):
        with pytest.raises(dl.DesignError, match=words):
            fit.predict(given)
    with pytest.warns(UserWarning, match="x are beyond"):
        assert fit.predict({"x": 11, "c": "a"})["mean"][0] == pytest.approx(12, abs=0.01)


def test_a_section_keeps_a_mixtures_total_and_marks_the_infeasible():
    design = dl.generate("lhs", n=24, p=3, constraints="x1 + x2 + x3 == 1", seed=1)
    fit = dl.emulate(studied(design, lambda x: x.x1 + 5 * x.x3))
    with pytest.warns(UserWarning, match="Some rows break"):
        fit.predict([0.5, 0.5, 0.5])
    mean, sd = section(fit, np.full(3, 0.3), {0: np.array([0.2, 0.7]), 1: np.array([0.3, 0.6])})
    assert mean[0] == pytest.approx(2.7, abs=0.01) and np.isnan([mean[1], sd[1]]).all()


@pytest.mark.parametrize("how", [{"guided_by": "y"}, {"role": "validation"}])
def test_next_runs_of_the_formulation_example_are_valid(how, tmp_path):
    rules = formulation.CONSTRAINT.splitlines()
    design = dl.generate("lhs", n=40, factors=list(formulation.ROWS), constraints=rules, seed=1)
    longer = dl.extend(
        studied(design, lambda x: x.select_dtypes("number").iloc[:, :2].prod(axis=1)),
        add=8,
        seed=1,
        **how,
    )
    longer.save(tmp_path / "study.json")
    assert dl.load(tmp_path / "study.json").to_frame().equals(longer.to_frame())
    assert not broken_by(longer, rules)
