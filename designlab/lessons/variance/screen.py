"""The lesson's words and controls."""

from typing import Any

from designlab.lessons.lesson import Lesson, readings
from designlab.lessons.variance.experiment import INTEGRANDS, SIZES, Sampling, sampling
from designlab.lessons.variance.plot import VariancePlot, percent
from designlab.ui.widgets.form import Form
from designlab.ui.widgets.html import soft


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

    make_plot = VariancePlot

    def teach(self, form: Form) -> Any:
        titles = {key: function.title for key, function in INTEGRANDS.items()}
        function = form.menu("function", "Function", titles, "borehole")
        n, seed = form.slider("n", "Runs", SIZES, 49), form.slider("seed", "Seed", range(1, 11), 1)
        found, done = self.experiment(sampling, function, n, seed)
        if found is not None:
            self.draw(self.plot.show, found)
            anova = found.anova
            shares = {"Main effects": anova.main, "Pairs": anova.pairs, "Higher": anova.rest}
            percents = {name: f"{share:.2%}" for name, share in shares.items()}
            form.add(soft(found.function.summary), readings(percents))
        if done:
            keys = {"method": "oa_lhs", "n": n, "p": found.function.p, "centered": "false"}
            self.conclude(takeaway(found), keys | {"levels": round(n**0.5), "seed": seed})
        return self.pictures()
