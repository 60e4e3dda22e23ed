"""The lesson's words and controls."""

from typing import Any

from designlab.lessons.hollow.experiment import DESIGNS, FACTORS, RUNS, Hollow, hollow
from designlab.lessons.hollow.plot import HollowPlot
from designlab.lessons.lesson import Lesson, readings, stacked
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import soft


def takeaway(found: Hollow) -> str:
    p, radii, peak = found.design.p, found.radii, found.mean[len(found.mean) // 2]
    moral = (
        "Leave-one-out cannot see what no run touched."
        if found.error > 2 * found.left_out
        else "Here leave-one-out does not flatter."
    )
    return (
        f"In {p} factors, <b>{1 - 0.8**p:.0%}</b> of the cube is within 0.1 of a wall. The "
        f"innermost run is <b>{radii.runs[0]:.2f}</b> from the centre, and "
        f"<b>{radii.empty_share:.0%}</b> of the cube is nearer. The emulator puts the bump's "
        f"height of 1 at <b>{peak:.2f}</b>. {moral}"
    )


class HollowCube(Lesson):
    question = "Where is the middle of a cube?"
    setting = f"Spread {RUNS} runs as far apart as they go. Then add factors, and watch the centre."
    formula = (r"E \sum\nolimits_k (x_k - 1/2)^2 = p / 12", r"P(\text{near a wall}) = 1 - 0.8^p")
    legend = "For a uniform point <i>x</i> in <i>p</i> factors. Near means within 0.1."

    make_plot = HollowPlot

    def teach(self, form: Form) -> Any:
        kind = form.menu("design", "Design", DESIGNS, "maximin")
        p = form.slider("p", "Factors", FACTORS, 10)
        found, done = self.experiment(hollow, p, kind)
        if done:
            self.draw(self.plot.show, found)
            errors = {"Leave-one-out error": found.left_out, "True error": found.error}
            form.add(
                readings(
                    {
                        name: f"{100 * error:.{3 if error >= 0.995 else 2}g}%"
                        for name, error in errors.items()
                    }
                )
            )
            form.add(soft("The emulator's errors, as shares of the bump's standard deviation."))
            self.conclude(takeaway(found), found.design)
        square, *charts = self.pictures("square")
        return square, stacked(charts)
