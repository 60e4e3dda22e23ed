"""Constrained designs fill their region, with every combination of levels that it allows."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import designlab as dl
from benchmarks.regions import ENERGY, HOLE, REGIONS, SEPARATION, ratios
from designlab.maths.apportionment import apportion

PIPES = {"material": ["steel", "pvc"], "joint": ["weld", "glue"], "length": (0, 1)}
NO_WELDED_PVC = 'not (material == "pvc" and joint == "weld")'
THREE = {"type": "integer", "low": 1, "high": 3}


def counts(design, *names):
    return Counter(design.to_frame()[list(names)].itertuples(index=False, name=None))


@pytest.mark.parametrize(("text", "n", "p"), REGIONS[:5])
def test_auto_beats_sieved_sobol_points(text, n, p):
    def make(seed):
        return dl.generate("auto", n=n, p=p, constraints=text, seed=seed).points

    hole, energy, separation = ratios(text, n, p, make, seeds=5)
    assert hole <= HOLE and energy <= ENERGY and separation >= SEPARATION


def test_a_discrepancy_is_from_the_region_and_not_the_cube():
    def make(seed):
        call = {"constraints": text, "criterion": "centered_l2", "iterations": 20_000}
        return dl.generate("anneal", n=n, p=p, seed=seed, **call).points

    text, n, p = REGIONS[0]
    hole, energy, _ = ratios(text, n, p, make, seeds=5)
    assert hole <= HOLE and energy <= ENERGY


@pytest.mark.parametrize("method", ["auto", "lhs"])
def test_latin_warns_only_when_it_leaves_a_part_empty(method):
    def warnings(text):
        return " ".join(
            dl.generate(method, n=40, p=2, constraints=text, latin=True, seed=1).warnings
        )

    assert "leaves part of the region empty" in warnings("x1 + x2 <= 1.2")
    assert not warnings(REGIONS[1][0])
    pipes = dl.generate(method, n=12, factors=PIPES, constraints=NO_WELDED_PVC, latin=True, seed=1)
    assert "only 2 of its 3 combinations" in pipes.warnings[0]


def test_a_criterion_that_empties_part_of_the_region_is_named():
    call = {"constraints": "x1 + x2 <= 1.2", "iterations": 5000, "seed": 1}
    design = dl.generate("anneal", n=100, p=2, criterion=lambda x: x[:, 0] @ x[:, 1], **call)
    assert "The search crowds the runs in x1 and x2" in design.warnings[0]


@pytest.mark.parametrize("method", ["auto", "lhs"])
@pytest.mark.parametrize("n", [3, 4, 12])
def test_every_allowed_combination_occurs(method, n):
    design = dl.generate(method, n=n, factors=PIPES, constraints=NO_WELDED_PVC, seed=n)
    found = counts(design, "material", "joint")
    assert set(found) == {("steel", "weld"), ("steel", "glue"), ("pvc", "glue")}
    assert np.ptp(list(found.values())) <= 1 and not design.warnings


@pytest.mark.parametrize("method", ["auto", "lhs"])
def test_ordered_integers_do_not_collapse_onto_the_diagonal(method):
    space = {"inner": THREE, "outer": THREE, "x": (0, 1), "colour": ["red", "blue"]}
    design = dl.generate(method, n=24, factors=space, constraints="inner <= outer", seed=1)
    pairs = itertools.combinations_with_replacement([1, 2, 3], 2)
    expected = {(*pair, colour): 2 for pair in pairs for colour in ("red", "blue")}
    assert counts(design, "inner", "outer", "colour") == expected


@pytest.mark.parametrize("deepest", [30, 1e-4])
def test_a_category_that_is_all_but_removed_occurs_and_is_named(deepest):
    space = {"depth": (0, 900), "soil": ["clay", "sand", "rock", "peat"]}
    texts = [f'soil != "rock" or depth < {deepest}', 'soil != "peat"']
    design = dl.generate("auto", n=21, factors=space, constraints=texts, seed=1)
    assert counts(design, "soil") == {("clay",): 10, ("sand",): 10, ("rock",): 1}
    assert "rule out soil 'peat'" in design.warnings[0]
    assert "all but remove soil 'rock'" in design.warnings[1]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.integers(2, 4), min_size=2, max_size=4), st.integers(4, 60), st.integers(0, 99))
def test_free_categories_are_balanced_and_combine_evenly(sizes, n, seed):
    space = {f"c{k}": list("abcd"[:size]) for k, size in enumerate(sizes)}
    design = dl.generate("lhs", n=n, factors=space | {"x": (0, 1)}, seed=seed)
    for name in space:
        assert np.ptp(list(counts(design, name).values())) <= 1
    found, cells = counts(design, *space), np.prod(sizes)
    assert len(found) == cells or n < cells
    assert max(found.values()) <= -(-n // cells) + 1


def test_with_more_combinations_than_runs_each_level_still_occurs():
    space = {name: list("abcd") for name in "uvw"} | {"x": (0, 1)}
    text = 'u != "a" or v != "a" or w != "a"'
    design = dl.generate("lhs", n=12, factors=space, constraints=text, seed=1)
    assert len(counts(design, *"uvw")) == 12
    assert all(sorted(counts(design, name).values())[0] >= 2 for name in "uvw")
    assert all(len(counts(design, name)) == 4 for name in "uvw")


def test_an_extension_adds_the_combinations_that_are_missing():
    call = {"factors": PIPES, "constraints": NO_WELDED_PVC, "seed": 1}
    larger = dl.extend(dl.generate("lhs", n=8, latin=True, **call), add=4, seed=1)
    assert list(counts(larger, "material", "joint").values()) == [4, 4, 4]


def test_branch_and_bound_agrees_with_brute_force_in_a_region():
    old = dl.Design([[0.1, 0.1]], constraints=("x1 + x2 <= 1.2",))
    design = dl.extend(old, add=7, method="branch_and_bound")
    x, y = design.points[1:].T
    orders = (order for order in itertools.permutations(y) if (x + order).max() <= 1.2)
    best = max(pdist(np.vstack([old.points, np.c_[x, order]])).min() for order in orders)
    assert pdist(design.points).min() == pytest.approx(best) and "Proved" in design.description


def test_seats_follow_sainte_lague():
    # Votes of 53, 24 and 23 give seven seats as 3, 2 and 2, where D'Hondt's rule gives 4, 2 and 1.
    assert apportion(np.array([0.53, 0.24, 0.23]), np.zeros(3, int), 7).tolist() == [3, 2, 2]
    assert apportion(np.array([0.5, 0.5]), np.array([5, 0]), 3).tolist() == [0, 3]


@pytest.mark.parametrize("n", [30, 35, 40])
def test_combinations_across_separate_constraints_all_occur(n):
    factors = {"m": ["steel", "pvc", "cu"], "j": ["weld", "glue"], "x": (0, 1)}
    factors["N"] = {"type": "integer", "low": 1, "high": 6}
    rules = ['m != "pvc" or j != "weld"', "N * x < 3"]
    design = dl.generate("auto", n=n, factors=factors, constraints=rules, seed=1)
    assert len(counts(design, "m", "j", "N")) == 5 * 6


@pytest.mark.parametrize("add", [1, 2, 3])
def test_a_few_more_runs_keep_away_from_the_old(add):
    for seed in range(1, 5):
        old = dl.generate("auto", n=20, p=2, constraints="x1 + x2 < 1", seed=seed)
        larger = dl.extend(old, add=add, seed=seed)
        assert pdist(larger.points).min() > 0.5 * pdist(old.points).min()


def test_old_runs_are_not_blamed_on_the_search():
    whole = dl.generate("auto", n=20, p=2, seed=1)
    zoomed = dl.extend(whole, add=20, constraints=["x1 < 0.3", "x2 < 0.3"], seed=1)
    assert not any("crowds" in warning for warning in zoomed.warnings)
    corner = dl.generate("auto", n=20, p=2, constraints="x1 + x2 < 0.4", seed=1)
    wider = dl.extend(corner, add=2, constraints="x1 + x2 < 1.5", seed=1)
    assert any(warning.startswith("The old design crowds") for warning in wider.warnings)


def test_a_region_score_is_refused_as_a_search_criterion():
    with pytest.raises(dl.DesignError, match="largest_hole scores a design, but cannot be"):
        dl.generate("auto", n=10, p=2, criterion="largest_hole")


def test_branch_and_bound_says_that_categories_do_not_count():
    factors = {"a": (0, 1), "b": (0, 1), "c": (0, 1), "m": ["u", "v"]}
    with pytest.raises(dl.DesignError, match="2 factors beside the categorical ones, not 3"):
        dl.generate("branch_and_bound", n=10, factors=factors)
