import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import designlab as dl
from designlab.analysis.properties import checked_properties
from designlab.factors.space import as_space
from designlab.io import study
from designlab.io.reading import read_design
from designlab.run.extension import extension

VERSION_1 = Path(__file__).with_name("study_version_1.json")  # never to be changed
PLAIN = json.loads(VERSION_1.read_bytes())
NOW = {"version": 2}  # all that changes when it is saved again


def test_version_1_opens_whole():
    design = dl.load(VERSION_1)
    assert design.names == ["Hu", "Hl", "k", "screens", "casing"]
    assert design.constraints == ("Hu - Hl >= 250",)
    assert design.runs.tolist() == [1, 2, 4, 5, 6, 7, 8]
    assert design.batches.tolist() == [1, 1, 1, 1, 1, 2, 2]
    assert design.to_frame()["Hu"].tolist() == [run[0] for run in PLAIN["values"]]
    assert json.loads(study.write(design)) == PLAIN | NOW
    assert dl.read_factors(VERSION_1) == design.factors


def test_a_workbook_and_a_pickle_of_the_first_release_open_whole():
    design, stored = dl.load(VERSION_1), VERSION_1.with_name("design_version_1.pickle")
    assert json.loads(study.write(pickle.loads(stored.read_bytes()))) == PLAIN | NOW
    book = dl.load(VERSION_1.with_name("workbook_version_1.xlsx"))
    assert book.to_frame().equals(design.to_frame()) and book.constraints == design.constraints
    assert book.batches.tolist() == PLAIN["batches"] and book.slices.tolist() == [1] * 7


def test_version_1_with_slices_opens_whole():
    path = VERSION_1.with_name("study_version_1_sliced.json")
    design = dl.load(path)
    assert design.slices.tolist() == [1, 1, 1, 2, 2, 2]
    assert json.loads(study.write(design)) == json.loads(path.read_bytes()) | NOW


def strict(data):
    return json.loads(data, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.mark.parametrize(
    "call",
    [
        {"method": "anneal", "iterations": 50, "criterion": dl.criterion("phi_p", norm=np.inf)},
        {"method": "best_of_n", "iterations": 5, "criterion": lambda x: x[0, 0]},
        {"method": "oa_lhs"},
        {"method": "faure"},
        {"method": "sobol", "factors": {k: {"type": "normal", "mean": 0, "sd": 1} for k in "abc"}},
    ],
)
def test_a_study_holds_everything(call):
    design = dl.generate(**call, n=9, p=3, seed=1)
    back = study.from_plain(strict(study.write(design)))
    for name in ("recipe", "warnings", "description", "structure", "factors"):
        assert getattr(back, name) == getattr(design, name)
    assert np.array_equal(back.table.values, design.table.values)
    assert np.array_equal(back.history.tolist(), design.history.tolist(), equal_nan=True)


def changed(*path, to):
    data = inner = copy.deepcopy(PLAIN)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = to
    return json.dumps(data).encode()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (changed("version", to=3), "Upgrade designlab"),
        (changed("format", to="other"), "not a study file"),
        (changed("constraints", 0, to="__import__('os') > 0"), "damaged"),
        (changed("points", 0, 0, to=float("nan")), "NaN"),
        (changed("values", 0, 4, to=7), "'casing'"),
        (changed("factors", 0, "high", to=2000), "'Hu'"),
        (changed("runs", 0, to=2), "same number"),
        (changed("recipe", "changes", to="x"), "recipe.changes"),
        (VERSION_1.read_bytes()[:900], "cut short at line"),
        (b'{"a":' * 100_000, "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_newer_file_is_refused(data, words):
    with pytest.raises(dl.DesignError, match=words):
        read_design(data)


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield (*path, key)
            yield from paths(value[key], (*path, key))


@pytest.mark.parametrize("odd", [None, "x", -1, 10**400, True, [[]], {"key": "phi_p", "self": 1}])
def test_an_odd_value_is_refused_or_else_kept_in_a_design_that_works(odd):
    opened = set()
    for path in paths(PLAIN):
        try:
            design = read_design(data := changed(*path, to=odd))
        except dl.DesignError as error:
            assert "study file" in str(error), path
            continue
        opened.add(path[0])
        written = strict(study.write(design))
        assert all(written[key] == PLAIN[key] for key in ("points", "values", "runs")), path
        assert written["recipe"] == json.loads(data)["recipe"], path
        checked_properties(design)
        assert extension(design, 1, 0, None, {}).n == design.n + 1, path
    assert opened <= {"description", "factors", "recipe", "warnings", "structure", "history"}
    assert ("description" in opened) == (odd == "x")
    assert bool(opened) == (odd != 10**400)


def test_a_study_read_with_other_factors_keeps_its_values():
    design = dl.load(VERSION_1)
    back = dl.load(VERSION_1, factors={"Hl": (0, 1000), "casing": ["PVC", "steel", "clay"]})
    assert back.to_frame().equals(design.to_frame()[["Hl", "casing"]])
    assert np.allclose(back.points[:, 0], design.table.values[:, 1] / 1000)
    assert "Hu - Hl" in back.warnings[-1]
    assert dl.load(VERSION_1, columns=["Hl", "Hu"]).constraints == design.constraints


def test_a_study_without_factors_takes_them_on():
    design = dl.generate("lhs", n=5, p=1, seed=1)
    back = read_design(study.write(design), as_space({"a": (0, 2)}))
    assert np.array_equal(back.table.values, 2 * design.points)
