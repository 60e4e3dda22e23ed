"""`results`, `emulate`, and the runs that `extend` adds for an emulator."""

import json
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest

import designlab as dl


@pytest.fixture
def design(run):
    design = dl.generate("lhs", n=20, factors={"a": [0, 2], "b": [0, 1]}, seed=1)
    design.save("study.json")
    design.to_frame().eval("y = a + b").to_csv("out.csv")
    return design


def frame(out):
    return pd.read_csv(StringIO(out), index_col="run")


def test_the_whole_loop(run, design):
    status, _, err = run("results study.json out.csv -o study.json")
    assert status == 0 and "y: 20 done" in err
    found = json.loads(run("emulate study.json --json")[1])
    assert found["sensitivity"]["a"]["first"] == pytest.approx(0.8, abs=0.01)
    assert found["validation"]["verdict"] in run("emulate study.json y")[1]
    assert run("extend study.json --add 3 --guided-by y --seed 1 -o study.json")[0] == 0
    assert run("extend study.json --add 5 --role validation -o study.json")[0] == 0
    assert run("results study.json --pending-only -o next.csv")[0] == 0
    table = frame(run("emulate study.json --predict next.csv")[1])
    assert table.index.tolist() == list(range(21, 29))
    assert table.y_mean.tolist() == pytest.approx((table.a + table.b).tolist(), abs=1e-3)
    assert list(frame(run("extend study.json --drop 1")[1])) == ["a", "b"]
    assert list(frame(run("extend study.json --drop 1 --results")[1])) == ["a", "b", "y", "role"]


def test_a_plain_table_is_its_own_results(run, design):
    status, out, err = run("emulate out.csv --factors study.json")
    assert status == 0 and "Excellent" in out and not err
    assert run("extend out.csv --factors study.json --add 2 --guided-by y -o out.csv")[0] == 2
    assert run("extend out.csv --factors study.json --add 2 --results -o out.csv")[0] == 0
    assert pd.read_csv("out.csv").y.count() == 20


def test_nothing_is_replaced_or_overwritten_silently(run, design):
    run("results study.json out.csv -o study.json")
    Path("fix.csv").write_text("run,y\n3,9\n")
    status, _, err = run("results study.json fix.csv -o study.json")
    assert status == 2 and "Use --replace" in err
    assert "Replaced 1" in run("results study.json fix.csv --replace -o study.json")[2]
    for line in "study.json out.csv -o out.csv", "study.json --pending-only -o study.json":
        assert run(f"results {line}")[0] == 2
    assert dl.load("study.json").results.y[3] == 9


def test_theta_takes_a_value_for_each_factor(run, design):
    out = run("score study.json --criterion imse --theta 8,2 --json")[1]
    assert json.loads(out)["imse"] == pytest.approx(dl.score(design, "imse", theta=[8, 2]))
