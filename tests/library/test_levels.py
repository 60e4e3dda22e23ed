"""The whole-number levels that textbooks print."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy.stats import rankdata

import designlab as dl

LATIN = [key for key, method in dl.methods().items() if method.latin]


@pytest.mark.parametrize("key", LATIN)
def test_a_latin_hypercubes_levels_are_its_ranks(key):
    (n, p), search = dl.methods()[key].example, dl.methods()[key].search
    budget = {"iterations": 50} if search and search.criterion else {}
    design = dl.generate(key, n=n, p=p, seed=1, **budget)
    levels = design.levels()
    assert levels.dtype.kind == "i" and (levels == rankdata(design.points, axis=0)).all()
    assert (design.drop([1, 3]).levels() == np.delete(levels, [0, 2], axis=0)).all()


@pytest.mark.parametrize("centered", [False, True])
def test_an_arrays_levels_have_its_strength(centered):
    levels = dl.generate("randomized_oa", n=9, p=4, centered=centered, seed=1).levels()
    for pair in combinations(levels.T, 2):
        assert sorted(zip(*pair, strict=True)) == [(a, b) for a in (1, 2, 3) for b in (1, 2, 3)]


def test_mixed_levels():
    design = dl.generate("uniform_design", n=12, p=3, levels=[2, 3, 6], iterations=99, seed=1)
    for column, q in zip(design.levels().T, (2, 3, 6), strict=True):
        assert Counter(column) == dict.fromkeys(range(1, q + 1), 12 // q)
    kept = design.levels()[:, 2] != 4
    assert (design.drop(design.runs[~kept]).levels() == design.levels()[kept]).all()


def test_factors_count_their_own_levels():
    factors = {
        "T": {"type": "normal", "mean": 0, "sd": 1},
        "size": [10, 20, 80],
        "gas": ["Ar", "He"],
        "g": 9.81,
        "dose": {"low": 1, "high": 2, "step": 0.5, "when": "gas == 'He'", "otherwise": 0},
    }
    design = dl.generate("lhs", n=12, factors=factors, seed=1)
    frame = design.to_frame()
    expected = [
        frame["T"].rank(),
        frame["size"].map({10: 1, 20: 2, 80: 3}),
        frame.gas.map({"Ar": 1, "He": 2}),
        np.ones(12),
        frame.dose.map({0: 0, 1: 1, 1.5: 2, 2: 3}),
    ]
    assert (design.levels() == np.column_stack(expected)).all()


def test_an_extended_hypercube():
    design = dl.extend(dl.generate("lhs", n=6, p=2, seed=1), add=6, method="lhs", seed=1)
    assert (design.levels() == rankdata(design.points, axis=0)).all()


def test_points_without_levels_are_refused():
    with pytest.raises(dl.DesignError, match="x1 has no levels"):
        dl.generate("random", n=30, p=2, seed=1).levels()


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".dat", ".npy", ".xlsx"])
def test_saved_levels_are_read_back(suffix, tmp_path):
    design, path = dl.generate("lhs", n=7, p=3, centered=True, seed=1), tmp_path / f"u{suffix}"
    design.save(path, levels=True)
    assert np.allclose(dl.load(path).points, design.points)


@pytest.mark.parametrize("suffix", [".csv", ".dat", ".npy", ".xlsx"])
def test_the_levels_of_real_factors_are_not_taken_for_values(suffix, tmp_path):
    factors = {
        "a": (0, 10),
        "b": (0, 100),
        "c": [*"ABCDEFGH"],
        "k": {"type": "integer", "low": 1, "high": 20},
        "g": 9.81,
        "dose": {"levels": [1, 2, 4], "type": "discrete", "when": "k > 10", "otherwise": 0},
    }
    whole, path = dl.generate("lhs", n=5, factors=factors, centered=True, seed=1), tmp_path / "u"
    design = whole.drop(whole.to_frame().a.idxmax())
    design.save(path := path.with_suffix(suffix), levels=True)
    loaded = dl.load(path, factors=factors)
    assert_frame_equal(loaded.to_frame(), design.to_frame())
    assert "read as levels" in " ".join(loaded.warnings)
    assert dl.load(path, ranges="observed").names[0] == "level:a"
    with pytest.raises(dl.DesignError, match="is not a level's number, from 1 to 2"):
        dl.load(path, factors={"c": ["A", "B"]})


def test_a_factors_own_levels_win_and_the_design_says_so():
    factors = {"a": (0, 1), "k": {"type": "integer", "low": 5, "high": 14}}
    design = dl.generate("uniform_design", n=6, factors=factors, levels=3, seed=1)
    assert design.warnings == ("levels does not apply to k, whose own are used.",)


def test_levels_replace_no_values(tmp_path):
    path = tmp_path / "design.csv"
    dl.generate("lhs", n=7, p=3, seed=1).save(path)
    for target, more, message in (
        (path, {}, "Levels leave out"),
        (tmp_path / "study.json", {}, "another format"),
        (tmp_path / "other.csv", {"unit": True}, "not both"),
    ):
        with pytest.raises(dl.DesignError, match=message):
            dl.load(path).save(target, levels=True, **more)
