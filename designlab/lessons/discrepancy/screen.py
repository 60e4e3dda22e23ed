"""The lesson's words and controls."""

from typing import Any

from designlab.lessons.discrepancy import experiment
from designlab.lessons.discrepancy.experiment import KINDS, REPEATS, SIZES, Box, Boxes, Rates
from designlab.lessons.discrepancy.plot import DiscrepancyPlot
from designlab.lessons.lesson import Lesson
from designlab.ui.state.model import State, set_control
from designlab.ui.widgets.controls import button, slider
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import soft, tag

_SIDES = ("width", "height")


def takeaway(kind: str, boxes: Boxes, box: Box, rates: Rates) -> str:
    star, points = abs(boxes.worst.error), boxes.design.points
    error = abs(experiment.integrand(points).mean() - experiment.MEAN)
    found = (
        f"This is the worst box: it is off by <b>D* = {star:.3f}</b>"
        f"{', counting the points on its edges' if box.closed else ''}."
        if box is boxes.worst
        else f"Your box is off by <b>{abs(box.error):.3f}</b>; the worst is off by "
        f"<b>D* = {star:.3f}</b>."
    )
    slopes = {
        key: f"n<sup>{slope:.2f}</sup>" for key, slope in zip(KINDS, rates.slopes, strict=True)
    }
    other = "sobol" if kind == "random" else "random"
    return (
        f"{found} So these {len(points)} points cannot miss the mean of f by more than "
        f"{experiment.VARIATION * star:.3f}, and they miss it by <b>{error:.2g}</b>. "
        f"{KINDS[kind]} error falls like <b>{slopes[kind]}</b>, and "
        f"{KINDS[other][0].lower() + KINDS[other][1:]} error like {slopes[other]}."
    ).replace("<sup>-", "<sup>−")


class Discrepancy(Lesson):
    question = "Does every box get its fair share of the points?"
    setting = "Drag the box's corner, and compare its share of the points with its area."
    formula = (
        r"D^* = \text{sup}_B\, |N(B)/n - \text{area}(B)|",
        r"|\text{error of the mean}| \le V(f)\, D^*",
    )
    legend = (
        "Box <i>B</i> holds <i>N</i>(<i>B</i>) points. The bound is Koksma and Hlawka's; the "
        "variation <i>V</i> of <i>f</i> = (1 − x1)(1 − x2) is 1."
    )

    make_plot = DiscrepancyPlot

    def on_drag(self, phase: str, x: str, y: str, *start: str) -> State:
        state = self.state
        for side, place in (("width", x), ("height", y)):
            state = self.on_side(side, str(round(100 * min(max(float(place), 0), 1))), state)
        return state

    def on_side(self, side: str, percent: str, state: State | None = None) -> State:
        state = set_control(state or self.state, f"{self.scope}:worst", "")
        return set_control(state, f"{self.scope}:{side}", percent)

    def teach(self, form: Form) -> Any:
        kind = form.menu("points", "Kind of points", KINDS, "random")
        n = form.slider("n", "Points", SIZES[:-1], 32)
        boxes, ready = self.experiment(experiment.boxes, kind, n)
        rates, done = self.experiment(experiment.rates)
        sides, worst = [int(self.kept(side, "50")) for side in _SIDES], self.kept("worst") == "true"
        if ready:
            corner = sides[0] / 100, sides[1] / 100
            box = boxes.worst if worst else experiment.box(boxes.design.points, corner)
            sides = [round(100 * length) for length in box.corner]
            if self.changed("box", (kind, n, box.corner, worst)):
                self.plot.show(boxes, box, worst)
            if done:
                self.conclude(takeaway(kind, boxes, box, rates), boxes.design)
        if rates is not None:
            self.draw(self.plot.show_rates, rates, kind)
        sliders = (
            slider(side.capitalize(), ("side", side), range(101), at, f"{at / 100:.2f}")
            for side, at in zip(_SIDES, sides, strict=True)
        )
        form.add(
            tag("div.row", sliders),
            button("Find the worst box", "set_control", f"{self.scope}:worst", "true"),
            soft(f"Each curve is over {REPEATS} seeds. The dashed bound is for the chosen kind."),
        )
        return self.pictures("square", data_drag=("drag",))
