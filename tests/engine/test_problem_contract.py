"""What every method promises that declares that it takes constraints, or fills a region."""

import json

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

import designlab as dl
from designlab.engine.pace import Pace
from designlab.maths.cells import is_latin
from designlab.run.request import make_request, problem_of
from designlab.run.runner import Run

METHODS = dl.methods()
FILLERS = [key for key, method in METHODS.items() if method.fills_region]
SEARCHES = [key for key in FILLERS if METHODS[key].search]
SLICERS = [key for key in FILLERS if any(o.name == "slices" for o in METHODS[key].options)]
SOILS = {"depth": (0, 900), "load": (0, 1), "soil": ["clay", "sand", "rock"]}
SHALLOW_ROCK = 'soil != "rock" or depth < 300'


def budget(key):
    return {"iterations": 400 if key == "free_points" else 4000} if METHODS[key].search else {}


def test_every_search_declares_that_it_fills_a_region():
    assert {key for key, method in METHODS.items() if method.family == "Searches"} < {*FILLERS}


@pytest.mark.parametrize("key", METHODS)
def test_a_method_keeps_to_a_constraint_or_says_that_it_cannot(key):
    if not METHODS[key].takes_constraints:
        n, p = METHODS[key].example
        with pytest.raises(dl.DesignError, match="cannot honour constraints"):
            dl.generate(key, n=n, p=p, constraints="x1 <= 0.7")
        return
    call = {"factors": SOILS, "constraints": SHALLOW_ROCK, "seed": 1, **budget(key)}
    frame = dl.generate(key, n=28, **call).to_frame()
    assert len(frame) == 28 and frame.depth[frame.soil == "rock"].max() < 300
    if METHODS[key].fills_region:
        assert frame.soil.value_counts().to_dict() == {"clay": 12, "sand": 12, "rock": 4}
        assert 6 <= (frame.depth[frame.soil != "rock"] < 300).sum() <= 10


@pytest.mark.parametrize("key", FILLERS)
def test_no_part_of_a_cut_square_is_left_empty(key):
    design = dl.generate(key, n=40, p=2, constraints="x1 + x2 <= 1.2", seed=1, **budget(key))
    sums = design.points.sum(axis=1)
    assert sums.max() <= 1.2 and 7 <= (sums < 0.6).sum() <= 14  # 40 × 0.18 / 0.68
    assert not any("empty" in warning for warning in design.warnings)
    for x in design.points.T if METHODS[key].latin else ():
        area = np.where(x < 0.2, x, 0.68 - ((1.2 - x) ** 2 - 0.04) / 2)
        np.testing.assert_allclose(np.sort(area) / 0.68 * 40, np.arange(40) + 0.5, atol=0.51)


@pytest.mark.parametrize("key", [key for key in SEARCHES if key != "best_of_n"])
def test_a_search_spreads_each_category(key):
    def spacing(method, seed, **more):
        frame = dl.generate(method, n=30, factors=space, seed=seed, **more).to_frame()
        return min(pdist(runs[["a", "b"]]).min() for _, runs in frame.groupby("c"))

    space = {"a": (0, 1), "b": (0, 1), "c": ["x", "y", "z"]}
    found = spacing(key, 1, criterion="maximin", **budget(key))
    assert found > 0.2 and found > 1.5 * max(spacing("lhs", seed) for seed in range(10))


@pytest.mark.parametrize("key", FILLERS)
def test_old_runs_stay_and_new_ones_are_feasible(key):
    old = dl.generate("lhs", n=14, factors=SOILS, constraints=SHALLOW_ROCK, seed=1)
    frame = dl.extend(old, add=14, method=key, seed=2, **budget(key)).to_frame()
    assert frame.iloc[:14].equals(old.to_frame())
    assert frame.depth[frame.soil == "rock"].max() < 300
    assert frame.soil.value_counts().to_dict() == {"clay": 12, "sand": 12, "rock": 4}


@pytest.mark.parametrize("key", SEARCHES)
def test_a_search_keeps_new_runs_from_the_old(key):
    def separation(**how):
        return pdist(dl.extend(old, add=12, **how).points).min()

    old = dl.generate("anneal", n=12, p=2, seed=1)
    chance = np.median([separation(method="lhs", centered=True, seed=seed) for seed in range(9)])
    assert separation(method=key, criterion="maximin", seed=1, **budget(key)) > 1.5 * chance


@pytest.mark.parametrize("key", SLICERS)
def test_slices_are_latin_and_so_is_the_whole(key):
    design = dl.generate(key, n=24, p=2, slices=4, seed=1, **budget(key))
    assert design.slices.tolist() == np.repeat([1, 2, 3, 4], 6).tolist()
    assert is_latin(design.points)
    assert all(is_latin(design.points[design.slices == one]) for one in range(1, 5))


@pytest.mark.parametrize("key", FILLERS)
def test_a_mixture_keeps_its_total_and_a_process_factor_its_strata(key):
    p = 2 if key == "branch_and_bound" else 4  # it takes no more
    total = " + ".join(["x1", "x2", "x3"][:p]) + " == 1"
    design = dl.generate(key, n=16, p=p, constraints=total, seed=1, **budget(key))
    assert np.abs(design.points[:, :3].sum(axis=1) - 1).max() < 1e-9
    assert is_latin(design.points[:, 3:]) or not METHODS[key].latin


@pytest.mark.parametrize("key", FILLERS)
def test_a_conditional_factor_is_stratified_where_it_applies(key):
    blast = {"low": 0, "high": 1, "when": "soil == 'rock'", "otherwise": -1}
    space = {"depth": SOILS["depth"], "soil": SOILS["soil"], "blast": blast}
    frame = dl.generate(key, n=27, factors=space, seed=1, **budget(key)).to_frame()
    assert frame.soil.value_counts().tolist() == [9, 9, 9]
    assert set(frame.blast[frame.soil != "rock"]) == {-1}
    assert is_latin(frame[frame.soil == "rock"][["blast"]].to_numpy()) or not METHODS[key].latin


@pytest.mark.parametrize("key", METHODS)
def test_a_method_keeps_a_correlation_or_says_that_it_cannot(key):
    if not METHODS[key].takes_correlation:
        n, p = METHODS[key].example
        with pytest.raises(dl.DesignError, match="cannot keep a correlation"):
            dl.generate(key, n=n, p=p, correlation="x1, x2 = 0.6")
        return
    points = dl.generate(key, n=50, p=3, correlation="x1, x2 = 0.6", seed=1, **budget(key)).points
    assert np.abs(spearmanr(points).statistic - [[1, 0.6, 0], [0.6, 1, 0], [0, 0, 1]]).max() <= 0.01
    assert is_latin(points) or not METHODS[key].latin


@pytest.mark.parametrize("key", SEARCHES)
def test_the_best_value_is_true_under_a_constraint(key):
    call = {"constraints": "x1 + x2 <= 1.2", "criterion": "maximin", **budget(key)}
    steps = list(dl.search(key, n=15, p=2, seed=1, **call))
    for step in steps[0], steps[-1]:
        assert step.best == pytest.approx(pdist(step.design.points).min())


@pytest.mark.parametrize("key", SEARCHES)
def test_pacing_changes_nothing_and_the_recipe_rebuilds(key):
    problem = problem_of(SOILS, SHALLOW_ROCK, None)
    request = make_request(key, 14, None, 1, {"iterations": 300, "rounds": 2}, problem=problem)
    whole, paced = (Run(request, pace).finish() for pace in (Pace(60), Pace(frames=13, threads=1)))
    recipe = json.loads(json.dumps(whole.recipe))
    call = {name: recipe[name] for name in ("n", "seed", "factors", "constraints")}
    again = dl.generate(key, **call, **recipe["options"])
    assert whole.to_frame().equals(paced.to_frame()) and whole.to_frame().equals(again.to_frame())


@pytest.mark.parametrize("key", [key for key in SEARCHES if not METHODS[key].search.only])
def test_a_users_function_sees_only_feasible_designs_in_their_own_order(key):
    def lean(x):
        assert np.array_equal(x[:6], old.points) and (x[:, 1] <= x[:, 2]).all()
        return float(x[:, 0] @ x[:, 1])

    space = {"c": ["u", "v"], "a": (0, 1), "b": (0, 1)}
    old = dl.generate("lhs", n=6, factors=space, constraints="a <= b", seed=1)
    design = dl.extend(old, add=8, method=key, criterion=lean, iterations=100, seed=1)
    assert design.history.best[-1] == pytest.approx(lean(design.points))


@pytest.mark.parametrize("key", FILLERS)
def test_a_problem_with_nothing_to_swap_gets_every_combination(key):
    space = {"material": ["steel", "pvc"], "joint": ["weld", "glue"]}
    rule = 'material != "pvc" or joint != "weld"'
    frame = dl.generate(key, n=9, factors=space, constraints=rule, seed=1).to_frame()
    assert frame.value_counts()[lambda counts: counts > 0].tolist() == [3, 3, 3]


@pytest.mark.parametrize("key", ["auto", "best_of_n", "threshold_accepting"])
def test_a_costly_constraint_shortens_the_default_budget(key):
    def default(constraint):
        problem = problem_of(None, constraint, 60)
        return make_request(key, 100, None, 1, {}, problem=problem).iterations

    everything = " + ".join(f"x{k}" for k in range(1, 61))
    assert 10 <= default(f"{everything} <= 29") < default("x1 <= 0.9") / 2
