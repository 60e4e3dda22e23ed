"""The app without a mouse."""

from playwright.sync_api import expect

import designlab as dl
from designlab.factors.rows import TYPES

UNCOVERED = """(item) => {
  const {left, top} = item.getBoundingClientRect()
  return item.getRootNode().elementFromPoint(left + 10, top + 1) == item }"""
FOCUS = """() => {
  let element = document.activeElement
  while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement
  return element.closest(".tabulator-cell")?.getAttribute("tabulator-field")
    ?? element.labels?.[0]?.textContent ?? element.textContent
}"""
THROUGH_AT_ONCE = """async (root) => {
  root.querySelector(".tabulator-cell[tabulator-field=type]").focus()
  for (let turn = 0; turn < 20; turn++) await null  // the list opens, and no timer runs
  const tab = new KeyboardEvent("keydown", {key: "Tab", bubbles: true, composed: true})
  root.activeElement.dispatchEvent(tab)
  return root.activeElement.tagName
}"""
TABLE_VIEW = "[...Bokeh.index.all_views()].find((v) => v.tabulator)"


def press(app, key, to):
    """Press a key, and wait for the focus to be on the cell, label or text that holds `to`."""
    app.page.keyboard.press(key)
    app.page.wait_for_function(f"(to) => ({FOCUS})().slice(0, 60).includes(to)", arg=to)


def test_menus_fields_and_the_export_dialog(app):
    app.open("method=lhs&n=6&p=6&seed=1")
    app.page.get_by_role("button", name="Toggle theme").focus()
    press(app, "Tab", "Latin hypercube")
    app.page.keyboard.press("Enter")
    expect(app.page.get_by_role("listbox").locator(":focus")).to_have_text("Latin hypercube")
    press(app, "ArrowDown", "Random points")
    app.page.keyboard.press("Enter")
    app.shows(dl.generate("random", n=6, p=6, seed=1))
    expect(app.page.get_by_role("listbox")).to_have_count(0)

    app.type("Runs (n)", "1,000")
    assert "whole number" in app.field("Runs (n)").evaluate("(field) => field.validationMessage")

    app.page.get_by_role("combobox").filter(has_text="x1, x2").press(" ")
    app.page.get_by_role("listbox").locator("li", has_text="x2").press("Enter")
    press(app, "Escape", "x1, x3, x4, x5")

    app.page.get_by_role("button", name="Export").press("Enter")
    app.page.locator("pre", has_text="designlab generate random").focus()
    assert app.page.evaluate("String(getSelection())").startswith("designlab generate random -n 6")
    assert app.page.get_by_role("button", name="Convergence PNG").count() == 0
    press(app, "Escape", "Export")
    expect(app.page.get_by_role("button", name="Export")).to_be_focused()


def test_a_type_is_left_at_any_speed_and_keeps_what_was_chosen(app):
    app.open("view=factors&method=lhs&n=8&p=2&seed=1")
    kind = app.page.locator(".tabulator-cell[tabulator-field=type]").first
    for typed, arrows, chosen in (("", 0, "uniform"), ("norm", 1, "normal"), ("gamma", 0, "gamma")):
        kind.click()
        if typed:
            app.page.keyboard.type(typed)
        for _ in range(arrows):
            app.page.keyboard.press("ArrowDown")
        press(app, "Tab", "low")
        expect(kind).to_have_text(chosen)
        expect(app.page.locator("[tabulator-field=low] input")).to_be_focused()
        app.page.keyboard.press("Escape")
        app.page.wait_for_function(f"() => ({FOCUS})() == ''")
        assert app.page.evaluate(f"({THROUGH_AT_ONCE})({TABLE_VIEW}.shadow_el)") == "INPUT"
        expect(kind).to_have_text(chosen)


def test_tab_offers_every_type_and_enter_stays_on_the_cell(app):
    app.open("view=factors&method=lhs&n=8&p=2&seed=1")
    app.page.locator(".tabulator-cell[tabulator-field=name]").first.focus()
    press(app, "Tab", "type")
    expect(app.page.locator(".tabulator-edit-list-item")).to_have_text(list(TYPES))
    for item in app.page.locator(".tabulator-edit-list-item").all():
        assert item.evaluate(UNCOVERED), item.inner_text()
    app.page.keyboard.type("normal\n")
    app.sees("mean")
    kind = app.page.locator(".tabulator-cell[tabulator-field=type]").first
    expect(kind).to_have_text("normal")
    expect(kind).to_be_focused()
    for reopen in (lambda: app.page.keyboard.press("Enter"), kind.click):
        reopen()
        expect(kind.locator("input")).to_be_focused()
        app.page.keyboard.press("Enter")
        expect(kind).to_be_focused()


def test_typing_carries_on_while_the_table_is_redrawn(app):
    app.open("view=factors&method=lhs&n=8&p=2&seed=1")
    app.page.locator(".tabulator-cell[tabulator-field=low]").first.click()
    for text, redraw in (("-1", "setData"), ("2", "redraw"), ("3", "setData")):
        app.page.keyboard.type(text)
        app.page.evaluate(f"{TABLE_VIEW}.{redraw}()")
    app.page.keyboard.type("4\n")
    app.click("Runs", "tab")
    design = dl.generate("lhs", n=8, factors={"x1": (-1234, 1), "x2": (0, 1)}, seed=1)
    app.sees(f"{design.to_frame().x1[1]:.7g}")


def test_a_redrawn_table_keeps_the_focus_and_misses_no_data(app):
    app.open("view=runs&method=lhs&n=8&p=2&seed=1")
    box = app.page.get_by_label("Select Row").locator("visible=true").nth(3)
    box.focus()
    app.page.evaluate(f"{TABLE_VIEW}.redraw()")
    expect(box).to_be_focused()
    app.page.evaluate(f"""() => {{
      const view = {TABLE_VIEW}, {{source}} = view.model
      view.invalidate_render()
      source.setv({{data: {{...source.data, c0: Array(8).fill(0.4321)}}}}, {{sync: false}}) }}""")
    app.sees("0.4321")


def test_factors_are_typed_along_their_rows_and_runs_are_dropped(app):
    app.open("view=factors&method=lhs&n=8&p=2&seed=1")
    keyboard = app.page.keyboard
    app.page.locator(".tabulator-cell[tabulator-field=name]").first.focus()
    keyboard.type("heat")
    press(app, "Tab", "type")
    press(app, "Tab", "low")
    keyboard.type("10")
    press(app, "Tab", "high")
    keyboard.type("2")
    app.sees("Row 1: low (10) must be below high (1)")
    keyboard.type("0")
    for field in ("unit", "decimals", "", "name", "type", "low", "high", "unit", "decimals"):
        press(app, "Tab", field)
    press(app, "Tab", "Constraints")
    press(app, "Shift+Tab", "decimals")
    keyboard.press("Escape")
    app.page.wait_for_function(f"() => ({FOCUS})() == ''")
    press(app, "Tab", "Constraints")

    design = dl.generate("lhs", n=8, factors={"heat": (10, 20), "x2": (0, 1)}, seed=1)
    app.click("Runs", "tab")
    app.sees(f"{design.to_frame().heat[1]:.7g}")
    app.page.get_by_label("Select Row").locator("visible=true").nth(1).focus()
    keyboard.press("Tab")
    keyboard.press(" ")
    expect(app.field("Runs to drop")).to_have_value("2")
    app.type("Runs to drop", "2, 5-7")
    app.sees("4 runs of 2")
    app.click("Explore", "tab")
    app.shows(design.drop([2, 5, 6, 7]))
