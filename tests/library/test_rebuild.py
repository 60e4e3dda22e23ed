"""A recipe gives its design again, whatever went into it."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import designlab as dl

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FACTORS = {"T": (300, 400), "P": (1, 5), "k": (0, 1), "gas": ["Ar", "He"], "g": 9.81}
QUICK = {"n": 12, "iterations": 300}
CALLS = {
    "constraints": ("auto", {"factors": FACTORS, "constraints": "T * P <= 1200", **QUICK}),
    "mixture": ("anneal", {"p": 3, "constraints": "x1 + x2 + x3 == 1", **QUICK}),
    "correlation": ("lhs", {"n": 30, "factors": FACTORS, "correlation": {("T", "P"): 0.7}}),
    "slices": ("anneal", {"factors": FACTORS, "slices": "gas", **QUICK}),
    "weight": ("anneal", {"p": 2, "weight": "exp(-3*x1)", **QUICK}),
    "sequence": ("sobol", {"n": 16, "p": 2, "scramble": True, "constraints": "x1 < x2"}),
    "options": ("anneal", {"p": 2, "criterion": dl.criterion("phi_p", norm=np.inf), **QUICK}),
    "start": ("anneal", {"p": 2, "start": dl.generate("halton", n=12, p=2), **QUICK}),
    "seconds": ("anneal", {"n": 12, "p": 2, "seconds": 0.02, "restarts": 2}),
}


def assert_same(rebuilt, design):
    assert rebuilt is not design and rebuilt.recipe == design.recipe
    assert_frame_equal(rebuilt.to_frame(results=True), design.to_frame(results=True))
    for name in ("batches", "slices", "roles", "status"):
        assert (getattr(rebuilt, name) == getattr(design, name)).all()
    for name in ("factors", "constraints", "correlation", "weight"):
        assert getattr(rebuilt, name) == getattr(design, name)


def simulated(design, runs=slice(None)):
    return design.with_results(np.sin(5 * design.to_frame().x1).iloc[runs].rename("y"))


@pytest.mark.parametrize(("method", "call"), CALLS.values(), ids=CALLS)
def test_from_the_design_its_bare_recipe_and_its_files(method, call, tmp_path):
    first = dl.generate(method, **call)
    budget = {} if method == "sobol" else {"iterations": 200}
    design = dl.extend(first.drop([2, 5]), add=4, **budget).drop(first.n + 1)
    assert_same(dl.rebuild(design), design)
    assert_same(dl.rebuild(json.loads(json.dumps(design.recipe))), design)
    for name in ("study.json", "study.xlsx"):
        design.save(tmp_path / name)
        assert_same(dl.rebuild(dl.load(tmp_path / name)), design)


def test_every_rebuilt_run_is_feasible():
    design = dl.generate("anneal", n=20, factors=FACTORS, constraints="T * P <= 900", iterations=99)
    frame = dl.rebuild(design.recipe).to_frame()
    assert len(frame) == 20 and (frame["T"] * frame.P <= 900).all()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(["drop", "lhs", "cut", "weight", "flat", "check"]), max_size=4))
def test_any_history(steps):
    design = dl.generate("lhs", n=10, p=2, seed=0)
    for seed, step in enumerate(steps):
        how = {
            "cut": {"constraints": f"x1 + x2 <= 1.{seed}"},
            "weight": {"weight": "1 + 3*x1"},
            "flat": {"weight": "1", "constraints": []},
            "check": {"role": "validation"},
        }.get(step, {})
        if step == "drop":
            design = design.drop(design.runs[-2])
        else:
            design = dl.extend(design, add=3, method="lhs", seed=seed, **how)
    assert_same(dl.rebuild(design), design)


def test_a_stopped_search():
    steps = dl.search("anneal", n=20, p=3, iterations=100_000, seed=1)
    design = next(step for step in steps if step.iteration).design
    assert_same(dl.rebuild(design), design)


def test_guided_runs_use_only_the_results_that_they_had(tmp_path):
    early = simulated(dl.generate("lhs", n=20, p=2, seed=1), slice(14))
    guided = simulated(dl.extend(early, add=4, guided_by="y"))
    design = dl.extend(dl.extend(guided, add=3, guided_by="y"), add=5, role="validation")
    assert_same(dl.rebuild(design), design)
    for name in ("study.json", "study.xlsx"):
        design.save(tmp_path / name)
        assert_same(dl.rebuild(dl.load(tmp_path / name)), design)
    with pytest.raises(dl.DesignError, match="results of run 3, which were dropped"):
        dl.rebuild(design.drop(3))
    with pytest.raises(dl.DesignError, match="Give the Design itself"):
        dl.rebuild(design.recipe)


def test_chosen_rows():
    table = pd.DataFrame(np.random.default_rng(0).random((50, 2)), np.arange(50) * 3, ["a", "b"])
    first = dl.select(table, 8, criterion="maximin", constraints="a < 0.9")
    design = dl.extend(first.drop(first.runs[-1]), add=3, criterion="energy_distance")
    assert_same(dl.rebuild(design), design)
    with pytest.raises(dl.DesignError, match="table, which is not at hand"):
        dl.rebuild(design.recipe)


@pytest.mark.parametrize("seed", range(4))
def test_runs_that_were_added_to_a_workbook(seed, tmp_path):
    design = dl.generate("lhs", n=10, factors=FACTORS, seed=seed)
    for _ in range(2):
        design.save(path := tmp_path / "study.xlsx")
        design = dl.extend(dl.load(path), add=3, iterations=200, seed=seed)
    assert_same(dl.rebuild(design), design)


def test_factors_that_were_given_on_loading(tmp_path):
    dl.generate("lhs", n=6, p=2).save(tmp_path / "study.json")
    design = dl.load(tmp_path / "study.json", factors={"a": (0, 1), "b": (0, 1)})
    assert_same(dl.rebuild(design), design)


def test_other_runs_get_a_warning_and_no_results():
    design = simulated(dl.generate("lhs", n=6, p=2, seed=1))
    other = replace(design, recipe={**design.recipe, "seed": 2, "version": "0.0.1"})
    with pytest.warns(UserWarning, match=r"differs in runs 1, 2.*made by designlab 0\.0\.1"):
        assert dl.rebuild(other).results.y.isna().all()


def test_a_recipe_of_the_first_release():
    stored = dl.load(Path(__file__).parents[1] / "io/study_version_1.json")
    frame = dl.rebuild(stored.recipe).to_frame()
    assert frame.index.tolist() == stored.runs.tolist() and (frame.Hu - frame.Hl >= 250).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: dl.Design([[0.5]]), "no recipe"),
        (lambda: dl.extend([[0.1], [0.7]], add=1, method="lhs"), "no recipe"),
        (lambda: "study.json", "takes a Design or its recipe"),
        (lambda: {"method": "lhs", "n": 3, "p": 2}, "no seed"),
        (lambda: {"method": "lhs", "changes": 3}, "changes"),
        (lambda: dl.generate("best_of_n", n=4, p=2, criterion=np.std, iterations=3), "function"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(dl.DesignError, match=message):
        dl.rebuild(make())
