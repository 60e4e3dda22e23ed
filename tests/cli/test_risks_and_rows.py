"""Mixtures, correlations and chosen rows."""

import shlex
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal

import designlab as dl

ASSETS = Path(__file__).parents[2] / "assets"


def frame(out):
    return pd.read_csv(StringIO(out), index_col="run")


def test_the_formulation_prints_clean_values_that_add_up(run):
    table, total = (
        shlex.quote(str(ASSETS / "formulation_factors.csv")),
        "resin+solvent+pigment+filler",
    )
    status, out, _ = run(f"generate lhs -n 18 --factors {table} --constraint {total}==100 --seed 1")
    assert status == 0 and np.allclose(frame(out).eval(total), 100, 0, 1e-12)
    assert max(len(cell) for line in out.splitlines()[1:] for cell in line.split(",")) <= 4


def test_correlations_come_as_pairs_or_a_file_and_the_command_rebuilds(run):
    Path("c.csv").write_text(",x1,x2,x3\nx1,1,0.7,0\nx2,0.7,1,-0.3\nx3,0,-0.3,1\n")
    _, out, err = run("generate lhs -n 60 -p 3 --correlation x1,x2=0.7 --correlation x2,x3=-0.3")
    assert (
        np.abs(frame(out).corr("spearman") - pd.read_csv("c.csv", index_col=0)).max(axis=None)
        <= 0.01
    )
    words = shlex.split(err[err.index("designlab generate") :])
    run(shlex.join(words))
    assert Path("design.csv").read_text() == out
    seed = words[words.index("--seed") + 1]
    assert run(f"generate lhs -n 60 -p 3 --correlation c.csv --seed {seed}")[1] == out


def test_extend_keeps_a_correlation_or_says_that_none_is_declared(run):
    for name in "s.json", "s.csv":
        run(f"generate lhs -n 100 -p 2 --correlation x1,x2=0.7 --seed 1 -o {name}")
    assert "none is declared" in run("extend s.csv --add 50 --method lhs")[2]
    for given in "s.json", "s.csv --correlation x1,x2=0.7":
        _, out, err = run(f"extend {given} --add 50 --method lhs --new-only --seed 1")
        assert abs(frame(out).corr("spearman").x1.x2 - 0.7) < 0.03 and "declared" not in err


def test_select_matches_the_library_and_can_be_extended(run):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"a": rng.random(200), "b": rng.random(200), "k": [*"uv"] * 100})
    table.to_csv("t.csv", index=False)
    how = {"criterion": dl.criterion("maximin", norm=1), "constraints": "a < 0.5", "seed": 1}
    flags = "--criterion maximin --norm 1 --constraint 'a < 0.5' --seed 1"
    out = run(f"select t.csv -n 6 {flags}")[1]
    assert_frame_equal(frame(out), dl.select(table, 6, **how).to_frame())
    wanted = dl.extend(dl.select(table, 6, seed=1), add=3, seed=2).to_frame()
    for name, more in ("s.json", ""), ("s.csv", "--table t.csv"):
        run(f"select t.csv -n 6 --seed 1 -o {name}")
        assert_frame_equal(frame(run(f"extend {name} --add 3 --seed 2 {more}")[1]), wanted)


def test_select_never_writes_over_its_table(run):
    Path("t.csv").write_text(text := "a\n0.5\n1.5\n4\n")
    assert run("select t.csv -n 2 -o t.csv")[0] == 2 and Path("t.csv").read_text() == text
