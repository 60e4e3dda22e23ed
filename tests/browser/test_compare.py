import numpy as np
from playwright.sync_api import expect
from scipy.spatial.distance import pdist, squareform

import designlab as dl


def names(app):
    return app.page.locator(".tabulator-cell[tabulator-field=name]")


def test_the_tray_is_filled_sorted_renamed_and_reopened(app):
    mine = dl.generate("lhs", n=9, p=2, seed=5)
    app.open("view=compare&method=lhs&n=9&p=2&seed=5")
    app.click("Pin this design")
    app.type("Its name", "Mine")
    expect(names(app)).to_have_text(["Mine"])
    app.click("Add every family")
    expect(names(app)).to_have_count(12)
    app.sees(f"★ {np.sqrt(10) / 9:.5g}")  # the proven optimum at 9 × 2
    app.text("Separation ↑").click()
    expect(app.page.locator(".tabulator-cell[tabulator-field=maximin]").first).to_contain_text("★")
    names(app).get_by_text("Random", exact=True).click()
    expect(app.field("Its name")).to_have_value("Random")
    app.click("Remove")
    expect(names(app)).to_have_count(11)
    assert app.overflow() <= 0
    app.click("Side by side")
    app.wait_for("neighbours_curves", "m.data.name.length == 8")
    nearest = (squareform(pdist(mine.points)) + 9 * np.eye(9)).min(axis=1)
    drawn = app.model("neighbours_curves", "Array.from(m.data.xs[0])")
    np.testing.assert_allclose(drawn[::2], np.sort(nearest))
    app.wait_for("neighbours", "Bokeh.index.find_one(m).frame.bbox.left > 30")  # room for the axis
    app.click("Table")
    app.choose("Design", "Orthogonal")
    app.click("Save as…")
    saved = np.loadtxt(app.download("Download").splitlines(), delimiter=",", skiprows=1)[:, 1:]
    assert abs(np.corrcoef(saved.T)[0, 1]) < 1e-12
    app.page.keyboard.press("Escape")
    app.click("Open")
    app.shows(saved)
