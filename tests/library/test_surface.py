"""What an editor, a type checker and help() see of the library."""

import ast
import doctest
import inspect
import pickle
import re
import subprocess
import sys
import tomllib
import typing
from importlib.metadata import packages_distributions
from pathlib import Path

import numpy as np
import pytest

import designlab as dl
from designlab import hints
from designlab.analysis.region import REGION_SCORES

ROOT = Path(__file__).parents[2]
PUBLIC = {name: getattr(dl, name) for name in dl.__all__}
FUNCTIONS = {name: one for name, one in PUBLIC.items() if inspect.isfunction(one)}
METHODS = {
    one.__qualname__: one
    for kind, names in {
        dl.Design: ["to_frame", "levels", "with_results", "save", "drop"],
        dl.Emulator: ["predict", "sensitivity", "main_effects"],
        dl.Comparison: ["to_frame"],
    }.items()
    for one in (getattr(kind, name) for name in names)
}
CALLABLES = FUNCTIONS | METHODS


def test_the_spelt_out_keys_are_the_real_ones():
    assert set(typing.get_args(hints.MethodKey)) == set(dl.methods())
    assert set(typing.get_args(hints.CriterionKey)) == set(dl.criteria())
    assert set(typing.get_args(hints.RegionScoreKey)) == set(REGION_SCORES)


def kinds_in(hint):
    return [hint, *(kind for part in typing.get_args(hint) for kind in kinds_in(part))]


@pytest.mark.parametrize("function", CALLABLES.values(), ids=CALLABLES)
def test_signatures_are_typed_and_what_they_return_is_exported(function):
    found = typing.get_type_hints(function)
    assert set(found) == {*inspect.signature(function).parameters, "return"} - {"self"}
    assert not any(typing.Any in (hint, *typing.get_args(hint)) for hint in found.values())
    for kind in kinds_in(found["return"]):
        assert (
            not getattr(kind, "__module__", "").startswith("designlab") or kind in PUBLIC.values()
        )


@pytest.mark.parametrize("name", [*CALLABLES, "Design", "designlab"])
def test_help_has_an_example_that_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc((CALLABLES | {"Design": dl.Design, "designlab": dl})[name])
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted > 1 and not result.failed


PROGRAM = """
import numpy as np
import designlab as dl

design: dl.Design = dl.generate("auto", n=9, factors={"T": (1, 2)}, seed=np.random.default_rng())
for key in dl.methods():
    dl.generate(key, n=8, p=2, skip=3, criterion=lambda x: x.std())
value: dl.Score = dl.score([[0.1], [0.2]], dl.criteria()["maximin"])
seed: int = dl.engine("sobol", d=2).seed
dl.compare({"a": design, "b": dl.rebuild(design)}, "maximin")
dl.emulate(design.with_results({"y": np.ones(9)})).predict({"T": 1.5})
dl.generate("anneal", n=9, p=2, iterations="x")  # wrong
dl.search("anneal", n=9.5, p=2)  # wrong
dl.extend(design, add=3, seed="1")  # wrong
dl.engine("lhs", d=2, centered="no")  # wrong
dl.load("runs.csv", columns=3)  # wrong
dl.rebuild(design).pionts  # wrong
dl.generat  # wrong
"""


def test_mypy_flags_the_wrong_lines_and_no_others(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    command = ["-m", "mypy", "--follow-imports=silent", f"--cache-dir={tmp_path}", program]
    said = subprocess.run([sys.executable, *command], cwd=ROOT, capture_output=True, text=True)
    wrong = {k for k, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"program.py:(\d+): error", said.stdout))) == wrong, said.stdout


def test_the_package_declares_what_it_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["dask"]]
    declared = {re.match(r"[\w-]+", line)[0] for line in wanted}
    imported = {
        name.partition(".")[0]
        for file in (ROOT / "designlab").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in ([node.module] if hasattr(node, "module") else [a.name for a in node.names])
    } - {*sys.stdlib_module_names, "designlab"}
    owners = packages_distributions()
    assert {owners[name][0].lower().replace("_", "-") for name in imported} == declared


def test_what_the_functions_return_can_be_pickled():
    design = dl.generate("lhs", n=6, p=2, constraints="x1 < 0.9", seed=1)
    for result in (
        dl.criterion("phi_p", power=20),
        dl.methods()["sobol"],
        dl.compare([design], ["maximin", "largest_hole", np.std]),
        dl.race(6, 2, searches=["anneal"], evaluations=100),
        dl.frontier(6, 2, effort=0.01),
        dl.accuracy("additive", n=8, repeats=1),
    ):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_every_public_name_is_offered_to_tab_completion():
    assert set(dl.__all__) <= set(dir(dl))
