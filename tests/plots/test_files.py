"""Saved plots, refusals, and what plotting leaves as it was."""

import base64
import io
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import Plot
from PIL import Image

import designlab as dl

KINDS = "matrix", "convergence", "nets", "pairs", "spacing"
ODD = "$\\no{$ a_b^c", "</script><b>β"


@pytest.fixture(scope="module")
def design():
    return dl.generate("anneal", n=8, factors=dict.fromkeys(ODD, (0, 5)), iterations=200, seed=1)


def inked(file):
    """The share of a picture that is in colour, which its axes and words are not."""
    pixels = np.asarray(Image.open(file, formats=["PNG"]).convert("RGB"), int)
    return (np.ptp(pixels, axis=2) > 60).mean()


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_saves_and_renders_with_names_as_they_were_typed(design, kind, tmp_path):
    subject = dict.fromkeys(ODD, design) if kind == "spacing" else design
    plot = dl.plot(subject, kind, path=tmp_path / "plot.SVG")
    texts = ElementTree.parse(tmp_path / "plot.SVG").iter("{http://www.w3.org/2000/svg}text")
    assert ({"Iteration"} if kind == "convergence" else {*ODD}) <= {text.text for text in texts}
    hv.save(plot, tmp_path / "plot.png", backend="matplotlib")
    assert inked(tmp_path / "plot.png") > 0.002
    figures = list(hv.render(plot, backend="bokeh").select({"type": Plot}))
    assert figures and all(figure.renderers for figure in figures)


def test_experiments_save(tmp_path):
    for result in (
        dl.race(6, 2, searches="anneal", evaluations=100, seed=1),
        dl.frontier(3, 2, effort=0.01, seed=1),
        dl.accuracy("additive", 8, repeats=1, seed=1),
    ):
        dl.plot(result, path=tmp_path / "plot.png")
        assert inked(tmp_path / "plot.png") > 0.0002


def test_a_pdf_embeds_truetype_and_is_the_same_every_time(design, tmp_path):
    for name in ("a.pdf", "b.pdf"):
        dl.plot(design, path=tmp_path / name)
    data = (tmp_path / "a.pdf").read_bytes()
    assert data.startswith(b"%PDF") and data.rstrip().endswith(b"%%EOF")
    assert b"/FontFile2" in data and b"/Type3" not in data
    assert data == (tmp_path / "b.pdf").read_bytes()


def test_a_page_fetches_nothing_and_runs_no_name(design, tmp_path):
    dl.plot(design, "pairs", path=tmp_path / "plot.html")
    page = (tmp_path / "plot.html").read_text("utf-8")
    assert not re.search(r"^\s*<(script|link)[^>]* (src|href)=", page, re.M)
    assert "Bokeh.embed" in page and "pair_values" in page and "</script><b>" not in page


def test_a_large_design_makes_a_small_file(tmp_path):
    dl.plot(np.random.default_rng(0).random((10_000, 3)), path=tmp_path / "plot.svg")
    assert (tmp_path / "plot.svg").stat().st_size < 4e6  # a tag for each marker would take 7 MB


def test_a_notebook_gets_a_picture_of_our_plots_and_of_no_others(design):
    data, _ = dl.plot(design, "pairs")._repr_mimebundle_()
    assert inked(io.BytesIO(base64.b64decode(data["image/png"]))) > 0.1
    assert (hv.Curve([1, 2]) * hv.Curve([2, 1]))._repr_mimebundle_() == ({}, {})


def test_matplotlib_is_left_as_it_was_with_no_display_or_browser(tmp_path):
    script = """
import sys
import matplotlib as mpl, matplotlib.pyplot as plt, designlab as dl
mpl.rcParams.update({"text.usetex": True, "figure.facecolor": "black"})
before = dict(mpl.rcParams)
dl.plot([[0.1, 0.2], [0.6, 0.9]], path="plot.png")
assert dict(mpl.rcParams) == before and mpl.get_backend() == "qtagg" and not plt.get_fignums()
assert not {"selenium", "playwright"} & {*sys.modules}
"""
    plain = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    (tmp_path / "matplotlibrc").write_text("backend: qtagg\nbackend_fallback: False")
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=plain, check=True)
    assert Image.open(tmp_path / "plot.png").getpixel((0, 0)) == (255, 255, 255, 255)


def test_the_app_loads_pandas_before_its_threads_can_race_for_it_and_never_pyplot():
    script = "import designlab.app.screens, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "pandas.core.dtypes.dtypes" in loaded and "matplotlib.pyplot" not in loaded


def test_interactive_mode_stays_on(design, tmp_path):
    import matplotlib.pyplot as plt

    with plt.ion():
        dl.plot(design, path=tmp_path / "plot.png")
        assert plt.isinteractive()


def test_the_manuals_recipe_for_a_figure_leaves_interactive_mode_on(tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    page = (Path(__file__).parents[2] / "docs" / "plots.md").read_text("utf-8")
    (recipe,) = (code for code in re.findall(r"```python\n(.*?)```", page, re.S) if "hv." in code)
    monkeypatch.chdir(tmp_path)
    with plt.ion():
        exec(recipe, {"dl": dl, "design": dl.generate("lhs", n=5, p=2, seed=1)})
        assert plt.isinteractive() and (tmp_path / "titled.pdf").exists()


def test_other_results_are_refused_with_what_plot_takes():
    design = dl.generate("lhs", n=12, p=2, seed=1)
    emulator = dl.emulate(design.with_results({"y": design.points.sum(axis=1)}))
    for subject, advice in ((emulator, "its design"), (dl.compare([design] * 2), "spacing")):
        with pytest.raises(dl.DesignError, match=f"plot takes a design.*race.*{advice}"):
            dl.plot(subject)


def test_a_failed_write_keeps_the_old_file(design, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plot.png").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(dl.DesignError, match="No space left"):
        dl.plot(design, path=tmp_path / "plot.png")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


NINE = np.random.default_rng(0).random((9, 3))


@pytest.mark.parametrize(
    ("subject", "keywords", "words"),
    [
        (NINE, {"kind": "matrx"}, "Did you mean 'matrix'"),
        (NINE, {"kind": "convergence"}, "no history.*anneal"),
        (NINE, {"kind": "nets"}, "use 8 or 16. For 9 runs, use base 3"),
        (NINE, {"kind": "nets", "base": 3, "only": ["x1"]}, "two factors"),
        (NINE[:, :1], {"kind": "pairs"}, "2 factors.*Plot the matrix"),
        (NINE, {"kind": "pairs", "measure": "seperation"}, "Did you mean 'separation'"),
        (NINE, {"kind": "pairs", "base": 3}, "only to the measure t"),
        (NINE, {"kind": "spacing", "unit": True}, "unit is for matrix"),
        (NINE[:1], {"kind": "spacing"}, "at least 2 runs"),
        ([NINE] * 25, {"kind": "spacing"}, "1 to 24 designs"),
        ([NINE, NINE], {}, "Only spacing takes several"),
        (NINE, {"only": ["x4"]}, "Unknown factor 'x4'"),
        (NINE, {"only": []}, "list of names"),
        (dl.Design(NINE[:, :2], factors={"a": (0, 1), "b": 3}), {"only": "b"}, "is a constant"),
        (NINE, {"color_by": "x1"}, "responses and categorical factors"),
        (NINE * 9, {}, "outside the unit cube"),
        ("design.csv", {}, "with load"),
        (NINE, {"path": "plot.jpg"}, r"\.png, \.svg, \.pdf or \.html, not '\.jpg'"),
        (NINE, {"path": "missing/plot.png"}, "folder missing does not exist"),
    ],
)
def test_a_refusal_names_the_cause_and_writes_nothing(
    subject, keywords, words, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(dl.DesignError, match=words):
        dl.plot(subject, **{"path": "plot.png", **keywords})
    assert not list(tmp_path.iterdir())
