"""Sliced Latin hypercubes, and the criteria that see categories."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from benchmarks.slices import MAXPRO_QQ, MIXED, SLHD, mixed_maxpro, sliced_phi
from designlab.engine.slicing import slices_are_latin
from designlab.factors.constraints import parse_all
from designlab.factors.region import even_sample
from designlab.maths.cells import is_latin

CATALYSTS = {"T": (20, 80), "catalyst": ["Pd", "Pt", "Ni"], "P": (1, 5)}


def parts(design, columns=slice(None)):
    return [design.points[design.slices == one][:, columns] for one in np.unique(design.slices)]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(2, 7), st.integers(0, 40), st.sampled_from(["lhs", "anneal"]), st.booleans())
def test_slices_of_any_sizes_are_latin(count, more, method, centered):
    budget = {"iterations": 2000} if method == "anneal" else {}
    call = {"slices": count, "centered": centered, "seed": more, **budget}
    design = dl.generate(method, n=count + more, p=3, **call)
    assert is_latin(design.points) and all(map(is_latin, parts(design))) and not design.warnings
    assert np.ptp(np.bincount(design.slices)[1:]) <= 1 and design.slices.max() == count


@pytest.mark.parametrize("criterion", ["maximin", "maxpro", "centered_l2", "max_correlation"])
@pytest.mark.parametrize("n", [36, 40])
def test_each_category_can_be_a_slice(criterion, n):
    call = {"factors": CATALYSTS, "criterion": criterion, "iterations": 5000, "seed": 1}
    design = dl.generate("auto", n=n, slices="catalyst", **call)
    assert [CATALYSTS["catalyst"][k - 1] for k in design.slices] == list(design.to_frame().catalyst)
    assert is_latin(design.points) and all(map(is_latin, parts(design, [0, 2])))


def test_levels_are_balanced_within_counted_slices():
    space = CATALYSTS | {"stages": {"type": "integer", "low": 1, "high": 4}}
    design = dl.generate("auto", n=36, factors=space, slices=3, iterations=5000, seed=1)
    for _, runs in design.to_frame().groupby(design.slices):
        assert set(runs.catalyst.value_counts()) == {4} and set(runs.stages.value_counts()) == {3}


def test_slices_are_latin_in_a_regions_marginals():
    design = dl.generate("auto", n=30, p=2, slices=3, constraints="x1 + x2 <= 1", seed=1)
    assert design.points.sum(axis=1).max() <= 1 and not design.warnings
    assert all(is_latin(1 - (1 - part) ** 2) for part in [design.points, *parts(design)])


def test_a_slice_that_a_constraint_confines_is_named():
    call = {"factors": CATALYSTS, "constraints": 'catalyst != "Ni" or T < 50', "seed": 1}
    design = dl.generate("auto", n=30, slices="catalyst", **call)
    assert design.warnings == ("Some slices are not Latin in T, because of the constraints.",)
    assert all(map(is_latin, parts(design, [2])))


@pytest.mark.parametrize("slices", [3, "catalyst"])
def test_slices_outlast_dropping_and_adding_runs(slices):
    old = dl.generate("auto", n=18, factors=CATALYSTS, slices=slices, seed=1)
    larger = dl.extend(old, add=18, seed=1)
    assert larger.slices[:18].tolist() == old.slices.tolist()
    assert np.bincount(larger.slices).tolist() == [0, 12, 12, 12]
    assert is_latin(larger.points) and all(map(is_latin, parts(larger, [0, 2])))
    assert larger.drop(1).slices.tolist() == larger.slices[1:].tolist()


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".dat", ".npy", ".json"])
@pytest.mark.parametrize("factors", [None, CATALYSTS, {"slice": (0, 9), "b": (0, 1), "c": (0, 1)}])
@pytest.mark.filterwarnings("ignore:Dakota ignores the header")
def test_every_format_carries_the_slices(tmp_path, suffix, factors):
    design = dl.generate("lhs", n=12, p=3, factors=factors, slices=3, seed=1)
    design.save(path := tmp_path / f"design{suffix}")
    back = dl.load(path, factors=factors)
    assert back.slices.tolist() == design.slices.tolist() and not back.warnings
    assert back.to_frame().equals(design.to_frame())


@pytest.mark.parametrize(
    ("method", "slices", "cause"),
    [
        ("auto", 13, "at least 13 runs"),
        ("auto", 0, "whole number from 1"),
        ("auto", 2.5, "whole number from 1"),
        ("auto", "T", "not a categorical factor"),
        ("auto", "catalist", "Did you mean 'catalyst'"),
        ("sobol", 2, "sobol takes no option slices"),
    ],
)
def test_refusals(method, slices, cause):
    with pytest.raises(dl.DesignError, match=cause) as refusal:
        dl.generate(method, n=12, factors=CATALYSTS, slices=slices)
    assert refusal.value.field == "slices"


@pytest.mark.parametrize("size", SLHD)
def test_auto_beats_slhd(size):
    slices, runs, p = size
    assert (
        sliced_phi(dl.generate("auto", n=slices * runs, p=p, slices=slices, seed=1)) < SLHD[size][0]
    )


def test_maxpro_takes_the_mixed_form_and_beats_maxproqq():
    *_, last = dl.search("auto", n=40, factors=MIXED, criterion="maxpro", seed=1)
    value = mixed_maxpro(last.design)
    assert value < MAXPRO_QQ and last.best == pytest.approx(value)
    assert dl.score(last.design, "maxpro", as_run=True) == pytest.approx(value)


def test_an_integer_factor_has_a_levels_width_added_in_maxpro():
    space = {"x": (0, 1), "k": {"type": "integer", "low": 1, "high": 3}}
    design = dl.Design([[0.1, 0.1], [0.6, 0.2], [0.9, 0.9]], factors=space)
    terms = [(0.5 / 3) ** -2, (0.8 * 4 / 3) ** -2, (0.3 * 4 / 3) ** -2]
    assert dl.score(design, "maxpro", as_run=True) == pytest.approx(np.mean(terms) ** 0.5)
    *_, last = dl.search("anneal", n=12, factors=space, criterion="maxpro", iterations=3000)
    assert last.best == pytest.approx(dl.score(last.design, "maxpro", as_run=True))


def test_a_sliced_discrepancy_adds_the_slices_own():
    *_, last = dl.search("anneal", n=24, p=3, slices=3, criterion="centered_l2", iterations=3000)
    own = sum(map(qmc.discrepancy, parts(last.design))) / 9
    assert last.best**2 == pytest.approx(3 / 4 * (qmc.discrepancy(last.design.points) + own))


def test_a_discrepancy_in_a_region_is_the_kernels_distance_to_its_sample():
    def kernel(x, y):
        x, y = x[:, None], y[None]
        return (1 + (abs(x - 0.5) + abs(y - 0.5) - abs(x - y)) / 2).prod(axis=2).mean()

    call = {"constraints": "x1 + x2 <= 1", "criterion": "centered_l2", "iterations": 3000}
    *_, last = dl.search("anneal", n=20, p=2, **call)
    x, space = last.design.points, last.design.factors
    y = even_sample(space, parse_all(call["constraints"], space), 512)
    assert last.best**2 == pytest.approx(kernel(x, x) - 2 * kernel(x, y) + kernel(y, y))


def test_a_value_just_under_a_stratums_edge_is_still_in_it():
    slices = np.array([0, 1, 0, 1])
    assert slices_are_latin(np.array([0.1, 0.5 - 1e-13, 0.6, 0.9]), slices)
    assert not slices_are_latin(np.array([0.1, 0.5 + 1e-6, 0.6, 0.9]), slices)


@pytest.mark.parametrize("slices", [4, "catalyst"])
@pytest.mark.parametrize(
    ("constraint", "first"),
    [(None, 40), ("a + b < 1.2", 40), ("(a - 0.5)**2 + (b - 0.5)**2 < 0.05", 40), (None, 20)],
)
def test_runs_of_different_slices_keep_apart(slices, constraint, first):
    def separation(**call):
        design = dl.generate("auto", n=first, constraints=constraint, seed=1, **call)
        design = design if first == 40 else dl.extend(design, add=40 - first, seed=1)
        return pdist(design.points[:, :2]).min()

    square = {"a": (0, 1), "b": (0, 1)}
    factors = square if slices == 4 else square | {"catalyst": list("ABCD")}
    assert separation(factors=factors, slices=slices) > 0.6 * separation(factors=square)


@pytest.mark.parametrize("norm", [1, 2, 3])
def test_a_sliced_search_follows_the_smaller_of_two_separations(norm):
    goal = dl.criterion("maximin", norm=norm)
    design = dl.generate("anneal", n=24, p=3, slices=3, criterion=goal, seed=1)
    whole, *own = (pdist(x, "minkowski", p=norm).min() for x in [design.points, *parts(design)])
    assert design.history["best"][-1] == pytest.approx(min(whole, min(own) / 3 ** (1.2 / 3)))


@pytest.mark.parametrize("lost", [[1], [3], [2, 3]])
def test_dropped_slices_are_made_again(lost):
    design = dl.generate("auto", n=12, p=3, slices=3, seed=1)
    left = design.drop(design.runs[np.isin(design.slices, lost)].tolist())
    again = dl.extend(left, add=4 * len(lost), seed=1)
    assert np.bincount(again.slices).tolist() == [0, 4, 4, 4] and all(map(is_latin, parts(again)))
