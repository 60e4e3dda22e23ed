"""The app without a mouse."""

from playwright.sync_api import expect

import designlab as dl

PASTE = """(field, text) => {
  const clipboardData = new DataTransfer()
  clipboardData.setData("text/plain", text)
  field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}))
}"""


def tab_to(app, target):
    for _ in range(80):
        if target.evaluate("(element) => element == document.activeElement"):
            return
        app.page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {target}")


def test_settings_views_and_the_export_dialog(app):
    keyboard = app.open("method=lhs&n=6&p=3&seed=1").page.keyboard
    tab_to(app, app.field("Method"))
    keyboard.press("ArrowDown")
    tab_to(app, app.field("Runs (n)"))
    keyboard.press("ArrowUp")
    keyboard.press("Tab")
    app.shows(dl.generate("random", n=7, p=3, seed=1))
    keyboard.press("Control+z")
    app.shows(dl.generate("random", n=6, p=3, seed=1))

    tab_to(app, app.page.locator("summary"))
    for key in ("Enter", "Tab", "Space", "Escape"):
        keyboard.press(key)
    expect(app.text("Factors shown: 2 of 3")).to_be_focused()

    tab_to(app, export := app.page.locator("header").get_by_role("button", name="Export"))
    keyboard.press("Enter")
    app.sees("Random points: 6 runs of 3 factors")
    tab_to(app, app.control("Copy Command line"))
    keyboard.press("Enter")
    assert app.page.evaluate("String(getSelection())").startswith("designlab generate random -n 6")
    assert app.page.get_by_role("button", name="Convergence PNG").count() == 0
    keyboard.press("Escape")
    expect(export).to_be_focused()


def test_factors_are_typed_without_a_pause_and_pasted_and_runs_are_dropped(app):
    keyboard = app.open("view=factors&method=lhs&n=8&p=1&seed=1").page.keyboard
    tab_to(app, app.field("name"))
    for text in ("heat", "", "10", "20"):
        keyboard.type(text, delay=30)
        keyboard.press("Tab")
    tab_to(app, app.control("Add factor"))
    keyboard.press("Enter")
    expect(app.field("name")).to_have_value("x2")
    expect(app.field("name")).to_be_focused()
    app.field("name").evaluate(PASTE, "soil\tclay|sand\r\nload\tnormal\t5\t1\r\n")
    expect(app.page.locator("svg.shape")).to_have_count(3)
    factors = {
        "heat": (10, 20),
        "soil": ["clay", "sand"],
        "load": {"type": "normal", "mean": 5, "sd": 1},
    }
    design = dl.generate("lhs", n=8, factors=factors, seed=1)
    app.control("Runs").press("Enter")
    app.sees(f"{design.to_frame().heat[1]:.7g}")
    tab_to(app, app.field("Run 2"))
    keyboard.press("Space")
    expect(app.field("Runs to drop")).to_have_value("2")
    app.type("Runs to drop", "2, 5-7")
    app.click("Explore")
    app.shows(design.drop([2, 5, 6, 7]))
