"""The pictures of docs/walkthrough.md, from the page's own code."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import designlab as dl
from designlab.plots.style import BLUE, GREY, INK, ORANGE, SKY
from scripts.pictures.common import narrow, panels, run_page

Page = dict[str, Any]
_STILL = {"wind": 0.0, "height": 1.0}
_Z_95 = 1.96


def _label(page: Page, name: str) -> str:
    return f"{name} ({page['factors'][name]['unit']})"


def true_flights(page: Page) -> pd.Series:
    """The simulator's own distances, by angle, for the question that ends the page."""
    runs = pd.DataFrame({"speed": 45.0, "angle": page["angles"], **_STILL}, index=page["angles"])
    return page["simulate"](runs)["distance"]


def _results(page: Page, path: Path) -> None:
    runs = page["study"].to_frame(results=True)
    with panels(path, 4, (9, 2.6), sharey=True) as row:
        for axes, name in zip(row, page["factors"], strict=True):
            axes.scatter(runs[name], runs["distance"], s=26, c=BLUE)
            axes.set_xlabel(_label(page, name))
        row[0].set_ylabel("distance (m)")


def _emulator(page: Page, path: Path) -> None:
    check, shares = page["fit"].validation.table, page["fit"].sensitivity()
    with panels(path, 2, (8, 3.3)) as (left, right):
        left.axline((100, 100), slope=1, color=GREY, linewidth=0.8, linestyle="--")
        left.scatter(check["actual"], check["mean"], s=26, c=BLUE, zorder=3)
        left.set(title="Can it predict?", xlabel="simulated (m)", ylabel="predicted (m)")
        right.barh(shares.index, shares["first"], color=BLUE, label="Alone")
        joint = (shares["total"] - shares["first"]).clip(lower=0)
        bars = right.barh(shares.index, joint, left=shares["first"], color=SKY, label="With others")
        right.bar_label(bars, [f"{share:z.0%}" for share in shares["total"]], padding=4)
        right.set(title="What matters?", xlabel="share of the variance", xlim=(0, 0.85))
        right.xaxis.set_major_formatter("{x:.0%}")
        right.invert_yaxis()
        right.legend(loc="lower right")


def _next_runs(page: Page, path: Path) -> None:
    speed, angle = np.meshgrid(np.linspace(20, 60, 60), np.linspace(10, 80, 60))
    places = {"speed": speed.ravel(), "angle": angle.ravel(), **_STILL}
    maps = [page[fit].predict(places)["sd"].to_numpy() for fit in ("fit", "better")]
    old, new = page["design"].to_frame(), page["pending"]
    levels = np.linspace(0, np.ceil(np.max(maps)), 11)
    dots = {"s": 30, "edgecolors": INK["light"], "linewidths": 0.7, "clip_on": False, "zorder": 3}
    with panels(path, 2, (8, 3.7), sharey=True) as row:
        for axes, sd, runs in zip(row, maps, [len(old), len(old) + len(new)], strict=True):
            shade = axes.contourf(speed, angle, sd.reshape(speed.shape), levels, cmap="Blues")
            first = axes.scatter(old["speed"], old["angle"], c="white", **dots)
            axes.set(title=f"With {runs} runs", xlabel=_label(page, "speed"))
        guided = row[1].scatter(new["speed"], new["angle"], c=ORANGE, marker="D", **dots)
        row[0].set_ylabel(_label(page, "angle"))
        figure = row[0].figure
        figure.colorbar(shade, ax=row, label="uncertainty in still air: one sd (m)")
        figure.legend(
            [first, guided], ["First runs", "Guided runs"], loc="outside lower center", ncols=2
        )


def _answer(page: Page, path: Path) -> None:
    angles, mean, sd = page["angles"], page["flights"]["mean"], page["flights"]["sd"]
    with panels(path, 1, (6, 3.1)) as axes:
        axes.fill_between(angles, mean - _Z_95 * sd, mean + _Z_95 * sd, color=SKY, linewidth=0)
        axes.plot(angles, mean, color=BLUE, label="Emulator, with its 95% interval")
        truth = true_flights(page).iloc[::5]
        axes.scatter(truth.index, truth, s=22, c=ORANGE, zorder=3, label="Simulator")
        axes.set(title="A hit at 45 m/s in still air", ylabel="distance (m)")
        axes.set_xlabel(_label(page, "angle"))
        axes.legend(loc="lower center")


def make(folder: Path) -> None:
    page = run_page("walkthrough.md")
    matrix = folder / "walkthrough-design.png"
    dl.plot(page["design"], "matrix", path=matrix)
    narrow(matrix, 620)
    _results(page, folder / "walkthrough-results.png")
    _emulator(page, folder / "walkthrough-emulator.png")
    _next_runs(page, folder / "walkthrough-next.png")
    _answer(page, folder / "walkthrough-answer.png")
