import datetime
import io
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import designlab as dl
from designlab import limits
from designlab.factors.space import as_space
from designlab.io.factor_table import read_space
from designlab.io.reading import read_design
from designlab.io.writing import FORMATS

SPACE = as_space({"a": (0, 10), "b": (0, 2000)})
SHEET = "xl/worksheets/sheet1.xml"


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def with_sheet(content):
    """A workbook whose sheet has been replaced."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(runs=[[1]]))) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, content if name == SHEET else old.read(name))
    return file.getvalue()


def xml(rows):
    return f"<worksheet><sheetData>{rows}</sheetData></worksheet>".encode()


def test_a_colleagues_workbook():
    day = datetime.date(2024, 5, 1)
    data = workbook(
        cover=[["Pump study"], ["Version", 2]],
        ranges=[["Parameter", "Min", "Max"], ["a", 0, 10], ["b", 0, "2000"]],
        runs=[
            ["Results"],
            [],
            [None, "B", "A", "done"],
            [None, 1.234, "2,5", day],
            [None, 1500, 7.125, day, None, "check this"],
            [],
            ["Average", 750.6, 4.8],
        ],
    )
    design = read_design(data, read_space(data)[0])
    assert design.table.values.tolist() == [[2.5, 1.234], [7.125, 1500]]
    assert all(word in " ".join(design.warnings) for word in ("cover", "done", "Average"))


@pytest.mark.parametrize("cell", [None, "=A1+1", datetime.date(1900, 1, 5), True, "1,250"])
def test_a_cell_without_a_sure_number_is_named(cell):
    with pytest.raises(dl.DesignError, match="Row 3, column 'b'"):
        read_design(workbook(runs=[["a", "b"], [1.5, 2], [3, cell], [5, 6]]), SPACE)


def test_a_row_of_errors_is_no_blank_row():
    data = workbook(runs=[["a", "b"], [1.5, 2], ["#N/A", "#DIV/0!"], [5, 6]])
    assert b't="e"' in zipfile.ZipFile(io.BytesIO(data)).read(SHEET)
    with pytest.raises(dl.DesignError, match="Row 3, column 'a': '#N/A'"):
        read_design(data, SPACE)


@pytest.mark.parametrize("saved_value", ["<v/>", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_no_number(saved_value):
    last = f'<c r="A2"><v>3</v></c><c r="B2"><f>A2*2</f>{saved_value}</c>'
    rows = f'<row r="1"><c r="A1"><v>1</v></c><c r="B1"><v>2</v></c></row><row>{last}</row>'
    with pytest.raises(dl.DesignError, match=r"Row 2, column 2: '=A2\*2'.*formula"):
        read_design(with_sheet(xml(rows)), SPACE)
    calculated = with_sheet(xml(rows.replace(saved_value, "<v>6</v>")))
    assert read_design(calculated, SPACE).table.values.tolist() == [[1, 2], [3, 6]]


def test_the_first_of_two_factor_tables_is_read_and_the_other_named():
    header = ["name", "low", "high"]
    data = workbook(old=[header, ["T", 2, 8]], new=[header, ["T", 3, 9], ["P", 1, 5]])
    space, notes = read_space(data)
    assert space == as_space({"T": (2, 8)}) and "sheet 'new' ('old' was read)" in notes[0]


def test_a_true_number_is_never_a_thousand_though_text_may_be():
    data = workbook(runs=[["a", "b"], [1.234, "1.500"], ["2,5", 1.125]])
    assert read_design(data, SPACE).table.values.tolist() == [[1.234, 1500], [2.5, 1.125]]


@pytest.mark.parametrize("in_memory", [200, 199])
def test_floats_are_written_exactly_as_another_reader_sees_them(monkeypatch, in_memory):
    monkeypatch.setattr(limits, "APP", replace(limits.APP, runs=in_memory))
    points = np.random.default_rng(0).random((200, 2)) ** [1, 300]
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].write(dl.Design(points), False)))
    assert [list(run[1:]) for run in list(book["design"].values)[1:]] == points.tolist()


@pytest.fixture(scope="module")
def study():
    first = dl.generate("sobol", n=8, factors=SPACE, constraints="a + b >= 1")
    return dl.extend(first.drop(3), add=4)


def test_our_workbook_has_its_scores_and_brings_its_study(study):
    data = FORMATS[".xlsx"].write(study, False)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames == ["design", "factors", "scores", "recipe"]
    scores = {row[0]: row[1] for row in book["scores"].values}
    assert scores["maximin"] == dl.score(study, "maximin")
    back = read_design(data)
    assert (back.factors, back.constraints, back.recipe) == (SPACE, study.constraints, study.recipe)
    assert back.warnings == ()


def test_our_workbook_can_be_edited(study):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].write(study, False)))
    book["design"].delete_rows(2)
    book["design"]["D1"], book["design"]["D2"] = "flow", 3.5
    back = read_design(saved(book))
    assert np.allclose(back.table.values, study.table.values[1:], rtol=1e-15)
    assert back.runs.tolist() == study.runs[1:].tolist()
    assert back.batches.tolist() == study.batches[1:].tolist()
    assert back.results["flow"].dropna().tolist() == [3.5] and not back.warnings


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" " * 2**25, "unpacks to 32 MiB"),
        (b'<!DOCTYPE a [<!ENTITY b "0.5">]>' + xml("<row><c><v>&b;</v></c></row>"), "empty"),
        (xml('<row><c r="ZZZ1"><v>1</v></c></row>'), "damaged"),
        (xml('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "column XFD and row 1,048"),
        (xml('<row><c t="s"><v>7</v></c></row>'), "damaged"),
        (xml("<row><c><v>0.5</v></c></row>")[:-24], "damaged"),
        (xml(""), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bombs_and_damage_are_refused(content, words):
    with pytest.raises(dl.DesignError, match=words):
        read_design(with_sheet(content))


def test_a_bomb_that_understates_its_size_is_refused():
    size = 2**24
    data = with_sheet(b" " * size).replace(size.to_bytes(4, "little"), (99).to_bytes(4, "little"))
    with pytest.raises(dl.DesignError, match="damaged"):
        read_design(data)
