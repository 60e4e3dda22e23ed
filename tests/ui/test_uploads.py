"""An upload shows what was read, and the page can settle whatever the file leaves open."""

import codecs

import pytest

from tests.ui.page import Page

PLAIN = "method=lhs&n=6&p=2&seed=1"


def factor_page(data):
    return Page(f"view=factors&{PLAIN}").upload("f.csv", data, "upload_factors").settle()


def ranges(page):
    return [(row["name"], row["low"], row["high"]) for row in page.state.plan.rows]


def test_a_factor_tables_decimal_mark_and_encoding_are_chosen_on_the_page():
    page = factor_page("name;low;high\nпар;1.000;6.000\n".encode("cp1251"))
    assert "Set “Decimal mark” to “Point” for the first, or “Comma”" in page.text
    assert page.state.plan.rows == ()
    page.set("Decimal mark", ",").click("Read it").settle()
    assert "choose the “Encoding”" in page.text
    page.reload().set("Encoding", "cp1251").click("Read it").settle()
    assert ranges(page) == [("пар", "1000", "6000")]


def test_the_columns_of_an_unknown_header_are_matched_on_the_page():
    page = factor_page(b"what,P10,P50,P90\nspeed,1,5,20\ngap,0,0.5,1\n")
    assert "say below what each column holds" in page.text and "speed 1 5 20" in page.text
    page.set("P10 holds", "low").set("P50 holds", "low").click("Read it").settle()
    assert "Two columns hold low" in page.text
    page.set("P50 holds", "").set("P90 holds", "high").click("Read it").settle()
    assert ranges(page) == [("speed", "1", "20"), ("gap", "0", "1")]
    assert "P50" not in page.click("Dismiss").text_of("view")


def test_so_are_those_of_a_list_without_one():
    page = factor_page(b"speed,1,5,20\ngap,0,0.5,1\n")
    page.set("column 3 holds", "").set("column 4 holds", "high").click("Read it").settle()
    assert ranges(page) == [("speed", "1", "20"), ("gap", "0", "1")]


def test_a_design_shows_its_cells_and_what_they_became_and_waits_for_its_factors():
    page = Page(f"view=runs&{PLAIN}")
    page.upload("runs.csv", b"speed;wear\n1.500;3\n2.250;4\n", "upload_design", "plan").settle()
    assert "The file starts speed wear 1.500 3" in page.text and "Read as" not in page.text
    page.click("Factors").upload("f.csv", b"name,low,high\nspeed,0,9000\n", "upload_factors")
    page.settle().click("Runs").set("Decimal mark", ",").click("Read it").settle()
    assert "Read as run speed 1 1500 2 2250" in page.reload().text
    assert page.design.to_frame().speed.tolist() == [1500, 2250]


@pytest.mark.parametrize("data", [b"", b"\r\n", codecs.BOM_UTF8])
@pytest.mark.parametrize(
    ("view", "action"),
    [
        ("factors", ["upload_factors"]),
        ("runs", ["upload_design", "plan"]),
        ("compare", ["upload_design", "tray"]),
    ],
)
def test_an_empty_file_gets_an_answer(data, view, action):
    assert "is empty" in Page(f"view={view}&{PLAIN}").upload("e.csv", data, *action).settle().text


def test_downloads_keep_their_degrees_in_excel():
    page = factor_page("name,low,high,unit\nT in °C,20,80,°C\n".encode())
    page.click("Download table").click("Export").settle().click("Download").settle()
    assert [name for name, _ in page.downloads] == ["factors.csv", "design.csv"]
    for _, data in page.downloads:
        assert data.startswith(codecs.BOM_UTF8) and "°C" in data.decode()


def test_the_export_names_dakotas_order():
    page = factor_page(b"name,low,high,levels\nsoil,,,clay|sand\nT,20,80,\n").click("Export")
    assert "Dakota ignores" not in page.settle().text
    assert "grouped by type: T and soil" in page.set("Format", ".dat").settle().text


def test_a_file_is_not_offered_again_once_its_runs_or_factors_have_changed():
    page = factor_page(b"name,low,high\na,0,9\n")
    assert "was read" in page.text and "was read" not in page.set("high", 8).settle().text
    page.click("Runs").upload("r.csv", b"a\n1.5\n4\n", "upload_design", "plan").settle()
    assert "was read" in page.text and "was read" not in page.click("Add runs").settle().text
