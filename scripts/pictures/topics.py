"""The pictures of the pages on regions, mixtures, correlation, chosen rows and nets."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from scipy.spatial import ConvexHull

import designlab as dl
from designlab.plots.style import BLUE, GREY, ORANGE, SERIES, VERMILION
from scripts.pictures.common import panels, run_page, unit_square


def _regions(path: Path) -> None:
    page = run_page("regions.md")
    sliced = dl.generate("auto", n=24, p=2, slices=3, seed=1)
    with panels(path, 4, (9.6, 2.75)) as (region, crowded, weighted, slices):
        unit_square(region, "x1 + x2 <= 1.2", page["design"].points, ticks=False)
        unit_square(crowded, "The same, with latin=True", page["crowded"].points, ticks=False)
        for axes in region, crowded:
            axes.fill([0.2, 1, 1], [1, 1, 0.2], color=VERMILION, alpha=0.18, linewidth=0)
            axes.text(0.76, 0.8, "ruled out", ha="center", color=VERMILION)
        shade = LinearSegmentedColormap.from_list("weight", ["white", "#f8dfa6"])
        weighted.imshow([np.exp(-3 * np.linspace(0, 1, 200))], shade, extent=(0, 1, 0, 1))
        unit_square(weighted, 'weight="exp(-3*x1)"', page["near_zero"].points, ticks=False)
        colours = np.array(SERIES)[sliced.slices - 1]
        unit_square(slices, "slices=3, by colour", sliced.points, colours, ticks=False)


def _mixture(path: Path) -> None:
    page = run_page("mixtures.md")
    bounds, blends = page["ingredients"], page["concrete"].to_frame().to_numpy()
    corners = np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
    low, high = np.array(list(bounds.values())).T
    grid = np.array([(a, b, 100 - a - b) for a in range(101) for b in range(101 - a)]) / 100
    allowed = grid[((low <= grid) & (grid <= high)).all(axis=1)] @ corners
    with panels(path, 1, (4.8, 3.9)) as axes:
        axes.fill(*corners.T, facecolor="none", edgecolor=GREY)
        outline = allowed[ConvexHull(allowed).vertices]
        axes.fill(*outline.T, color=BLUE, alpha=0.15, linewidth=0, label="Allowed blends")
        axes.scatter(*(blends @ corners).T, s=26, c=BLUE, label="Runs")
        for name, (x, y) in zip(bounds, corners, strict=True):
            axes.text(x, y + (0.03 if y else -0.07), f"all {name}", ha="center")
        axes.legend(loc="upper left", bbox_to_anchor=(-0.1, 0.95))
        axes.set(aspect=1, ylim=(-0.08, 0.95))
        axes.axis("off")


def _correlation(path: Path) -> None:
    runs = run_page("correlation.md")["design"].to_frame()
    found = runs.corr("spearman")["cost"]
    with panels(path, 2, (7, 3.1)) as row:
        for axes, name in zip(row, ["flow", "wear"], strict=True):
            axes.scatter(runs["cost"], runs[name], s=9, c=BLUE, alpha=0.7, linewidths=0)
            axes.set(xlabel="cost", ylabel=name, title=f"Rank correlation {found[name]:z.2f}")


def _choosing(path: Path) -> None:
    page = run_page("choosing.md")
    days = page["days"]
    titles = {"typical": "Most representative (the default)", "extremes": "Most spread out"}
    with panels(path, 2, (7, 3.2), sharey=True) as row:
        for axes, (name, title) in zip(row, titles.items(), strict=True):
            chosen = days.iloc[page[name].runs - 1]
            axes.scatter(days["wind"], days["heat"], s=4, c="#c9ced4", linewidths=0)
            axes.scatter(chosen["wind"], chosen["heat"], s=26, c=BLUE, linewidths=0)
            axes.set(xlabel="wind", title=title)
        row[0].set_ylabel("heat")


def _grid(axes: Any, across: int, up: int) -> None:
    axes.vlines(np.arange(1, across) / across, 0, 1, ORANGE, linewidth=0.7)
    axes.hlines(np.arange(1, up) / up, 0, 1, ORANGE, linewidth=0.7)


def _net(path: Path) -> None:
    points = run_page("nets-and-lattices.md")["net"].points
    with panels(path, 5, (9.6, 2.3), sharey=True) as row:
        for power, axes in enumerate(row):
            across, up = 2**power, len(points) >> power
            unit_square(axes, f"{across} × {up} boxes", points, ticks=False)
            _grid(axes, across, up)
            axes.label_outer()


def make(folder: Path) -> None:
    _regions(folder / "regions.png")
    _mixture(folder / "mixture.png")
    _correlation(folder / "correlation.png")
    _choosing(folder / "choosing.png")
    _net(folder / "net.png")
