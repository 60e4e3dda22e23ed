import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
from playwright.sync_api import expect
from scipy.spatial.distance import pdist

import designlab as dl
from tests.browser.driver import ROOT

CLASS = re.findall(
    r"\]\(http://localhost:5006/\?(\S+)\).*\*\*(.+)\*\*",
    (ROOT / "docs/teaching.md").read_text(encoding="utf-8"),
)


def concludes(app, words):
    takeaway = app.page.locator(".takeaway[role=status]").locator("visible=true")
    expect(takeaway).to_contain_text(words, ignore_case=True)


def points(app, source):
    app.wait_for(source, "m.data.x?.length")
    return np.column_stack([app.column(source, "x"), app.column(source, "y")])


def drag(app, figure, start, end):
    mouse = app.page.mouse
    mouse.move(*app.screen_position(figure, *start))
    mouse.down()
    mouse.move(*app.screen_position(figure, *end), steps=8)


def test_every_link_of_the_class_shows_what_the_manual_says_on_one_screen(app):
    assert len({parse_qs(query)["lesson"][0] for query, _ in CLASS}) == 12
    for query, claim in CLASS:
        app.open(query)
        concludes(app, claim.replace("\\", ""))
        assert parse_qs(urlsplit(app.page.url).query) == parse_qs(query)
        expect(app.page.locator("math").first).to_be_visible()
        assert app.page.get_by_role("alert").count() == 0
        spare = app.page.evaluate("innerHeight - document.body.scrollHeight")
        assert spare >= 0 and app.overflow() <= 0, query


def test_swapping_by_click_and_by_keyboard(app):
    app.open("view=lessons&lesson=latin&n=6&start=sideways", settled=False)
    app.sees("start must be diagonal, random or maximin, not 'sideways'")
    concludes(app, "6 strata")
    expected = points(app, "latin_points")
    for place in [app.screen_position("latin", *expected[run]) for run in (1, 4)]:
        app.page.mouse.click(*place)
    concludes(app, "After 1 swap,")
    app.choose("With run", "3")
    app.page.get_by_role("button", name="Swap them").press("Enter")
    concludes(app, "After 2 swaps")
    expected[:, 1] = expected[[2, 4, 0, 3, 1, 5], 1]
    app.holds("latin_points", x=expected[:, 0], y=expected[:, 1])
    concludes(app, f"correlation {np.corrcoef(expected.T)[0, 1]:.2f}")
    app.click("Make the best swap")
    concludes(app, "After 3 swaps")
    app.click("Take a swap back")
    concludes(app, f"to {pdist(expected).min():.3f} apart")
    concludes(app, "After 2 swaps")
    app.click("Open in the explorer")
    app.shows(expected)
    app.sees("Checked to be")
    app.page.wait_for_function("location.search == '?view=explore'")
    assert app.page.get_by_role("alert").locator("visible=true").count() == 0


def test_building_and_breaking_a_net_and_then_dragging_a_box(app):
    app.open("view=lessons&lesson=nets&n=15", settled=False)
    concludes(app, "5 of 80 are still empty")
    app.click("Add a point")
    concludes(app, "(0, 4, 2)-net")
    app.sees("Start again")
    drag(app, "net", (0.5, 0.5), (0.1, 0.15))
    app.page.mouse.up()
    concludes(app, "With 1 point moved")
    app.eventually(
        lambda: np.testing.assert_allclose(points(app, "net_points")[1], (0.1, 0.15), atol=0.04)
    )
    app.click("Put them back")
    concludes(app, "(0, 4, 2)-net")
    app.click("Right")
    concludes(app, "With 1 point moved, 1 of 80")
    app.click("Put them back")
    app.text("Drop the origin").click()
    concludes(app, "Without the origin, 4 of 80")
    app.wait_for_address("drop=true")

    app.click("8. Discrepancy")
    concludes(app, "Your box")
    design = points(app, "box_points")
    drag(app, "boxes", (0.5, 0.5), (0.8, 0.3))
    held = (design < (0.8, 0.3)).all(axis=1).sum()
    app.wait_for("box", f"m.data.text[0].startsWith('Holds {held} of 32') && m.data.x[0] == 0.8")
    app.page.mouse.up()
    concludes(app, f"Your box is off by {abs(held / 32 - 0.24):.3f}")
    app.page.get_by_role("slider", name="Width").press("End")
    concludes(app, f"Your box is off by {abs((design[:, 1] < 0.3).mean() - 0.3):.3f}")
    app.click("Find the worst box")
    concludes(app, f"the worst box: it is off by D* = {dl.score(design, 'star'):.3f}")


def test_a_changed_control_replaces_the_work_and_the_explorer_gets_its_design(app):
    app.open("view=lessons&lesson=variance&n=529&seed=7", settled=False)
    app.choose("Function", "Three-way interaction")
    concludes(app, "Pairs make up none")
    app.click("6. Halton")
    app.click("Add a point")
    concludes(app, "Point 11 has x1 = 0.8125")
    app.text("Scramble the digits").click()
    app.sees("random permutation")
    shown = dl.generate("halton", n=11, p=2, scramble=True, seed=1).points
    app.holds("halton_points", x=shown[:, 0], y=shown[:, 1])
    app.click("Open in the explorer")
    app.shows(shown)
