"""One design has one score, and its faults show."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from benchmarks.regions import measurer
from designlab.analysis.radii import radii_of
from designlab.analysis.standing import standing
from designlab.cli.score import score as score_command
from designlab.io.workbook import Workbook
from designlab.limits import LIBRARY
from designlab.ui.views.score_table import score_tables

SPACE = {"x": (0, 1), "k": {"type": "integer", "low": 1, "high": 4}, "c": ["a", "b", "c"]}
CUT = "x1 + x2 <= 1.2"


@pytest.mark.parametrize("key", ["maximin", "centered_l2", "maxpro", "energy_distance"])
def test_every_place_gives_the_same_score(tmp_path, key):
    design = dl.generate("lhs", n=24, factors=SPACE, constraints="x + k / 4 <= 1.6", seed=1)
    value = float(dl.score(design, key, as_run=True))
    assert dl.compare([design], [key]).to_frame().iloc[0, 0] == value
    assert dl.report(design, as_run=True)[key] == value
    design.save(book := tmp_path / "design.xlsx")
    sheet = {
        row.cells[0]: row.cells[1]
        for row in Workbook(book.read_bytes(), LIBRARY).grid("scores").rows
    }
    assert float(sheet[key]) == pytest.approx(value)
    design.save(study := tmp_path / "study.json")
    assert (
        json.loads(CliRunner().invoke(score_command, [str(study), "--json"]).stdout)[key] == value
    )
    assert f"{value:.5g}" in list(score_tables(design, None, True))[-1].result


def test_score_keeps_its_default_and_as_run_takes_the_levels():
    design = dl.generate("lhs", n=24, factors=SPACE, seed=1)
    frame = design.to_frame()
    run = np.c_[frame.x, (frame.k - 0.5) / 4, (frame.c.map("abc".index) + 0.5) / 3]
    assert dl.score(design, "centered_l2", squared=True) == pytest.approx(
        qmc.discrepancy(design.points)
    )
    assert dl.score(design, "maximin", as_run=True) == pytest.approx(pdist(run).min())
    assert dl.score(design, "maximin") > dl.score(design, "maximin", as_run=True)


@pytest.mark.parametrize("latin", [False, True])
def test_the_hole_and_energy_distance_agree_with_scipys(latin):
    design = dl.generate("auto", n=40, p=2, constraints=CUT, latin=latin, seed=1)
    hole, energy, _ = measurer(CUT, 2)(design.points)
    assert dl.score(design, "largest_hole") == pytest.approx(hole, rel=0.06)
    assert dl.score(design, "energy_distance") == pytest.approx(energy, rel=0.06)


def test_a_constrained_design_stands_among_feasible_ones():
    def make(method, seed, **more):
        return dl.generate(method, n=40, p=2, constraints=CUT, seed=seed, **more)

    goal, designs = dl.criterion("centered_l2"), [make("lhs", seed) for seed in range(30)]
    shares = [standing(dl.score(d, goal), goal, d).share for d in designs]
    assert 0.35 < np.mean(shares) < 0.65
    found = dl.compare({"filled": make("auto", 1), "latin": make("auto", 1, latin=True)})
    assert list(found.to_frame().columns[-2:]) == ["largest_hole", "energy_distance"]
    assert all(cell.standing.share == 0 for cell in found._cells["latin"][-2:])
    assert all(cell.standing.share > 0.85 for cell in found._cells["filled"][-2:])


def test_a_missing_category_is_a_hole():
    design = dl.Design([[0.25, 0.1], [0.75, 0.1]], factors={"x": (0, 1), "c": ["a", "b"]})
    assert dl.score(design, "largest_hole") == pytest.approx(np.hypot(1, 0.25), abs=1e-3)


def test_a_hollow_shell_is_named_and_even_designs_are_not():
    shell = dl.generate("auto", n=100, p=10, iterations=2_000_000, seed=1)
    radii = np.linalg.norm(shell.points - 0.5, axis=1)
    np.testing.assert_allclose(radii_of(shell).runs, np.sort(radii), atol=0.01)
    assert "'shell' is a hollow shell" in dl.compare({"shell": shell}, "maximin").warnings[0]
    assert "hollow shell" in list(score_tables(shell, None, False))[-1].result
    for n, p in ((5, 2), (30, 3), (100, 10), (20, 40)):
        assert not any(radii_of(dl.generate("lhs", n=n, p=p, seed=s)).is_hollow for s in range(10))


@pytest.mark.parametrize("n", [10, 4000])
def test_compare_tells_two_functions_apart(n):
    design = dl.generate("lhs", n=n, p=2, seed=1)
    frame = dl.compare([design], [lambda x: x[0, 0], lambda x: x[0, 1]]).to_frame()
    assert frame.iloc[0].tolist() == design.points[0].tolist() and frame.columns.is_unique
    assert dl.compare([design], lambda x: x[1, 0]).to_frame().iloc[0, 0] == design.points[1, 0]
