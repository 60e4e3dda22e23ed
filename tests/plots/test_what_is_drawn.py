"""The marks in each plot, against the design's own numbers."""

from itertools import combinations

import holoviews as hv
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from scipy.stats import qmc

import designlab as dl
from designlab.analysis.projections import MEASURES, PairMap
from designlab.plots import style
from designlab.plots.still.pairs import heat_map
from designlab.plots.tiling import PITCH

FACTORS = {
    "T": {"low": 20, "high": 80, "unit": "K"},
    "P": 5,
    "rate": {"type": "loguniform", "low": 0.01, "high": 100},
    "catalyst": ["Pd", "Pt", "Ni"],
}


def layers(plot, kind, having=None):
    found = plot.traverse(lambda element: element, [lambda element: type(element) is kind])
    return [one for one in found if having is None or having in one.vdims]


def texts(plot):
    return [str(text) for labels in layers(plot, hv.Labels) for text in labels["text"]]


def panel(plot, row, column, count):
    """The runs in one panel of a matrix, from 0 to 1, in order of their numbers."""
    rows = np.vstack([dots.array(["x", "y", "run"]) for dots in layers(plot, hv.Points, "run")])
    rows = rows.astype(float)
    rows[:, :2] -= [column * PITCH, (count - 1 - row) * PITCH]
    rows = rows[(np.abs(rows[:, :2] - 0.5) < 0.501).all(axis=1)]
    return rows[rows[:, 2].argsort(), :2]


@pytest.mark.parametrize("p", [2, 7])
def test_each_panel_has_its_two_columns_of_an_array(p):
    points = np.random.default_rng(p).random((9, p))
    plot = dl.plot(points)
    for column, row in combinations(range(p), 2):
        np.testing.assert_allclose(panel(plot, row, column, p), points[:, [column, row]])
    assert len(panel(plot, 0, 1, p)) == (9 if p == 2 else 0)


def test_axes_are_physical_or_logarithmic_and_constants_are_left_out():
    design = dl.generate("lhs", n=12, factors=FACTORS, seed=1)
    frame, plot = design.to_frame(), dl.plot(design, only=["rate", "T"])
    expected = np.column_stack([(np.log10(frame["rate"]) + 2) / 4, (frame["T"] - 20) / 60])
    np.testing.assert_allclose(panel(plot, 1, 0, 2), expected)
    assert {"T (K)", "rate, log", "0.01", "1", "100", "20", "50", "80"} <= {*texts(plot)}
    unit = dl.plot(design, unit=True)
    np.testing.assert_allclose(panel(unit, 2, 0, 3), design.points[:, [0, 3]])
    assert "P" not in texts(unit) and "80" not in texts(unit)


def test_colours_follow_a_category_a_batch_or_a_response():
    def groups(design, **keywords):
        found = layers(dl.plot(design, **keywords), hv.Points, "run")
        assert len({dots.opts.get(backend="bokeh").kwargs["color"] for dots in found}) == len(found)
        return [set(dots["run"]) for dots in found]

    design = dl.generate("lhs", n=6, factors=FACTORS, seed=1)
    catalyst = design.to_frame()["catalyst"]
    assert groups(design) == [{*catalyst.index[catalyst == c]} for c in FACTORS["catalyst"]]
    assert groups(design, color_by="none") == [{1, 2, 3, 4, 5, 6}]
    longer = dl.extend(dl.generate("sobol", n=2, p=2), add=2)
    assert groups(longer) == [{1, 2}, {3, 4}]
    study = longer.with_results({"run": [1, 2, 3, 4], "y": [9, "failed", 1, None]})
    assert groups(study) == [{3}, {1}, {4}, {2}]
    assert groups(study, color_by="batch") == [{1, 2}, {3, 4}]


def test_the_shading_covers_what_the_constraint_rules_out():
    design = dl.generate("random", n=5, p=2, constraints=["x2 <= 0.2 + 0.5 * x1"], seed=1)
    (image,) = (one for one in layers(dl.plot(design), hv.RGB) if one.bounds.lbrt()[:2] == (0, 0))
    x, y, opacity = (image.dimension_values(name) for name in ("x", "y", "A"))
    clear = np.abs(y - 0.2 - 0.5 * x) > 0.01
    assert np.array_equal(opacity[clear] > 0, (y > 0.2 + 0.5 * x)[clear])


def test_very_many_runs_become_pixels_in_the_same_places():
    points = np.random.default_rng(0).random((60_000, 2)) * [0.3, 0.6]
    plot = dl.plot(points)
    (image,) = layers(plot, hv.RGB)
    x, y = (image.dimension_values(name)[image.dimension_values("A") > 0] for name in "xy")
    below = x < 1
    np.testing.assert_allclose([x[below].max(), y[below].max()], [0.3, 0.6], atol=0.01)
    np.testing.assert_allclose([x.max() - PITCH, y.max() - PITCH], [0.6, 0.3], atol=0.01)
    assert not layers(plot, hv.Points)


def test_factors_that_are_left_out_are_mentioned():
    points = np.random.default_rng(0).random((3, 21))
    assert "The first 10 of 21 factors." in texts(dl.plot(points))
    assert "x20" in texts(dl.plot(points[:, :20]))


@pytest.mark.parametrize(("n", "base"), [(16, 2), (27, 3)])
def test_every_box_of_a_net_holds_what_brute_force_counts(n, base):
    points = np.random.default_rng(1).random((n, 3))
    plot = dl.plot(points, "nets", only=["x3", "x1"], base=base)
    drawn = np.vstack([dots.array()[:, :2] for dots in layers(plot, hv.Points) if len(dots) > 1])
    first = drawn[(np.abs(drawn - 0.5) < 0.5).all(axis=1)]
    np.testing.assert_allclose(first, points[:, [2, 0]])
    wrong = 0
    for boxes in layers(plot, hv.Rectangles):
        is_shaded = boxes.opts.get(backend="bokeh").kwargs["fill_alpha"] > 0
        for *sides, count in boxes.array():
            assert count == ((drawn >= sides[:2]) & (drawn < sides[2:])).all(axis=1).sum()
            assert (sides[2] - sides[0]) * (sides[3] - sides[1]) == pytest.approx(1 / n)
            assert is_shaded == (count != 1)
            wrong += is_shaded
    assert 0 < wrong == sum(int(text.split()[-2]) for text in texts(plot) if "✗" in text)


def test_counts_lie_under_the_runs_in_their_own_boxes_and_runs_are_not_orange():
    plot = dl.plot(dl.generate("lhs", n=16, p=2, seed=1), "nets")
    order = list(plot)
    counts = [one for one in layers(plot, hv.Labels) if all(map(str.isdigit, one["text"]))]
    runs = [one for one in layers(plot, hv.Points) if len(one) > 1]
    places = [[k for k, one in enumerate(order) if one is x] for x in (counts[-1], runs[0])]
    assert places[0] < places[1]
    rows = [row for one in counts for row in zip(one["x"], one["y"], one["text"], strict=True)]
    boxes = np.vstack([one.array() for one in layers(plot, hv.Rectangles)])
    assert len(rows) == len(boxes) == 80
    for x, y, text in rows:
        (box,) = boxes[((boxes[:, :2] < [x, y]) & (boxes[:, 2:4] > [x, y])).all(axis=1)]
        assert int(text) == box[4]
    colours = {one.opts.get(backend="bokeh").kwargs["color"] for one in runs}
    assert len(colours) == 2 and not colours & {style.ORANGE, style.VERMILION, style.GREY}


def test_sobol_points_pass_every_grid():
    words = texts(dl.plot(dl.generate("sobol", n=16, p=2), "nets"))
    assert sum("✓" in text for text in words) == 5
    assert "x1 and x2: a (0,4,2)-net in base 2." in words


@pytest.mark.parametrize(
    ("measure", "value", "worst"),
    [
        ("correlation", lambda x: abs(np.corrcoef(x.T)[0, 1]), max),
        ("separation", lambda x: pdist(x).min(), min),
        ("discrepancy", lambda x: qmc.discrepancy(x) ** 0.5, max),
    ],
)
def test_the_pair_map_has_each_pairs_value_and_shows_the_worst(measure, value, worst):
    points, columns = np.random.default_rng(2).random((12, 5)), [4, 0, 2, 3]
    plot = dl.plot(points, "pairs", measure=measure, only=[f"x{k + 1}" for k in columns])
    (image,), points = layers(plot, hv.Image), points[:, columns]
    values = {pair: value(points[:, pair]) for pair in combinations(range(4), 2)}
    for pair, expected in values.items():
        assert image[pair] == image[pair[::-1]] == pytest.approx(expected, rel=1e-5)
    (dots,) = layers(plot, hv.Points, "run")
    np.testing.assert_array_equal(dots.array(["x", "y"]), points[:, worst(values, key=values.get)])


def test_the_pair_map_states_its_worst_pair_on_a_scale_that_matters():
    points = np.random.default_rng(3).random((400, 3))
    matrix = np.abs(np.corrcoef(points.T) - np.eye(3))
    i, j = sorted(np.unravel_index(matrix.argmax(), matrix.shape))
    cells = next(iter(dl.plot(points, "pairs")))
    figure = hv.render(cells, backend="bokeh")
    words = f"Worst pair: x{i + 1} and x{j + 1}\nAbsolute correlation = {matrix.max():.3g}"
    assert figure.xaxis[0].axis_label.text == words and matrix.max() < 0.2
    assert figure.renderers[0].glyph.color_mapper.high == pytest.approx(0.3)


@pytest.mark.parametrize("measure", ["correlation", "separation"])
@pytest.mark.parametrize(("theme", "paper"), [("light", 255), ("dark", 24)])
def test_worse_pairs_stand_out_more_from_the_page(measure, theme, paper):
    pairs = PairMap(MEASURES[measure], np.array([[np.nan, 0.5], [0.5, np.nan]]))
    (image,) = layers(heat_map(pairs, ["a", "b"], theme), hv.Image)
    colours = image.opts.get(backend="bokeh").kwargs["cmap"][
        :: 1 if measure == "correlation" else -1
    ]
    contrast = [abs(np.mean([*bytes.fromhex(colour[1:7])]) - paper) for colour in colours]
    assert contrast == sorted(contrast)


def test_convergence_ends_on_the_designs_score_also_from_a_study_file(tmp_path):
    design = dl.generate("anneal", n=10, p=2, criterion="maximin", iterations=500, seed=1)
    design.save(tmp_path / "study.json")
    plot = dl.plot(dl.load(tmp_path / "study.json"), "convergence")
    curves = {curve.label: curve for curve in layers(plot, hv.Curve)}
    np.testing.assert_allclose(curves["best"].array()[-1], [500, pdist(design.points).min()])
    assert curves["best published"]["y"] == pytest.approx([10**0.5 / 10] * 2)
    assert len(plot) == 3


def test_spacing_has_every_designs_nearest_neighbours():
    designs = {f"no. {k}": np.random.default_rng(k).random((5 + k, 3)) for k in range(10)}
    projections, neighbours, *_ = dl.plot(designs, "spacing")
    lines = [line for some in layers(neighbours, hv.Contours) for line in some.split()]
    for line, (name, points) in zip(lines, designs.items(), strict=True):
        nearest = (squareform(pdist(points)) + 9 * np.eye(len(points))).min(axis=1)
        np.testing.assert_allclose(line["x"][::2], np.sort(nearest))
        assert line["name"][0] == name and line["y"][[0, -1]].tolist() == [0, 1]
    assert texts(projections)[:10] == list(designs)


def test_a_single_design_has_coloured_markers_in_bokeh():
    projections, _, separations, _ = dl.plot(dl.generate("lhs", n=20, p=3, seed=1), "spacing")
    for plot in (projections, separations):
        glyphs = [one.glyph for one in hv.render(plot, backend="bokeh").renderers]
        (dots,) = (glyph for glyph in glyphs if type(glyph).__name__ == "Scatter")
        assert getattr(dots.fill_color, "value", dots.fill_color) == style.BLUE


def test_the_runs_of_one_factor_lie_on_a_line():
    projections, *_ = dl.plot([[0.1], [0.7], [0.4]], "spacing")
    (dots,) = layers(projections, hv.Points)
    np.testing.assert_array_equal(dots.array(["x", "y"]), [[0.1, 0.5], [0.7, 0.5], [0.4, 0.5]])
    assert "The one factor, in unit coordinates." in texts(projections)


def test_a_list_is_one_design_if_it_holds_rows_and_several_if_it_holds_tables():
    rows = [[0.1, 0.2], [0.6, 0.9]]
    assert texts(dl.plot(rows, "spacing"))[0] == "design"
    several = dl.plot([rows, dl.generate("lhs", n=3, p=1)], "spacing")
    assert texts(several)[:2] == ["1. design", "2. lhs"]


def test_experiments_are_drawn_from_their_tables():
    race = dl.race(8, 2, searches=["anneal", "ese"], evaluations=200, seed=1)
    best = race.to_frame().groupby("search")["best"]
    for curve, (_, expected) in zip(layers(dl.plot(race), hv.Curve), [*best] * 2, strict=True):
        np.testing.assert_array_equal(curve["y"], expected)
    found = dl.frontier(8, 3, effort=0.02, seed=1)
    for dots in (both := layers(dl.plot(found), hv.Points, "index")):
        np.testing.assert_array_equal(dots.array(["x", "y"]), found.to_frame())
    study = dl.accuracy("additive", 8, repeats=2, seed=1)
    errors = np.concatenate([dots["y"] for dots in layers(dl.plot(study), hv.Points)])
    np.testing.assert_array_equal(errors, study.to_frame().iloc[:, 2:].to_numpy().T.ravel())
    assert len(both) == 2
