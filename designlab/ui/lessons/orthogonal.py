"""Lesson 9: orthogonal is not space-filling."""

from typing import Any

from designlab.plots.lessons.orthogonal import OrthogonalPlot
from designlab.studies.orthogonal import HYPERCUBES, OTHERS, SIZES, Contrast, contrast
from designlab.ui import text
from designlab.ui.lessons import cards, knobs
from designlab.ui.lessons.lesson import HEIGHT, Lesson, placed, squared, stacked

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

    def make_controls(self) -> dict[str, Any]:
        return {
            "other": knobs.menu("Compare with", OTHERS, "maximin"),
            "n": knobs.notches("Runs", SIZES, 33),
            "design": knobs.menu(
                "Design for the explorer",
                {"left": "The left one", "right": "The right one"},
                "left",
            ),
        }

    def make_plots(self) -> list[Any]:
        self.plot = OrthogonalPlot()
        self._scores = [cards.pane(margin=(0, 14)) for _ in self.plot.squares]
        side = f"min((100vw - 300px) * 0.31, {HEIGHT} - 104px)"
        columns = (
            stacked(squared(figure, side), scores, flex=f"0 0 {side}")
            for figure, scores in zip(self.plot.squares, self._scores, strict=True)
        )
        return [*columns, placed(self.plot.cloud)]

    def update(self) -> None:
        other, n, _ = self.values().values()
        self.readings.object = text.soft(
            "On the left are the first two factors of Sun, Liu and Lin's construction, as printed."
        )
        self.study(contrast, n, other, then=self._show)

    def _show(self, found: Contrast) -> None:
        self.plot.show(found)
        for scores, plane in zip(self._scores, found.planes, strict=True):
            scores.object = cards.readings(
                {
                    "Correlation": f"{plane.correlation:.3f}",
                    "Radius of the largest hole": f"{plane.fill:.3f}",
                    "Closest pair": f"{plane.separation:.3f}",
                }
            )
        self.conclude(takeaway(found), found.designs[self.values()["design"] == "right"])
