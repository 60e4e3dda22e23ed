"""The lesson's words and controls."""

from typing import Any

from designlab.errors import size_words
from designlab.lessons.equal_work.experiment import (
    BUDGETS,
    CURRENCIES,
    SEEDS,
    Duel,
    duel,
    swaps_for,
)
from designlab.lessons.equal_work.plot import EqualWorkPlot
from designlab.lessons.lesson import Lesson, readings
from designlab.ui.widgets.form import Form

_SIZES = {"12x3": (12, 3), "30x3": (30, 3), "50x5": (50, 5)}


def takeaway(found: Duel, row: int) -> str:
    (lucky, annealed), budget = found.medians[row], found.budgets[row]
    wins = int((found.separations[row, 1] > found.separations[row, 0] + 1e-9).sum())
    change = annealed / lucky - 1
    margin = f"{abs(change):.0%} {'more' if change > 0 else 'less'}"
    verdict = (
        f"For the work of {budget:,} random hypercubes, the best of them has a median separation "
        f"of <b>{lucky:.3f}</b> and annealing reaches <b>{annealed:.3f}</b>, "
        f"{margin if abs(change) >= 0.005 else 'the same'}. Annealing wins with {wins} of "
        f"{SEEDS} seeds."
    )
    matched = found.budgets[found.medians[:, 1] >= found.medians[-1, 0] - 1e-9]
    if len(matched) and matched[0] < found.budgets[-1]:
        verdict += (
            f" It matches the best of {found.budgets[-1]:,} with "
            f"<b>1/{found.budgets[-1] / matched[0]:,.0f}</b> of the work."
        )
    return verdict


class EqualWork(Lesson):
    question = "Is it better to draw many designs, or to improve one?"
    setting = "Keep the best of N random hypercubes, or spend the same work on annealing one."
    formula = (
        r"P(\text{best of } N \le d) = F(d)^N",
        r"\frac{\text{distances in a design}}{\text{changed by a swap}} = \frac{n(n-1)/2}{2(n-2)}",
    )
    legend = (
        "<i>F</i> is the distribution of a random hypercube's separation. A larger <i>N</i> only "
        "creeps along its tail."
    )

    make_plot = EqualWorkPlot

    def teach(self, form: Form) -> Any:
        sizes = {key: size_words(n, p) for key, (n, p) in _SIZES.items()}
        n, p = _SIZES[form.menu("size", "Size", sizes, "30x3")]
        work = form.menu("work", "Count work in", CURRENCIES, "designs")
        budget = form.slider("draws", "N", BUDGETS, 1000)
        row, swaps = BUDGETS.index(budget), swaps_for(budget, n, work)
        form.add(readings({"Hypercubes drawn": f"{budget:,}", "Swaps tried": f"{swaps:,}"}))
        found, done = self.experiment(duel, n, p, work)
        if found is not None:
            self.draw(self.plot.show, found, row if done else -1)
        if done:
            middle = int(found.separations[row, 1].argsort()[SEEDS // 2]) + 1
            keys = {"method": "anneal", "n": n, "p": p, "criterion": "maximin"}
            self.conclude(takeaway(found, row), {**keys, "iterations": swaps, "seed": middle})
        return self.pictures("wider")
