"""The lesson's words and controls."""

from collections.abc import Callable, Mapping
from typing import Any

from designlab.lessons.lesson import Lesson
from designlab.lessons.rivals.experiment import (
    POWERS,
    RESOLUTION,
    RIVALS,
    Powered,
    Rival,
    powered,
    rivals,
)
from designlab.lessons.rivals.plot import RivalsPlot
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, soft, table, tag

_SCORES: dict[str, tuple[Callable[[Rival], float], Any, str]] = {
    "Separation\xa0↑": (lambda rival: rival.plane.separation, max, ".3f"),
    "Largest hole\xa0↓": (lambda rival: rival.plane.fill, min, ".3f"),
    "Centred discrepancy\xa0↓": (lambda rival: rival.discrepancy, min, ".3f"),
    "Distinct values of x1\xa0↑": (lambda rival: len(rival.values), max, "d"),
}
_NOTE = (
    "Maximin and minimax runs may go anywhere; the other two designs are Latin. Each is the best "
    f"that short searches found. Values within {RESOLUTION} count as one."
)


def _table(found: Mapping[str, Rival]) -> Html:
    rows = []
    for title, (measure, best, form) in _SCORES.items():
        winner = format(best(map(measure, found.values())), form)
        values = [format(measure(found[key]), form) for key in RIVALS]
        cells = (tag(f"td.number.{'won' * (value == winner)}", value) for value in values)
        rows.append(tag("tr", tag("td", title), cells))
    head = tag("th", "Score"), (tag("th.number", title) for title in RIVALS.values())
    return table(head, rows, "Scores")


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

    make_plot = RivalsPlot

    def teach(self, form: Form) -> Any:
        n = form.slider("n", "Runs", range(5, 17), 9)
        power = form.slider("power", "Power of φp", POWERS, 2)
        chosen = form.menu("design", "Design for the explorer", RIVALS, "maximin")
        form.add(soft(_NOTE))
        (phi, ready), (found, done), scores = (
            self.experiment(powered, n, power),
            self.experiment(rivals, n),
            None,
        )
        if ready:
            self.draw(self.plot.show, found or {}, phi)
        if ready and done:
            found = {**found, "phi_p": phi.rival}
            scores = _table(found)
            self.conclude(takeaway(found, phi), found[chosen].design)
        *squares, curve = self.pictures()
        return tag("div.rivals", squares), tag("div.verdicts", tag("div.wider", scores), curve)
