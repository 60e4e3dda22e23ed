"""Guided and validation runs."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import gmean, spearmanr

import designlab as dl
from designlab.experiments.functions import FUNCTIONS

BOTH = pytest.mark.parametrize("how", [{"guided_by": "y"}, {"role": "validation"}])


def wave(points):
    return np.sin(7 * points[:, 0]) * np.cos(5 * points[:, 1])


def studied(design, function=wave):
    return design.with_results({"y": function(design.points)})


@pytest.fixture(scope="module")
def study():
    return studied(dl.generate("lhs", n=30, p=2, seed=1))


def test_guided_runs_beat_unguided_ones_where_few_factors_matter():
    function, probes = FUNCTIONS["borehole"].evaluate, np.random.default_rng(0).random((2000, 8))

    def error(design):
        return np.std(
            dl.emulate(studied(design, function)).predict(probes)["mean"] - function(probes)
        )

    ratios = []
    for seed in range(3):
        first = studied(dl.generate("lhs", n=60, p=8, seed=seed), function)
        plain = dl.extend(first, add=40, seed=seed, iterations=20_000)
        ratios.append(error(dl.extend(first, add=40, guided_by="y", seed=seed)) / error(plain))
    assert gmean(ratios) < 0.85


@BOTH
def test_old_runs_stay_and_a_seed_repeats_the_new(study, how):
    shorter = study.drop(30)
    one, again = (dl.extend(shorter, add=5, seed=4, **how) for _ in range(2))
    assert (one.points == again.points).all() and (one.points[:29] == shorter.points).all()
    assert one.runs[29:].tolist() == [31, 32, 33, 34, 35] and set(one.batches[29:]) == {2}
    assert set(one.roles[29:]) == {how.get("role", "training")}
    assert how.items() <= one.recipe["changes"][-1].items()


def test_pending_runs_count_as_placed(study):
    first = dl.extend(study, add=6, guided_by="y", seed=1)
    second = dl.extend(first, add=6, guided_by="y", seed=2).points[36:]
    blind = dl.extend(study, add=6, guided_by="y", seed=2).points[30:]
    apart, repeated = (np.median(cdist(x, first.points[30:]).min(axis=1)) for x in (second, blind))
    assert apart > 2 * repeated


@pytest.mark.parametrize("p", [2, 6])
def test_guided_runs_keep_out_of_where_runs_failed(p):
    design = dl.generate("lhs", n=70, p=p, seed=1)
    cells = np.where(design.points[:, 0] > 0.75, "failed", wave(design.points).astype(str))
    new = dl.extend(design.with_results({"y": cells}), add=20, guided_by="y", seed=1).points[70:]
    assert (new[:, 0] > 0.78).sum() <= 1


@BOTH
def test_constraints_correlations_slices_and_tables_are_inherited(how):
    def added(design, count=12, **more):
        return dl.extend(studied(design), add=count, seed=1, **how, **more)

    cut = added(dl.generate("lhs", n=30, p=2, seed=1), constraints="x1 + x2 <= 0.8")
    assert cut.points[30:].sum(axis=1).max() <= 0.8 and cut.constraints == ("x1 + x2 <= 0.8",)
    tied = added(dl.generate("lhs", n=30, p=2, correlation="x1,x2=0.9", seed=1), 30)
    assert spearmanr(tied.points[30:]).pvalue < 0.01
    assert (
        np.bincount(added(dl.generate("lhs", n=30, p=2, slices=3, seed=1)).slices)[1:].tolist()
        == [14] * 3
    )
    table = np.random.default_rng(0).random((300, 2))
    rows = dl.extend(added(dl.select(table, 30, seed=1)), add=2)
    assert (rows.to_frame().to_numpy() == table[rows.runs - 1]).all() and rows.n == 44


@BOTH
def test_no_setting_is_run_twice(how):
    factors = {name: [1, 2, 3, 4, 5] for name in "ab"}
    design = studied(
        dl.generate("auto", n=15, factors=factors, seed=1), lambda x: np.floor(5 * x).sum(axis=1)
    )
    assert not dl.extend(design, add=10, **how).to_frame().duplicated().any()
    with pytest.raises(dl.DesignError, match="Only 10 settings"):
        dl.extend(design, add=11, **how)


def test_validation_runs_lie_in_gaps_at_every_distance_from_the_centre():
    design = dl.generate("lhs", n=60, p=4, seed=1)
    new = dl.extend(design, add=20, role="validation", seed=1).points[60:]
    anywhere = np.random.default_rng(0).random((20_000, 4))
    gaps, usual = (cdist(x, design.points).min(axis=1) for x in (new, anywhere))
    assert gaps.mean() > 1.3 * usual.mean()
    radii, all_radii = (np.sort(np.linalg.norm(x - 0.5, axis=1)) for x in (new, anywhere))
    assert (
        np.abs(np.searchsorted(all_radii, radii) / 20_000 - (np.arange(20) + 0.5) / 20).max() < 0.05
    )


def test_any_method_can_make_validation_runs(study):
    longer = dl.extend(study, add=4, role="validation", method="random", seed=1)
    assert (longer.points == dl.extend(study, add=4, method="random", seed=1).points).all()
    assert longer.roles[30:].tolist() == ["validation"] * 4


@pytest.mark.parametrize(
    "keywords, field",
    [
        ({"guided_by": "z"}, "guided_by"),
        ({"guided_by": "y", "role": "validation"}, "role"),
        ({"guided_by": "y", "criterion": "maximin"}, "criterion"),
        ({"guided_by": "y", "add": 5000}, "add"),
        ({"role": "test"}, "role"),
    ],
)
def test_bad_requests_are_refused(study, keywords, field):
    with pytest.raises(dl.DesignError) as refusal:
        dl.extend(study, **{"add": 3} | keywords)
    assert refusal.value.field == field
