"""What we write reads back, here and in other programs; and damage never crashes a reader."""

import csv
import io
import random
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest

import designlab as dl
from designlab.factors.space import as_space
from designlab.io import factor_table, workbook
from designlab.io.reading import read_design
from designlab.io.writing import FORMATS, preview

SEEDS = 40
AWKWARD = [
    *("=SUM(A1)", "+cmd!x", "-2+3", "@me", "'=quoted", "'tis", "-1", "+", "NA"),
    *("None", "a,b", "a;b", 'say "hi"', "two words", "1,5", "01", "1", "1.0", "#N/A", "# x", "%"),
    *("<img src=x onerror=alert(1)>", "&amp;", "_x0041_", "Größe", "温度", "Total", "mean", "id"),
    *("interface", "eval_id", "unit:a", "a", "A", "x (m)", "x", "---", "name", "low", "high"),
]
KINDS = [
    {"low": -0.1, "high": 0.3},
    {"low": 0, "high": 1},
    {"low": 1, "high": 999, "decimals": 3},
    {"type": "loguniform", "low": 1e-300, "high": 1e300},
    {"type": "normal", "mean": 0, "sd": 1e-3, "unit": "=m"},
    {"type": "integer", "low": -3, "high": 4},
    {"type": "integer", "low": 0, "high": 1},
    None,
    None,
]


@pytest.fixture(autouse=True)
def no_scores(monkeypatch):
    monkeypatch.setattr(workbook, "_SCORE_SECONDS", 0)


def awkward_design(seed):
    chance = random.Random(seed)
    names = chance.sample(AWKWARD, chance.randint(1, 5))
    space = as_space(
        {name: chance.choice(KINDS) or chance.sample(AWKWARD, 3) for name in names},
    )
    n = chance.choice([1, 2, 3, 12])
    points = np.random.default_rng(seed).random((n, len(space)))
    return dl.Design(points, factors=space, runs=chance.sample(range(1, 40), n))


@pytest.mark.parametrize("unit", [False, True])
@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format_reads_back_exactly(suffix, unit):
    for seed in range(SEEDS):
        design = awkward_design(seed)
        data = FORMATS[suffix].write(design, unit)
        back = read_design(data, None if suffix in (".xlsx", ".json") else design.factors)
        assert back.factors == design.factors, seed
        assert np.array_equal(back.table.values, design.table.values), seed
        assert np.array_equal(back.runs, design.runs), seed
        if unit:
            assert np.array_equal(back, design), seed
            assert np.array_equal(read_design(data), design), seed


def test_factor_tables_read_back_exactly():
    for seed in range(SEEDS):
        space = awkward_design(seed).factors
        data = factor_table.write_rows([factor.row() for factor in space])
        assert factor_table.read_space(data)[0] == space, seed


FORMULAS = dl.Design(
    [[0.1, 0.1 + 0.2], [0.5, 1 / 3], [0.9, 0.7]],
    factors=as_space({"=SUM(A1)": ["=1+1", "@x", "-1"], "b": (-1, 0)}),
)


def test_no_cell_of_text_is_a_formula():
    table = factor_table.write_rows([factor.row() for factor in FORMULAS.factors])
    for data in FORMATS[".csv"].write(FORMULAS, False), table:
        cells = [cell for row in csv.reader(io.StringIO(data.decode())) for cell in row]
        assert "'=SUM(A1)" in cells
        assert not any(cell.startswith(("=", "@")) for cell in cells)
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].write(FORMULAS, False)))
    assert [cell.value for cell in book["design"]["B"]] == ["=SUM(A1)", "=1+1", "@x", "-1"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_other_programs_read_our_files(tmp_path):
    design = dl.generate("lhs", n=6, factors={"a": (2, 5), "c": ["x", "y"]}, seed=1).drop(2)
    for suffix in FORMATS:
        design.save(tmp_path / f"d{suffix}")
    exact = {"index_col": 0, "converters": {"a": float}}
    for frame in (
        pd.read_csv(tmp_path / "d.csv", **exact),
        pd.read_csv(tmp_path / "d.tsv", sep="\t", **exact),
        pd.read_csv(tmp_path / "d.dat", sep=r"\s+", **exact).drop(columns="interface"),
        pd.read_excel(tmp_path / "d.xlsx", index_col=0, engine="openpyxl"),
    ):
        assert frame.to_dict() == design.to_frame().to_dict()
    assert np.load(tmp_path / "d.npy")[:, 0].tolist() == design.to_frame()["a"].tolist()


def test_names_that_dakota_would_merge_are_refused():
    design = dl.Design([[0.5, 0.5]], factors=as_space({"a b": (0, 2), "a_b": (0, 2)}))
    with pytest.raises(dl.DesignError, match="a_b"):
        FORMATS[".dat"].write(design, False)


def test_dakota_gets_no_quote_and_still_reads_what_had_one():
    design = dl.Design([[0.1], [0.5], [0.9]], factors=as_space({"-x": ["=a", "Jo's", '5"']}))
    words = FORMATS[".dat"].write(design, False).decode().split()
    assert words[2::3] == ["-x", "=a", "Jo_s", "5_"]
    before = b"%eval_id interface '-x\n1 NO_ID '=a\n2 NO_ID Jo's\n3 NO_ID 5_\n"
    assert read_design(before, design.factors).to_frame().equals(design.to_frame())


def test_dakotas_order_is_named_where_ours_differs(tmp_path):
    factors = {
        "soil": ["clay", "sand"],
        "wells": {"type": "integer", "low": 1, "high": 4},
        "oil temp": (0, 9),
        "k": {"type": "normal", "mean": 0, "sd": 1},
        "gap": (0, 2),
    }
    design, path = dl.generate("lhs", n=4, factors=factors, seed=1), tmp_path / "runs.dat"
    with pytest.warns(UserWarning, match="k, oil_temp, gap, wells and soil"):
        design.save(path)
    assert path.read_text().split()[2:7] == ["soil", "wells", "oil_temp", "k", "gap"]
    ordered = {name: factors[name] for name in ("k", "oil temp", "gap", "wells", "soil")}
    assert FORMATS[".dat"].cautions(dl.generate("lhs", n=4, factors=ordered), False) == []


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".dat", ".json"])
def test_a_preview_is_how_the_file_starts(suffix):
    text = preview(FORMULAS, suffix, False, rows=2)
    assert text.endswith("\n…")
    assert FORMATS[suffix].write(FORMULAS, False).decode().startswith(text[:-1])


@pytest.mark.parametrize("suffix", [".xlsx", ".npy"])
def test_a_binary_format_has_a_preview_too(suffix):
    text = preview(FORMULAS, suffix, True, rows=2)
    assert str(1 / 3) in text
    assert "0.7" not in text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [*FORMATS, "factors"])
def test_a_damaged_file_is_read_or_refused(suffix):
    pieces = [b"", b"\n", b",", b";", b" ", b'"', b"#", b"-", b"0", b"1e999", b"x", b"\xff", b"\t"]
    for seed in range(SEEDS):
        chance, design = random.Random(seed), awkward_design(seed)
        table = factor_table.write_rows([factor.row() for factor in design.factors])
        data = table if suffix == "factors" else FORMATS[suffix].write(design, seed % 2 == 0)
        for _ in range(chance.randint(1, 4)):
            at, piece = chance.randrange(len(data) + 1), chance.choice(pieces)
            data = data[:at] + piece + data[at + chance.choice([len(piece), 0, 20]) :]
        for factors, ranges in (None, None), (None, "observed"), (design.factors, None):
            with suppress(dl.DesignError):
                assert np.isfinite(read_design(data, factors, ranges).table.values).all()
        with suppress(dl.DesignError):
            factor_table.read_space(data)
