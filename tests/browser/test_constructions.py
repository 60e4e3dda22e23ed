import numpy as np

import designlab as dl


def test_the_heat_map_opens_on_the_worst_pair_and_follows_a_click(app):
    points = dl.generate("lhs", n=20, p=6, seed=3).points
    matrix = np.abs(np.corrcoef(points.T) - np.eye(6))
    worst = sorted(np.unravel_index(matrix.argmax(), matrix.shape))
    app.open("view=pairs&method=lhs&n=20&p=6&seed=3")
    app.sees(f"x{worst[0] + 1} and x{worst[1] + 1}: {matrix.max():.5g}. This is the worst pair.")
    app.page.mouse.click(*app.screen_position("heat_map", 4, 1))
    app.sees(f"x5 and x2: {matrix[4, 1]:.5g}")
    app.holds("pair_points", x=points[:, 4], y=points[:, 1])
    late_echo = f"""() => {{
        const up = [...Bokeh.documents[0].all_models].find((m) => m.label == "Up" && "value" in m)
        up.setv({{value: "x{worst[1] + 1}"}})
        return up.value }}"""
    assert app.page.evaluate(late_echo) == "x2"
    app.choose("Up", f"x{worst[1] + 1}")
    app.sees(f"x5 and x{worst[1] + 1}: {matrix[4, worst[1]]:.5g}")
    app.choose("Colour by", "2-D t")
    app.sees("use 16 or 32")
    app.choose("Colour by", "2-D separation")
    app.sees("2-D separation of")
    assert app.overflow() <= 0


def test_the_heat_map_of_248_factors(app):
    app.open("view=pairs&method=orthogonal_lhs&n=256&p=248")
    app.sees("Every pair has this value")
    app.choose("Colour by", "2-D discrepancy")
    app.sees("This is the worst pair")
    app.wait_for("pair_values", "m.data.image[0]?.length == 248 ** 2")


def test_an_array_based_design_shows_its_cells_and_properties(app):
    app.open("method=oa_lhs&n=9&p=2&seed=1")
    app.sees("Strength 2 on 3 levels")
    app.wait_for("cells", "m.data.x0.length == 2 * 4")  # two panels, with two lines each way


def test_size_advice_builds_a_family_at_its_nearest_size(app):
    app.open("method=lhs&n=10&p=3&seed=1")
    app.text("Size advice").click()
    app.sees("Faure net")
    app.page.get_by_role("button", name="27", exact=True).last.click()
    app.shows(dl.generate("faure", n=27, p=3))
    app.sees("(0,3,3)-net in base 3")
