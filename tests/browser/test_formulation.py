from playwright.sync_api import expect

BOXES = """(row) => [row, ...row.querySelectorAll("input")]
.map((one) => one.getBoundingClientRect().toJSON())"""


def test_the_formulation_example_has_its_fields_in_their_rows_and_a_ternary_plot(app):
    app.open("view=factors&method=lhs")
    app.click("Formulation example")
    rate = app.page.get_by_role("group", name="Factor 6")
    expect(app.field("step", rate)).to_have_value("0.25")
    row, *fields = rate.evaluate(BOXES)
    assert all(row["top"] <= box["top"] < box["bottom"] <= row["bottom"] for box in fields)
    app.click("Explore")
    app.wait_for("blends", "m.data.x.length == 36")
    before = app.column("blends", "x")
    app.choose("Right", "filler")
    app.wait_for("blends", f"m.data.x[0] != {before[0]}")
    assert app.overflow() == 0
