"""Designs as other people and programs save them."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import designlab as dl
from designlab.factors.space import as_space
from designlab.io.reading import opened, read_design
from designlab.io.text import AS_FOUND
from designlab.limits import APP
from designlab.tables.layout import Wanted
from designlab.tables.without_factors import offered

SPACE = as_space({"oil temp": (-5, 5), "load": (0, 2000), "béton": ["NA", "None", "wet mix"]})
CLEAN = "oil temp,load,béton\n1.5,1250.5,NA\n-2.25,30,None\n4,999.125,wet mix\n0.5,7,NA\n"
VALUES = [[1.5, 1250.5, 0], [-2.25, 30, 1], [4, 999.125, 2], [0.5, 7, 0]]
HEADER, *RUNS = CLEAN.splitlines()
SEMI = CLEAN.replace(",", ";").replace(".", ",")
SPACED = CLEAN.replace(" ", "_").replace(",", "   ")


def read(text, *arguments, **keywords):
    return read_design(text if isinstance(text, bytes) else text.encode(), *arguments, **keywords)


def refusal(text, *arguments, **keywords):
    with pytest.raises(dl.DesignError) as caught:
        read(text, *arguments, **keywords)
    return caught.value


def with_column(title, cells, first=False):
    pairs = zip([HEADER, *RUNS], [title, *cells], strict=True)
    return "\n".join(f"{cell},{line}" if first else f"{line},{cell}" for line, cell in pairs)


SAME = {
    "semicolons and decimal commas": SEMI,
    "tabs and decimal commas": SEMI.replace(";", "\t"),
    "spaces": SPACED,
    "spaces and decimal commas": SPACED.replace(".", ","),
    "spaces in names too": CLEAN.replace(",", "   "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "commas in quotes": "\n".join(f'"{x}"' for x in SEMI.splitlines()).replace(";", '","'),
    "grouped digits": SEMI.replace("1250,5", "1.250,5"),
    "grouped digits in quotes": CLEAN.replace("1250.5", '"1,250.5"'),
    "Fortran exponents and a true minus": CLEAN.replace("30", "3.0D+01").replace("-", "−"),
    "a stated delimiter": "sep=;\n" + SEMI,
    **{
        code: CLEAN.encode(code)
        for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
    },
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n")},
    "titles": "Pump study, 2nd try\nRuns,4\nSeed,1,Budget,200\n,,\n" + CLEAN,
    "a title as wide as the table": "Pump study, March, draft\n" + CLEAN,
    "a title over spaces": "Pump study 12 of 2024\n" + SPACED,
    "footers": CLEAN + "\nMean,571.7,\nExported by Jo\nRows:,4\n",
    "a total": with_column("id", "abcd", first=True) + "\nTotal,3.75,2286.6,",
    "a footer under spaces": SPACED + "Made by Jo\n\n4 rows\n",
    "comments": "# a, b\n" + CLEAN.replace("\n4,", "\n# 3,3,NA\n4,"),
    "a commented header": "# " + SPACED,
    "a row of units": "\n".join([HEADER, "°C,kN,-", *RUNS]),
    "units in the header": CLEAN.replace("load", "Load [kN]"),
    "a repeated header": "\n".join([HEADER, *RUNS[:2], HEADER, *RUNS[2:]]),
    "a Markdown table": "\n".join(f"|{x}|" for x in [HEADER, "---,---,---", *RUNS]).replace(
        ",", "|"
    ),
    "no header": "\n".join(RUNS),
    "a title and no header": "\n".join(["Pump study", *RUNS]),
    "no header, but a counter": "\n".join(f"{k},{run}" for k, run in enumerate(RUNS, 1)),
    "R's row names": with_column('""', ['"1"', '"2"', '"3"', '"4"'], first=True),
    "R's short header": with_column("", "1234", first=True)[1:].replace("oil temp", "oil.temp"),
    "pandas' numbered header": "\n".join([",0,1,2", *(f"{k},{r}" for k, r in enumerate(RUNS))]),
    "another order and case": "\n".join(
        ",".join(line.split(",")[::-1]) for line in CLEAN.upper().splitlines()
    ),
    "a response with gaps": with_column("yield", ["", "3.5", "failed", ""]),
    "notes over two lines": with_column("notes", ['"a\nb, c"', "", '5" pipe', "ok"]),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_the_result_is_that_of_the_clean_file(text):
    assert read(text, SPACE).table.values.tolist() == VALUES


@pytest.mark.parametrize("kind", [k for k in SAME if "case" not in k and "gaps" not in k])
def test_the_layout_is_found_without_the_factors_names(kind):
    assert read(SAME[kind], ranges="observed").table.values[:, :2].tolist() == [
        v[:2] for v in VALUES
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("30", ""), "Row 3, column 'load' is empty"),
        (CLEAN.replace("1.5,", "n/a,"), "Row 2, column 'oil temp': 'n/a' is not a number"),
        (CLEAN.replace("0.5,7", "oops,7"), "Row 5, column 'oil temp'"),
        (CLEAN + "NA,NA,NA", "Row 6, column 'oil temp'"),
        (CLEAN + "2", "Row 6, column 'load' is empty"),
        ("\n".join(["x,1,NA", *RUNS]), "Row 1, column 1: 'x'"),
        ("Title\n\n" + CLEAN.replace("30", "inf"), "Row 5, column 'load'"),
        (CLEAN.replace("30", "3_0"), "'3_0' is not a number"),
        (CLEAN.replace("30", "3000"), "Row 3, column 'load': '3000' is outside its range"),
        (CLEAN.replace("None", "dry"), "'dry' is not one of the levels"),
        (CLEAN.replace("2.25", "2,25"), "Row 3 has 4 cells"),
        (SPACED.replace("30", ""), "Row 3 has 2 cells"),
        (CLEAN.replace("None", '"None'), "Row 3 opens a quote"),
        (CLEAN.replace("load", "laod"), "Is it 'laod'?"),
        (with_column("load", "1234"), "both named 'load'"),
        ("oil temp\tload\tbéton\n1\t1,250\tNA\n", "could be 1.25 or 1250"),
        ("load oil_temp\n1 2 NA 4\n3 4 NA 5", "Row 2 has 4 cells"),
        (HEADER, "no runs"),
        ("", "empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "Excel"),
        (bytes(range(256)), "not text"),
    ],
)
def test_a_fault_is_named(text, words):
    assert words in str(refusal(text, SPACE))


def test_bare_decimal_commas_between_commas_are_not_read_as_levels():
    assert "Decimal commas" in str(refusal("a,b\n1,5,2,25\n3,5,1,75\n", ranges="observed"))


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("a;b\n0,5;0,25", [[0.5, 0.25]]),
        ("a;b\n0,125;0,250\n1,000;0,5", [[0.125, 0.25], [1, 0.5]]),
        ("0.5", [[0.5]]),
        ("x\n0,5\n0,25\n0,75", [[0.5], [0.25], [0.75]]),
        ("my x\n0.5\n0.25", [[0.5], [0.25]]),
        ("0,1\n0.5,0.25\n0.75,0.125", [[0.5, 0.25], [0.75, 0.125]]),
        ("0,1\n1,0\n0.5,0.25", [[0, 1], [1, 0], [0.5, 0.25]]),
        ("a,b\n0,1\n0.5,0.25", [[0, 1], [0.5, 0.25]]),
        ("# note\n" * 400 + "a,b\n0.5,0.25", [[0.5, 0.25]]),
        ("a,b,\n0.5,0.5,1\n0.25,0,2", [[0.5, 0.5], [0.25, 0]]),
        ("trial,a\n1,0.5\n2,0.25", [[0.5], [0.25]]),
        ("run,x1,x2\n1,0.0,0.0\n2,1.0,1.0", [[0, 0], [1, 1]]),
        ("000\n011\n101\n110", [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]),
    ],
)
def test_small_files_in_the_unit_cube(text, points):
    assert read(text).points.tolist() == points


LEVELS = np.array([[0, 2], [1, 0], [2, 3], [3, 1]])


@pytest.mark.parametrize("coded", [LEVELS, LEVELS + 1, LEVELS - 1.5, 2 * LEVELS - 3])
@pytest.mark.parametrize("factors", [None, as_space({"a": (10, 20), "b": (50, 90)})])
def test_levels_go_to_cell_centres(coded, factors):
    design = read(pd.DataFrame(coded).to_csv(index=False, header=False), factors)
    assert design.points.tolist() == [
        [1 / 8, 5 / 8],
        [3 / 8, 1 / 8],
        [5 / 8, 7 / 8],
        [7 / 8, 3 / 8],
    ]
    assert "levels" in design.warnings[-1]


def test_one_column_beside_row_names_keeps_its_name():
    assert read('"","V1"\n"1",0.5\n"2",0.25\n').names == ["V1"]


def test_data_outside_the_cube_is_rescaled_only_on_request():
    error = refusal("0,0\n0.9,1.2")
    assert (error.field, error.fixes) == ("ranges", ({"ranges": "observed"},))
    assert "Row 2, column 2" in str(error)
    design = read("0,0\n0.9,1.2\n0.45,0.3", **error.fixes[0])
    assert design.points.tolist() == [[0, 0], [1, 1], [0.5, 0.25]]
    assert design.warnings


MINITAB = (
    "\ufeffStdOrder,RunOrder,PtType,Blocks,Resin,Heat,Gloss\n"
    "2,1,1,1,A,40,7.5\n1,2,1,1,B,40,6.1\n4,3,1,1,A,60,9.9\n3,4,1,1,B,60,8.2\n"
)


def test_columns_are_offered_picked_and_named_when_left_out():
    columns = offered(opened(MINITAB.encode(), AS_FOUND, APP, Wanted()))
    assert [column.name for column in columns] == ["Resin", "Heat", "Gloss"]
    design = read(MINITAB, ranges="observed", columns=["heat", "Resin"])
    assert design.to_frame().to_dict("list") == {"Heat": [40, 40, 60, 60], "Resin": [*"ABAB"]}
    assert all(name in design.warnings[0] for name in ("StdOrder", "Blocks", "Gloss"))
    assert "Did you mean 'Heat'" in str(refusal(MINITAB, columns=["Haet"]))


def test_columns_with_other_names_are_matched_only_on_request():
    space = as_space({"a": (0, 10), "b": (0, 10)})
    error = refusal("u,v\n2,4\n", space)
    assert read("u,v\n2,4\n", space, **error.fixes[0]).table.values.tolist() == [[2, 4]]
    assert read("u,v\n2,4\n", space, columns=["v", "u"]).table.values.tolist() == [[4, 2]]


@pytest.mark.parametrize(
    ("text", "runs"),
    [
        ("%eval_id interface a b f\n4 NO_ID 2.5 4 9e-06 \n7 NO_ID 6 8.5 1 \n", [4, 7]),
        ("%   a   b   f \n 2.5 4 9e-06\n 6 8.5 1\n", [1, 2]),
        ("  2.5 4 9e-06\n 6 8.5 1\n", [1, 2]),
        ("Run No.,b,a,f\n9,4,2.5,0\n3,8.5,6,0\n", [9, 3]),
        ("run,a,b,f\n1,2.5,4,0\n1,6,8.5,0\n", [1, 2]),
    ],
)
def test_run_numbers_are_kept_and_responses_left_out(text, runs):
    design = read(text, as_space({"a": (0, 10), "b": (0, 10)}))
    assert (design.table.values.tolist(), design.runs.tolist()) == ([[2.5, 4], [6, 8.5]], runs)
    assert design.warnings[0].startswith("Left out")


def test_physical_values_go_through_the_distribution_functions():
    space = as_space({"z": {"type": "normal", "mean": 5, "sd": 2}, "k": (-0.1, 0.3)})
    design = read("z,k\n3,0.3\n9,-0.1\n", space)
    assert np.allclose(design.points, np.c_[stats.norm.cdf([-1, 2]), [1, 0]], atol=1e-15)


def test_a_bound_that_was_rounded_outward_is_accepted():
    assert read("t\n3.1416\n-2\n", as_space({"t": (-np.pi, np.pi)})).points[0, 0] == 1


def test_a_design_without_factors_is_not_taken_for_physical_values():
    design = dl.generate("lhs", n=20, p=2, seed=1)
    text = design.to_frame().to_csv()
    both = as_space({"x1": (-3, 3), "x2": (-3, 3)})
    assert refusal(text, both).fixes == ({"ranges": "unit"}, {"ranges": "physical"})
    assert np.array_equal(read(text, both, "unit"), design)
    assert np.array_equal(read(text, both, "physical").table.values, design)
    assert np.array_equal(read(text, as_space({"a": (5, 9), "b": (-3, 3)})), design)


def test_one_bad_value_does_not_turn_physical_values_into_unit_ones():
    error = refusal("0.1\n0.12\n0.4\n", as_space({"rw": (0.05, 0.15)}))
    assert "Row 3, column 1" in str(error)


def test_a_file_of_categories_alone():
    space = as_space({"soil": ["clay", "sand"], "pipe": ["10", "20", "40"]})
    assert read("Pipe;Soil\n40,0;Sand\n10;clay\n", space).table.values.tolist() == [[1, 2], [0, 0]]
    assert read("Notes\nsoil\nsand\nclay\n", as_space([space[0]])).table.values.tolist() == [
        [1],
        [0],
    ]


def saved(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def test_numpy_files_of_any_layout():
    points = np.array([[0.5, 0.25], [0.125, 1], [0, 0.75]])
    named = pd.DataFrame(points, columns=["a", "b"]).to_records(index=False)
    for array in points.astype(">f4"), np.asfortranarray(points), named:
        assert np.array_equal(read(saved(array)), points)
    assert read(saved(named)).names == ["a", "b"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (saved(np.array([[{}]])), "objects"),
        (saved(np.zeros((2, 2, 2))), "shape"),
        (saved(np.zeros((2, 2), complex)), "complex"),
        (saved(np.array([[0.5, np.nan]])), "Row 1, column 2"),
        (saved(np.zeros((4, 2)))[:-8], "cut short"),
        (saved(np.zeros((4, 2))).replace(b"(4, 2), }" + b" " * 9, b"(4000000000, 2), }"), "short"),
        (b"# lattice\n2\n8\n1\n3\n", "good_lattice"),
        (b"name,low,high\na,0,1\nb,0,1\n", "factor table"),
        (b"0.5\n" * 20_000, "at most 16,384 runs"),
        (b"0.5," * 300, "at most 256 factors"),
        (b"0," * 20_000, "cells"),
        (b"0" * (25 * 2**20 + 1), "25 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_design_or_too_large_is_refused(data, words):
    assert words in str(refusal(data, within=APP))


def test_a_spreadsheets_blank_rows_do_not_count_towards_the_limit():
    assert read("a,b\n0.5,0.25" + "\n," * 40_000, within=APP).n == 1


def test_a_long_file_keeps_every_run_and_loses_its_footer():
    points = np.random.default_rng(0).random((30_000, 3))
    text = pd.DataFrame(points, columns=[*"abc"]).to_csv(index=False) + "\nEnd of report\n"
    assert np.array_equal(read(text), points)


def test_a_start_design_may_be_in_any_format(tmp_path):
    start = dl.generate("lhs", n=8, factors={"a": (5, 9), "b": (0, 3)}, seed=1)
    start.save(tmp_path / "start.json")
    start.save(tmp_path / "start.csv")
    size = {"n": 8, "p": 2, "seed": 1}
    expected = dl.generate("gram_schmidt", **size, start=start.points)
    assert np.array_equal(
        dl.generate("gram_schmidt", **size, start=tmp_path / "start.json"), expected
    )
    with pytest.raises(dl.DesignError, match="unit coordinates"):
        dl.generate("gram_schmidt", **size, start=tmp_path / "start.csv")


@pytest.mark.parametrize("last", ["Total", "max", "# 2", "% wet"])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_declared_level_is_never_a_footer_or_a_comment(last, gap):
    space = as_space({"mode": ["low", "mid", last], "x": (0, 1)})
    design = read(f"mode,x\nlow,0.1\nmid,0.4\n{gap}{last},0.9\n", space)
    assert design.table.values[:, 0].tolist() == [0, 1, 2]


def test_a_summary_under_another_column_is_no_run_though_it_spells_a_level():
    space = as_space({"mode": ["low", "max"], "x": (0, 1)})
    assert read("id,mode,x\na,low,0.1\nb,max,0.4\nMax,,0.4\n", space).n == 2


FORMS = {
    "plain": lambda runs: "a,b\n" + "".join(runs),
    "titles, comments and footers": lambda runs: (
        "Study\n\na,b\n" + "# note\n".join(runs) + "\nMean,0.5\nEnd\n"
    ),
    "double-spaced": lambda runs: "a,b\n" + ",\n".join(runs),
    "a header on each page": lambda runs: "".join(
        "x1,x2\n" + "".join(runs[k : k + 50]) for k in range(0, len(runs), 50)
    ),
    "notes over two lines": lambda runs: "a,b,c\n" + "".join(runs).replace("\n", ',"x\ny"\n'),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_the_run_limit_is_exact(form):
    within = replace(APP, runs=1000)
    assert read(form(["0.5,0.25\n"] * 1000), within=within).n == 1000
    assert "at most 1,000 runs" in str(refusal(form(["0.5,0.25\n"] * 1001), within=within))


def test_one_run_too_many_is_refused_before_the_runs_are_parsed():
    within, wide = replace(APP, runs=1000), "0.5," * 20_000 + "\n"
    text = "a,b\n" + "0.5,0.25\n" * 500 + wide + "0.5,0.25\n" * 500
    assert "at most 1,000 runs" in str(refusal(text, within=within))
    study = '{"format": "designlab study", "points": [' + "[0.5], " * 1000 + '[oops]], "runs": 1}'
    assert "at most 1,000 runs, not 1,001" in str(refusal(study, within=within))
