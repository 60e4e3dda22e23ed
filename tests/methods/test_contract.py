"""What every method promises. A new method inherits these tests from the registry."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import designlab as dl
from designlab.engine.pace import Pace
from designlab.maths.cells import is_latin
from designlab.options import Choice, Flag
from designlab.run.request import BUDGET_OPTIONS, make_request
from designlab.run.runner import Run

METHODS = dl.methods()
SEARCHES = [key for key, method in METHODS.items() if method.search]
every_method = pytest.mark.parametrize("key", METHODS)
every_search = pytest.mark.parametrize("key", SEARCHES)


def goal(key):
    search = METHODS[key].search
    return search.criterion or (search.only or ("phi_p",))[0]


def arguments(key, **changes):
    """A small request that the method can serve."""
    n, p = METHODS[key].example
    budget = {"criterion": goal(key), "iterations": 300} if METHODS[key].search else {}
    return {"n": n, "p": p, "seed": 0, **budget, **changes}


def make(key, **changes):
    return dl.generate(key, **arguments(key, **changes))


def rebuilt(design):
    recipe = json.loads(json.dumps(design.recipe, allow_nan=False))
    size = {name: recipe[name] for name in ("n", "p", "seed")}
    return dl.generate(recipe["method"], **size, **recipe["options"])


def same(first, second):
    return np.array_equal(first.points, second.points)


@every_method
def test_a_design_has_the_size_asked_for_and_lies_in_the_cube(key):
    design = make(key)
    assert design.points.shape == METHODS[key].example
    assert design.points.dtype == np.float64
    assert 0 <= design.points.min() <= design.points.max() <= 1
    assert np.array_equal(np.asarray(design), design.points)
    assert design.description
    assert is_latin(design.points) or not METHODS[key].latin
    with pytest.raises(ValueError, match="read-only"):
        design.points[0, 0] = 0.5


@every_method
def test_seed_zero_is_a_seed_and_the_global_generator_is_left_alone(key):
    before = np.random.get_state()
    assert same(make(key), make(key))
    assert make(key).recipe["seed"] == 0
    assert all(map(np.array_equal, before, np.random.get_state()))


def variations(method):
    """The defaults, and each switch or choice changed in turn."""
    yield {}
    for option in method.options:
        if isinstance(option, Flag):
            yield {option.name: not option.default}
        elif isinstance(option, Choice):
            yield from ({option.name: c} for c in option.choices if c != option.default)


@every_method
def test_a_recipe_is_json_that_rebuilds_the_design_and_the_seed_matters_as_declared(key):
    method = METHODS[key]
    for changes in variations(method):
        try:
            design = make(key, seed=None, **changes)
        except dl.DesignError:
            assert changes, "only a changed option may rule out the example size"
            continue
        assert same(rebuilt(design), design), design.recipe
        options = {o.name: o.default for o in method.options} | changes
        first = make(key, **changes)
        differs = any(not same(first, make(key, seed=seed, **changes)) for seed in (1, 2, 3))
        assert differs == method.random(options), changes


@every_method
@pytest.mark.parametrize(("n", "p"), [(1, 1), (1, 3), (2, 1), (2, 2), (3, 5), (5, 1)])
def test_a_tiny_size_gives_a_design_or_a_refusal(key, n, p):
    try:
        design = make(key, n=n, p=p)
    except dl.DesignError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert design.points.shape == (n, p)
        assert is_latin(design.points) or not METHODS[key].latin


@every_method
@pytest.mark.parametrize(
    ("name", "value"),
    [("n", 0), ("n", 2.5), ("n", "9"), ("n", True), ("p", 10**9), ("seed", -1), ("colour", 1)],
)
def test_bad_input_is_refused_by_name(key, name, value):
    with pytest.raises(dl.DesignError) as refusal:
        make(key, **{name: value})
    assert refusal.value.field == name


@every_method
def test_options_are_sound_and_their_names_never_clash(key):
    method = METHODS[key]
    assert method.title and method.summary.endswith(".") and method.reference
    names = [option.name for option in (*method.options, *BUDGET_OPTIONS)]
    names += ["method", "n", "p", "seed", "criterion", "executor", "view", "output", "help"]
    if method.search:
        names += {option.name for c in dl.criteria().values() for option in c.options}
    assert len(names) == len(set(names))
    for option in method.options:
        assert option.check(option.default) == option.default
        with pytest.raises(dl.DesignError):
            make(key, **{option.name: object()})


@every_search
def test_slicing_never_changes_the_result(key):
    keywords = arguments(key, iterations=1000)
    size = [keywords.pop(name) for name in ("n", "p", "seed")]
    request = make_request(key, *size, keywords)
    paces = Pace(seconds=60), Pace(frames=7), Pace(frames=143, threads=1)
    whole, *sliced = (Run(request, pace).finish() for pace in paces)
    for design in sliced:
        assert same(design, whole)
        assert design.history.tobytes() == whole.history.tobytes()


@every_search
@pytest.mark.parametrize("legs", [{}, {"restarts": 2, "rounds": 2}])
def test_any_step_can_be_rebuilt(key, legs):
    steps = list(dl.search(key, **arguments(key, **legs)))
    for step in [*steps[:: max(len(steps) // 6, 1)], steps[-1]]:
        assert same(rebuilt(step.design), step.design), step
    assert same(steps[-1].design, make(key, **legs))


@every_search
@pytest.mark.parametrize("criterion", ["maximin", "phi_p", "centered_l2", "max_correlation"])
def test_the_best_design_is_returned_with_its_true_score(key, criterion):
    only = METHODS[key].search.only
    if only and criterion not in only:
        with pytest.raises(dl.DesignError, match="anneal"):
            make(key, criterion=criterion)
        return
    steps = list(dl.search(key, **arguments(key, criterion=criterion)))
    sign = -1 if dl.criterion(criterion).maximise else 1
    best = sign * np.array([step.best for step in steps])
    assert (np.diff(best) <= 1e-8).all()
    assert best[-1] <= np.nanmin([sign * step.value for step in steps]) + 1e-8
    for step in steps[0], steps[len(steps) // 2], steps[-1]:
        assert step.best == pytest.approx(dl.score(step.design, criterion), rel=1e-7, abs=1e-10)
    history = steps[-1].design.history
    assert 0 < len(history) <= 1000
    assert (np.diff(history.iteration) > 0).all()
    assert math.isclose(history.best[-1], steps[-1].best, rel_tol=1e-7, abs_tol=1e-10)


@every_search
def test_an_executor_never_changes_the_result(key):
    with ThreadPoolExecutor(2) as pool:
        shared = make(key, restarts=3, executor=pool)
    alone = make(key, restarts=3)
    assert same(shared, alone)
    assert shared.recipe == alone.recipe


@pytest.mark.parametrize("key", [key for key in SEARCHES if not METHODS[key].search.only])
def test_a_users_function_is_minimised(key):
    def lean(x):
        return float(x[:, 0] @ x[:, -1])

    steps = list(dl.search(key, **arguments(key, criterion=lean)))
    assert steps[-1].best == pytest.approx(lean(steps[-1].design.points))
    assert steps[-1].best <= steps[0].best
