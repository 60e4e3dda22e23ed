"""Declared correlations, against SciPy's Spearman correlation and Gaussian copula."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

import designlab as dl
from designlab.maths.cells import is_latin
from designlab.maths.correlation import nearest_possible

RISKS = {
    "cost": {"type": "pert", "low": 1, "mode": 2, "high": 6},
    "flow": stats.expon(),
    "z": (0, 1),
}
PAIR = {("cost", "flow"): 0.71}
MATRIX = np.array([[1, 0.71, 0], [0.71, 1, 0], [0, 0, 1]])


def made(correlation=PAIR, n=60, method="lhs", factors=RISKS, **more):
    return dl.generate(method, n=n, factors=factors, correlation=correlation, seed=1, **more)


def miss(values, target=MATRIX):
    return np.abs(stats.spearmanr(values).statistic - target).max()


@pytest.mark.parametrize("seed", range(16))
def test_from_50_runs_every_pair_is_within_a_hundredth(seed):
    rng = np.random.default_rng(seed)
    p, n = int(rng.integers(3, 9)), 50 if seed % 2 else int(rng.integers(50, 400))
    target = np.corrcoef(rng.normal(size=(p, p + 3)))
    method = {"method": "anneal", "iterations": 5000} if seed % 4 < 2 else {"method": "lhs"}
    design = dl.generate(**method, n=n, p=p, correlation=target, seed=seed)
    assert miss(design.points, target) <= 0.01 and is_latin(design.points) and not design.warnings


@pytest.mark.parametrize("method", ["lhs", "auto"])
@pytest.mark.parametrize("rho", [0.7, -0.4])
def test_the_joint_shape_is_the_gaussian_copula(method, rho):
    """Normal scores' residuals are normal with one variance, and the corners hold their shares."""
    x = dl.generate(method, n=400, p=2, correlation={("x1", "x2"): rho}, seed=1).points
    r, (a, b) = 2 * np.sin(np.pi * rho / 6), stats.norm.ppf(x).T
    residuals = (b - r * a) / np.sqrt(1 - r**2)
    assert stats.kstest(residuals, "norm").pvalue > 0.05
    assert abs(stats.spearmanr(np.abs(a), np.abs(residuals)).statistic) < 0.12
    copula = stats.multivariate_normal(cov=[[1, r], [r, 1]])
    for corner in (0.1, 0.1), (0.2, 0.8), (0.5, 0.5), (0.9, 0.9):
        assert abs((x < corner).all(axis=1).mean() - copula.cdf(stats.norm.ppf(corner))) < 0.02


def test_auto_spreads_correlated_runs():
    plain = max(pdist(made(centered=True, n=n).points).min() for n in range(60, 65))
    design = made(method="auto")
    assert pdist(design.points).min() > 1.8 * plain and miss(design.to_frame()) <= 0.01


@pytest.mark.parametrize("method", [None, "lhs", "random"])
def test_added_runs_have_the_correlation_too(method):
    old = made(n=500)
    larger = dl.extend(old, add=100, method=method, seed=2)
    runs = larger.to_frame()
    assert runs.iloc[:500].equals(old.to_frame()) and larger.correlation == PAIR
    assert miss(runs) <= 0.01 and miss(runs.iloc[500:]) <= 0.05


def test_a_correlated_sequence_is_not_continued_as_a_plain_one():
    assert miss(dl.extend(made(n=64, method="sobol"), add=64, seed=1).to_frame()) <= 0.01


def test_an_undeclared_correlation_is_pointed_out_and_can_be_declared(tmp_path):
    made(n=200).save(tmp_path / "runs.csv")
    theirs = dl.load(tmp_path / "runs.csv", factors=RISKS)
    words = "cost and flow have a rank correlation of +0.71, and none is declared"
    assert words in theirs.warnings[0]
    assert words in dl.extend(theirs, add=50, method="lhs").warnings[-1]
    kept = dl.extend(theirs, add=50, method="lhs", correlation=PAIR, seed=1)
    assert miss(kept.to_frame()) <= 0.01 and "declared" not in "".join(kept.warnings)


@pytest.mark.parametrize("n", [10, 25, 100])
def test_chance_is_not_taken_for_a_correlation(n, tmp_path):
    for seed in range(10):
        dl.generate("random", n=n, p=8, seed=seed).save(tmp_path / "runs.csv")
        assert not dl.load(tmp_path / "runs.csv").warnings


@pytest.mark.parametrize(
    "given",
    [
        {("flow", "cost"): 0.71},
        [("cost", "flow", 0.71)],
        "cost, flow = 0.71",
        MATRIX,
        MATRIX.tolist(),
        pd.DataFrame(MATRIX[:2, :2], ["flow", "cost"], ["flow", "cost"]),
        pd.DataFrame(MATRIX, columns=list(RISKS)),
    ],
)
def test_every_form_gives_the_same_design(given):
    design = made(given, factors=RISKS | {"k": ["u", "v"]})
    assert design.correlation == PAIR
    assert np.array_equal(design, made(factors=RISKS | {"k": ["u", "v"]}))


def test_correlation_stands_beside_slices_conditions_and_mixtures():
    others = {"k": ["u", "v"], "w": {"low": 0, "high": 1, "when": "k == 'u'", "otherwise": 0}}
    factors = RISKS | others | {"P": 5} | dict.fromkeys("ABC", (0, 1))
    design = made(method="auto", factors=factors, constraints="A + B + C == 1", slices="k")
    runs = design.to_frame()
    assert miss(runs[list(RISKS)]) <= 0.01 and np.allclose(runs.eval("A + B + C"), 1, 0, 1e-9)
    assert all(is_latin(design.points[design.slices == one, :3]) for one in (1, 2))
    assert is_latin(runs.w[runs.k == "u"].to_numpy()[:, None]) and not design.warnings


def test_a_miss_is_never_silent():
    design = made(
        factors=RISKS | {"z": {"low": 0, "high": 1, "decimals": 0}}, correlation="cost z .95"
    )
    found = stats.spearmanr(design.to_frame()[["cost", "z"]]).statistic
    assert f"rank correlation of {found:.3f}, not 0.95, because of runs with" in design.warnings[-1]


def test_an_impossible_matrix_names_its_factors_and_the_nearest_that_works():
    factors = RISKS | {"u": (0, 1), "v": (0, 1)}
    wanted = {("cost", "flow"): 0.9, ("cost", "z"): 0.9, ("flow", "z"): -0.9, ("u", "v"): 0.3}
    with pytest.raises(dl.DesignError, match=r"among cost, flow and z. .*flow, z = -0.5") as error:
        made(wanted, factors=factors)
    nearest = error.value.fixes[0]["correlation"]
    assert list(nearest.values()) == [0.5, 0.5, -0.5, 0.3]
    assert made(nearest, factors=factors).correlation == nearest
    pasted = str(error.value).partition("values are ")[2]
    assert list(made(pasted).correlation.values()) == [0.5, 0.5, -0.5]


def test_the_nearest_matrix_is_that_of_highams_example():
    near = nearest_possible(np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]]))
    assert near[0].round(4).tolist() == [1, 0.7607, 0.1573]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ({"correlation": {("cost", "flo"): 0.2}}, "Did you mean 'flow'"),
        ({"correlation": {("cost", "flow"): 1.2}}, "from -1 to 1"),
        ({"correlation": {("cost", "flow"): np.nan}}, "finite"),
        ({"correlation": [[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]]}, "both 0.2 and 0.3"),
        ({"correlation": "cost,flow=70%"}, "Write a correlation as in"),
        ({"correlation": np.eye(2)}, "3 × 3 matrix, not 2 × 2"),
        ({"correlation": 2 * np.eye(3)}, "with itself is 1"),
        ({"factors": RISKS | {"flow": [1, 2, 4]}}, "flow is discrete"),
        ({"constraints": "cost + z <= 3"}, "cost cannot be both correlated and under"),
    ],
)
def test_a_wrong_correlation_is_refused_with_its_cause(call, words):
    with pytest.raises(dl.DesignError, match=words):
        made(**call)
