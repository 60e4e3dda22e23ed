"""Lesson 2: what stratifying does to the variance of a mean."""

from typing import Any

from designlab.plots.lessons.variance import VariancePlot, percent
from designlab.studies.variance import INTEGRANDS, SIZES, Sampling, sampling
from designlab.ui import text
from designlab.ui.lessons import cards, knobs
from designlab.ui.lessons.lesson import Lesson, placed


def _fold(gain: float) -> str:
    return f"{float(f'{gain:.2g}'):,g}-fold"


def takeaway(found: Sampling) -> str:
    latin, array, anova = found.gain(1, 0), found.gain(2, 1), found.anova
    main, pairs = (percent(s) if s > 1e-9 else "none" for s in (anova.main, anova.pairs))
    first = f"cuts the variance <b>{_fold(latin)}</b>" if latin else "<b>gains nothing</b>"
    second = f"cuts it a further <b>{_fold(array)}</b>" if array else "<b>gains nothing more</b>"
    if loss := found.gain(1, 2):
        second = f"is <b>{loss - 1:.0%} worse</b> than Latin at this size"
    monotone = (
        "This function is monotone in each factor, so Latin cannot lose at any n (Theorem 19.2.1)."
        if anova.monotone
        else "This function is not monotone, so Theorem 19.2.1 promises nothing."
    )
    return (
        f"Main effects make up {main} of Var f, and a Latin hypercube {first}. Pairs make up "
        f"{pairs}, and the array-based one {second}. {monotone}"
    )


class Variance(Lesson):
    question = "When does a Latin hypercube estimate a mean better?"
    setting = (
        "Three samplers each estimate the same mean 1,000 times, with the same number of runs."
    )
    formula = (
        r"n\,\text{Var}(\text{mean}) \approx \text{Var}\,f \;"
        r"\underset{\text{Latin removes this}}{-\;\sum\nolimits_j \text{Var}\,f_j} \;\;"
        r"\underset{\text{an array, this too}}{-\;\sum\nolimits_{i \lt j} \text{Var}\,f_{ij}}",
    )
    legend = (
        "<i>f<sub>j</sub></i> are main effects and <i>f<sub>ij</sub></i> interactions. The error "
        "fades as <i>n</i> grows (Lin and Tang, Theorems 19.2.2–3)."
    )

    def make_controls(self) -> dict[str, Any]:
        titles = {key: function.title for key, function in INTEGRANDS.items()}
        return {
            "function": knobs.menu("Function", titles, "borehole"),
            "n": knobs.notches("Runs", SIZES, 49),
            "seed": knobs.slider("Seed", 1, 10, 1),
        }

    def make_plots(self) -> list[Any]:
        self.plot = VariancePlot()
        return [placed(figure) for figure in self.plot.figures.values()]

    def update(self) -> None:
        self.study(sampling, *self.values().values(), then=self._show, meanwhile=self._draw)

    def _draw(self, found: Sampling) -> None:
        self.plot.show(found)
        anova = found.anova
        shares = {"Main effects": anova.main, "Pairs": anova.pairs, "Higher": anova.rest}
        self.readings.object = text.soft(found.function.summary) + cards.readings(
            {name: f"{share:.2%}" for name, share in shares.items()}
        )

    def _show(self, found: Sampling) -> None:
        self._draw(found)
        keys = {"method": "oa_lhs", "n": found.n, "p": found.function.p, "centered": "false"}
        keys |= {"levels": round(found.n**0.5), "seed": self.values()["seed"]}
        self.conclude(takeaway(found), keys)
