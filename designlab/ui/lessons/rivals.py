"""Lesson 5: maximin, minimax, discrepancy and φ_p."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn

from designlab.plots.lessons.rivals import RivalsPlot
from designlab.studies.rivals import POWERS, RESOLUTION, RIVALS, Powered, Rival, powered, rivals
from designlab.ui import text
from designlab.ui.lessons import cards, knobs
from designlab.ui.lessons.lesson import HEIGHT, Lesson, placed, stacked

_SCORES: dict[str, tuple[Callable[[Rival], float], Any, str]] = {
    "Separation ↑": (lambda rival: rival.plane.separation, max, ".3f"),
    "Largest hole ↓": (lambda rival: rival.plane.fill, min, ".3f"),
    "Centred discrepancy ↓": (lambda rival: rival.discrepancy, min, ".3f"),
    "Distinct values of x1 ↑": (lambda rival: len(rival.values), max, "d"),
}


def table(found: Mapping[str, Rival]) -> str:
    rows = ["<th></th>" + "".join(f'<th class="number">{RIVALS[key]}</th>' for key in RIVALS)]
    for title, (measure, best, form) in _SCORES.items():
        winner = format(best(map(measure, found.values())), form)
        values = [format(measure(found[key]), form) for key in RIVALS]
        cells = (f'<td class="number{" best" * (v == winner)}">{v}</td>' for v in values)
        rows.append(f"<td>{title}</td>{''.join(cells)}")
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def takeaway(found: Mapping[str, Rival], phi: Powered) -> str:
    free, n = found["maximin"], phi.rival.design.n
    walls = int((abs(free.plane.points - 0.5) > 0.499).any(axis=1).sum())
    return (
        f"Free maximin pushes {walls} of {n} runs to the walls, where they line up: if only x1 "
        f"matters, they try just <b>{len(free.values)} values</b>, and a Latin hypercube tries "
        f"{len(phi.rival.values)}. At power {phi.power:g}, <b>{phi.pairs_that_count} of "
        f"{len(phi.weights)} pairs</b> make up 90% of φp's sum, and 1/φp is "
        f"{phi.reciprocals[phi.powers == phi.power][0] / phi.rival.plane.separation:.0%} of the "
        "separation."
    )


class Rivals(Lesson):
    question = "What does “spread out” mean?"
    setting = (
        "Four criteria place the same runs. Under each square, its runs drop onto the x1 axis."
    )
    formula = (
        r"\underset{\text{maximin raises}}{\text{min}_{i \lt j}\, d_{ij}}",
        r"\underset{\text{minimax lowers}}{\text{max}_y\, \text{min}_i\, d(y, x_i)}",
        r"\phi_p = \left(\sum\nolimits_{i \lt j} d_{ij}^{-p}\right)^{1/p}",
    )
    legend = (
        "<i>d<sub>ij</sub></i> is the distance between two runs, <i>y</i> any place in the square, "
        "and <i>p</i> the power."
    )

    def make_controls(self) -> dict[str, Any]:
        return {
            "n": knobs.slider("Runs", 5, 16, 9),
            "power": knobs.notches("Power of φp", POWERS, 2),
            "design": knobs.menu("Design for the explorer", RIVALS, "maximin"),
        }

    def make_plots(self) -> list[Any]:
        self.plot, self._table = RivalsPlot(), cards.pane(align="center", margin=(0, 14))
        self._table.styles = {"flex": "1.4 1 0", "min-width": "0"}
        side = f"min((100vw - 300px) / 4, {HEIGHT} * 0.555)"
        shape = {"width": side, "height": f"calc(({side} - 28px) * 1.185 + 28px)"}
        squares = (placed(figure, f"0 0 {side}", **shape) for figure in self.plot.squares)
        spaced = {"justify-content": "space-around", "flex": "0 0 auto", "height": shape["height"]}
        return [
            stacked(
                pn.Row(*squares, sizing_mode="stretch_width", styles=spaced),
                pn.Row(
                    self._table,
                    placed(self.plot.curve),
                    sizing_mode="stretch_both",
                    styles={"min-height": "0"},
                ),
            )
        ]

    def update(self) -> None:
        n, power, _ = self.values().values()
        self.readings.object = text.soft(
            "Maximin and minimax runs may go anywhere; the other two designs are Latin. Each is "
            f"the best that a short search found. Values within {RESOLUTION} count as one."
        )

        def compare(phi: Powered) -> None:
            draw = partial(self.plot.show, powered=phi)
            self.study(rivals, n, then=lambda found: self._show(found, phi), meanwhile=draw)

        self.study(powered, n, power, then=compare)

    def _show(self, found: Mapping[str, Rival], phi: Powered) -> None:
        self.plot.show(found, phi)
        found = {**found, "phi_p": phi.rival}
        self._table.object = table(found)
        self.conclude(takeaway(found, phi), found[self.values()["design"]].design)
