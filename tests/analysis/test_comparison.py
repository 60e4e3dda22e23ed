from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl
from designlab.analysis.spacing import measuring
from designlab.analysis.standing import standing
from designlab.cli import main
from designlab.design import as_run
from designlab.engine.pace import Pace
from designlab.experiments.families import every_family
from designlab.run.runner import Run

GOOD = dl.generate("van_dam", n=12, p=2)
POOR = np.column_stack([(np.arange(12) + 0.5) / 12] * 2)


def test_values_marks_and_standings():
    comparison = dl.compare({"good": GOOD, "<poor>": POOR})
    frame = comparison.to_frame()
    assert frame.loc["<poor>", "maximin"] == pytest.approx(pdist(POOR).min())
    assert frame.loc["good", "centered_l2"] ** 2 == pytest.approx(qmc.discrepancy(GOOD.points))
    _, good, poor, _, baseline = repr(comparison).splitlines()
    assert "cell centres" in baseline
    assert (good.count("*"), poor.count("*")) == (6, 0) and poor.endswith("1 (0%)")
    assert not comparison.warnings and "&lt;poor&gt;" in comparison._repr_html_()


def test_different_sizes_are_flagged_and_a_missing_score_is_no_zero():
    comparison = dl.compare([GOOD, [[0.5]]], ["maximin", "centered_l2"])
    assert "12 × 2 and 1 × 1" in comparison.warnings[0]
    assert np.isnan(comparison.to_frame().loc["2", "maximin"])


def test_the_command_prints_the_same_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    designs = {"a.csv": GOOD, "b.json": dl.Design(POOR)}
    for name, design in designs.items():
        design.save(name)
    with pytest.raises(SystemExit, match="0"):
        main(["compare", *designs])
    assert capsys.readouterr().out == f"{dl.compare(designs)}\n"


def test_separation_in_projections_against_brute_force():
    points = dl.generate("random", n=30, p=5, seed=1).points
    *_, spacing = measuring(points)
    for k in range(1, 6):
        least = min(pdist(points[:, subset]).min() for subset in combinations(range(5), k))
        assert spacing.separations[k] == pytest.approx(least)
    assert not spacing.sampled


def test_every_family_is_built_or_explained():
    requests = dict(every_family(6, 3, 1))
    assert isinstance(requests.pop("Array-based"), dl.DesignError)
    results = {title: Run(request, Pace()).finish() for title, request in requests.items()}
    assert "Nearly orthogonal" in results
    assert all(design.points.shape == (6, 3) for design in results.values())
    families = {dl.methods()[design.recipe["method"]].family for design in results.values()}
    assert families == {method.family for method in dl.methods().values()} - {"Array-based"}


def test_random_hypercubes_with_levels_stand_midway_among_their_rivals():
    factors = {"a": (0, 1), "b": (0, 1), "soil": ["clay", "sand", "rock"]}
    designs = [dl.generate("lhs", n=30, factors=factors, seed=seed) for seed in range(40)]
    criterion = dl.criterion("centered_l2")
    shares = [standing(criterion.score(as_run(d)), criterion, d).share for d in designs]
    assert 0.35 < np.mean(shares) < 0.65
