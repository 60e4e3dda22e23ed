"""Every kind of factor, and correlations, through files."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import designlab as dl
from designlab.factors.space import as_space
from designlab.io import factor_table, study
from designlab.io.correlation_table import read_correlation
from designlab.io.reading import read_design, read_measurements

FACTORS = {
    **{name: {"low": 0, "high": 1, "decimals": 2} for name in "ABC"},
    "T": {"type": "discrete", "levels": [0.5, 20, 80], "weights": [1, 2, 1]},
    "rate": {"low": 0.1, "high": 0.7, "step": 0.1},
    "P": 5,
    "vessel": {"type": "constant", "value": "=steel"},
    "catalyst": {"levels": ["Pd", "Pt"], "weights": [2, 1]},
    "additive": {"low": 1, "high": 2, "when": "catalyst == 'Pd'", "otherwise": 0},
    "ligand": {"levels": ["u", "v"], "when": "catalyst == 'Pt'", "otherwise": "none"},
    "cost": {"type": "pert", "low": 1, "mode": 2, "high": 6},
    "flow": {"data": [1.5, 2.25, 3, 7]},
    "faults": stats.poisson(3),
}
TOTAL, PAIR = "A + B + C == 1", {("cost", "flow"): 0.6}
FOLDER = Path(__file__).parent


@pytest.fixture(scope="module")
def design():
    call = {"constraints": TOTAL, "correlation": PAIR, "slices": "catalyst"}
    return dl.generate("lhs", n=24, factors=FACTORS, seed=1, **call)


@pytest.mark.parametrize("unit", [False, True])
@pytest.mark.parametrize("suffix", ["csv", "tsv", "dat", "npy", "xlsx", "json"])
def test_every_format_gives_back_the_same_values(design, suffix, unit, tmp_path, recwarn):
    design.save(path := tmp_path / f"runs.{suffix}", unit=unit)
    has_factors = suffix in ("xlsx", "json")
    back = dl.load(path, factors=None if has_factors else FACTORS)
    assert back.to_frame().equals(design.to_frame())
    assert (back.correlation, back.constraints) == ((PAIR, (TOTAL,)) if has_factors else ({}, ()))
    more = dl.extend(back, add=12, method="lhs", constraints=TOTAL, correlation=PAIR, seed=1)
    assert more.to_frame().catalyst.value_counts().tolist() == [24, 12]


def test_levels_and_constants_are_numbers_in_a_workbook_and_text_stays_text(design, tmp_path):
    design.save(tmp_path / "runs.xlsx")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "runs.xlsx")["design"].rows
    kinds = {title.value: cell.data_type for title, cell in zip(header, first, strict=True)}
    assert [kinds[name] for name in ("T", "rate", "P", "faults", "vessel")] == [*"nnnns"]


def test_the_factor_table_gives_back_the_same_factors():
    space = as_space(FACTORS)
    written = factor_table.write_rows([factor.row() for factor in space])
    assert factor_table.read_space(written)[0] == space


def test_a_factor_table_with_decimal_commas_reads_its_lists(tmp_path):
    (path := tmp_path / "f.csv").write_text(
        "Name;Type;Min;Max;Increment;Levels;Weights;Data;Only if;Otherwise\n"
        "T;Discrete;;;;0,5|20;0,25|0,75;;;\nrate;;0,1;0,7;0,1;;;;T > 1;0,0\nflow;;;;;;;1,5|2,25;;\n"
    )
    assert dl.read_factors(path) == as_space(
        {
            "T": {"type": "discrete", "levels": [0.5, 20], "weights": [0.25, 0.75]},
            "rate": FACTORS["rate"] | {"when": "T > 1", "otherwise": 0},
            "flow": {"data": [1.5, 2.25]},
        }
    )


def test_a_nominal_value_beside_a_range_is_still_left_out(tmp_path):
    (path := tmp_path / "f.csv").write_text("name,value,low,high\na,2,1,3\nb,5,,\n")
    with pytest.warns(UserWarning, match="'value'"):
        assert dl.read_factors(path) == as_space({"a": (1, 3), "b": 5})


def test_idle_cells_may_be_empty_and_constants_missing(design, tmp_path):
    frame = design.to_frame()
    theirs = frame.assign(additive=frame.additive.where(frame.catalyst == "Pd"))
    theirs.drop(columns=["P", "vessel"]).to_csv(tmp_path / "runs.csv")
    assert dl.load(tmp_path / "runs.csv", factors=FACTORS).to_frame().equals(frame)


@pytest.mark.parametrize(
    ("run", "column", "value", "words"),
    [
        (1, "T", 30, "not one of the levels"),
        (1, "rate", 0.25, "steps of 0.1"),
        (1, "P", 6, "its constant value"),
        (1, "additive", np.nan, "is empty"),
        (24, "additive", 1.5, "its value unless catalyst == 'Pd'"),
    ],
)
def test_a_value_that_cannot_be_is_refused_by_row(design, run, column, value, words, tmp_path):
    frame = design.to_frame()
    frame.loc[run, column] = value
    frame.to_csv(tmp_path / "runs.csv")
    with pytest.raises(dl.DesignError, match=f"Row {run + 1}, column '{column}'.*{words}"):
        dl.load(tmp_path / "runs.csv", factors=FACTORS)


@pytest.mark.parametrize("name", ["study_version_2.json", "study_version_2_rows.json"])
def test_version_2_opens_whole_and_can_be_extended(name):
    design, stored = dl.load(FOLDER / name), json.loads((FOLDER / name).read_bytes())
    assert stored["version"] == 2 and json.loads(study.write(design)) == stored
    larger = dl.extend(design, add=3, seed=1)
    if "candidates" in stored:
        assert larger.table.values.tolist() == [stored["candidates"][k - 1] for k in larger.runs]
    else:
        assert (larger.factors, larger.correlation) == (as_space(FACTORS), PAIR)


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("study_version_2.json", "correlation", [["cost", "flow", 2]]),
        ("study_version_2.json", "correlation", [["cost", "nothing", 0.2]]),
        ("study_version_2_rows.json", "candidates", [[0.5, 7]]),
        ("study_version_2_rows.json", "candidates", "x"),
    ],
)
def test_a_damaged_version_2_is_refused(name, key, value):
    with pytest.raises(dl.DesignError, match="study file"):
        read_design(json.dumps(json.loads((FOLDER / name).read_bytes()) | {key: value}).encode())


RISKS = as_space({"unit cost": (0, 1), "kind": ["u", "v"], "flow": (0, 1), "wear": (0, 1)})
WANTED = {("unit cost", "flow"): 0.7, ("flow", "wear"): -0.25}


@pytest.mark.parametrize(
    "text",
    [
        ",unit cost,flow,wear\nunit cost,1,0.7,0\nflow,0.7,1,-0.25\nwear,0,-0.25,1\n",
        '"","wear","flow","unit.cost"\n"wear",1,,\n"flow",-0.25,1,\n"unit.cost",0,0.7,1\n',
        "Risks, 2026\n\n;Unit_Cost;Flow (L);Wear\nUnit_Cost;1;0,7;0\nFlow (L);;1;-0,25\nWear;;;1\n",
        "unit cost\tflow\twear\n1\t0.7\t0\n0.7\t1\t-0.25\n0\t-0.25\t1\n",
        "1 0.7 0\n0.7 1 -0.25\n0 -0.25 1\n",
        "first,second,rho\nunit cost,flow,0.7\nwear,flow,-0.25\n",
        ",a,b,rho,p\n0,unit cost,flow,0.7,0.01\n1,wear,flow,-0.25,0.2\n",
        "# ours\nunit cost, flow = 0.7\nflow, wear = -0.25\n",
    ],
)
def test_correlations_read_the_same_however_they_are_saved(text):
    for encoding in "utf-8", "utf-8-sig", "utf-16":
        assert read_correlation(text.encode(encoding), RISKS) == WANTED


def test_correlations_come_from_a_workbook_or_an_array(tmp_path):
    names, matrix = ["unit cost", "flow", "wear"], [[1, 0.7, 0], [0.7, 1, -0.25], [0, -0.25, 1]]
    pd.DataFrame(matrix, names, names).to_excel(tmp_path / "c.xlsx")
    np.save(tmp_path / "c.npy", matrix)
    for path in tmp_path / "c.xlsx", str(tmp_path / "c.npy"):
        assert dl.generate("lhs", n=50, factors=RISKS, correlation=path).correlation == WANTED


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("only words\n", "holds no correlations"),
        ("1,0.7,0\n0.7,1,0\n", "square"),
        (",flow,wear\nflow,1,0.2\nwear,0.3,1\n", "both 0.2 and 0.3"),
        (",flow,wear\nflow,4,0.2\nwear,0.2,9\n", "with itself is 1"),
        (",flow,wear\nflow,1,\nwear,#DIV/0!,1\n", "Row 3: '#DIV/0!' is not a number"),
        ("unit cost,flow,0.7\nflow,wear,(0.25)\n", "Row 2: the pair has no number"),
        ("unit cost,flow,\nflow,wear,0.25\n", "Row 1: the pair has no number"),
        ("flow,waer,0.2\n", "Did you mean 'wear'"),
    ],
)
def test_a_wrong_correlation_file_is_refused(text, words):
    with pytest.raises(dl.DesignError, match=words):
        read_correlation(text.encode(), RISKS)


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n2\n4.25\n",
        "run;Flow (L/s);head\n1;1,5;9\n2;;8\n3;2;7\n4;4,25;6\n",
        ",value\n0,1.5\n1,2\n2,4.25\n",
    ],
)
def test_measurements_are_a_files_one_column_or_the_named_one(text):
    assert read_measurements(text.encode(), "flow").tolist() == [1.5, 2, 4.25]
    with pytest.raises(dl.DesignError, match="the columns 'a' and 'b'"):
        read_measurements(b"a,b\n3.5,1.5\n2,4\n", "flow")
