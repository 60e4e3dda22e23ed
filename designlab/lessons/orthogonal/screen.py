"""The lesson's words and controls."""

from typing import Any

from designlab.lessons.lesson import Lesson, readings
from designlab.lessons.orthogonal.experiment import HYPERCUBES, OTHERS, SIZES, Contrast, contrast
from designlab.lessons.orthogonal.plot import OrthogonalPlot
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import Html, soft, tag

_NAMES = {
    "maximin": "The maximin hypercube",
    "spread": "Another orthogonal hypercube, chosen for its spread,",
    "random": "The random hypercube",
}


def takeaway(found: Contrast) -> str:
    first, second = found.planes
    beaten = found.beaten_by(first)
    moral = (
        "Zero correlation rules out a trend, not a hole."
        if beaten > 0.5
        else "With so few runs the flaw hardly shows: add more."
    )
    return (
        f"The orthogonal hypercube has correlation <b>{abs(first.correlation):.3g}</b> and a hole "
        f"of radius <b>{first.fill:.3f}</b>; <b>{beaten:.0%}</b> of {HYPERCUBES} random hypercubes "
        f"leave a smaller one. {_NAMES[found.other]} has correlation "
        f"{second.correlation:.2g} and a hole of <b>{second.fill:.3f}</b>. {moral}"
    )


class Orthogonal(Lesson):
    question = "Do uncorrelated factors fill the space?"
    setting = (
        "Both designs are Latin hypercubes. Orange is the largest hole; red, the closest pair."
    )
    formula = (
        r"r = \sum\nolimits_i u_i v_i \;/\; \sum\nolimits_i u_i^2",
        r"u_i = x_{i1} - 1/2, \quad v_i = x_{i2} - 1/2",
    )
    legend = "The products on one arm of a cross cancel those on the other, whatever lies between."

    make_plot = OrthogonalPlot

    def teach(self, form: Form) -> Any:
        other = form.menu("other", "Compare with", OTHERS, "maximin")
        n = form.slider("n", "Runs", SIZES, 33)
        sides = {"left": "The orthogonal one", "right": "The other one"}
        side = form.menu("design", "Design for the explorer", sides, "left")
        form.add(soft("The first is two factors of Sun, Liu and Lin's construction, as printed."))
        found, done = self.experiment(contrast, n, other)
        scores = [Html(), Html()]
        if done:
            self.draw(self.plot.show, found)
            self.conclude(takeaway(found), found.designs[side == "right"])
            scores = [
                readings(
                    {
                        "Correlation": f"{plane.correlation:.3f}",
                        "Largest hole": f"{plane.fill:.3f}",
                        "Closest pair": f"{plane.separation:.3f}",
                    }
                )
                for plane in found.planes
            ]
        *squares, cloud = self.pictures("square", "square")
        return [tag("div.contrast", *both) for both in zip(squares, scores, strict=True)], cloud
