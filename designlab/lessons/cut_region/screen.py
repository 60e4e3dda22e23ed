"""The lesson's words and controls."""

from typing import Any

from designlab.lessons.cut_region.experiment import Cut, cut
from designlab.lessons.cut_region.plot import CutPlot
from designlab.lessons.lesson import Lesson, readings
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, tag


def takeaway(found: Cut) -> str:
    square, region = found.in_square, found.in_region
    moral = (
        "So its runs pile up along the cut."
        if square.fill > 1.3 * region.fill
        else "With so small a cut, that hardly shows."
    )
    return (
        f"Over the region, x1 + x2 averages <b>{found.mean_sum:.2f}</b>, but a Latin hypercube of "
        f"the square must average <b>{square.mean_sum:.2f}</b>. {moral} It leaves a hole of "
        f"<b>{square.fill:.2f}</b>; strata with equal shares of the region leave "
        f"<b>{region.fill:.2f}</b>."
    )


class CutRegion(Lesson):
    question = "Why does a Latin hypercube fail in a cut region?"
    setting = (
        "No run may be in the shaded corner. The disc is the largest hole. Move the cut inwards."
    )
    formula = (
        r"\tfrac{1}{n} \sum\nolimits_i (x_{i1} + x_{i2}) = 1",
        r"x_{ik} = F_k^{-1} \big( (\pi_k(i) - 1/2) / n \big)",
    )
    legend = (
        "No swap changes the first. The remedy takes <i>F</i>, a factor's distribution over the "
        "region."
    )

    make_plot = CutPlot

    def teach(self, form: Form) -> Any:
        tenths = form.slider("cut", "The cut", range(1, 10), 2, "x1 + x2 ≤ 1.{}")
        n = form.slider("n", "Runs", (10, 20, 30, 40, 60, 80), 40)
        sides = {"left": "Latin in the square", "right": "Latin in the region"}
        side = form.menu("design", "Design for the explorer", sides, "right")
        found, done = self.experiment(cut, tenths, n)
        scores = [Html(), Html()]
        if done:
            both = found.in_square, found.in_region
            self.draw(self.plot.show, found)
            self.conclude(takeaway(found), both[side == "right"].design)
            scores = [
                readings(
                    {"Mean of x1 + x2": f"{one.mean_sum:.2f}", "Largest hole": f"{one.fill:.3f}"}
                )
                for one in both
            ]
        *squares, shares = self.pictures("square", "square")
        return [tag("div.contrast", *both) for both in zip(squares, scores, strict=True)], shares
