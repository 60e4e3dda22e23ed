"""The lesson's words and controls."""

from typing import Any

import numpy as np

from designlab.lessons.halton.experiment import (
    BASES,
    FACTORS,
    MOST_RUNS,
    SEED,
    Halton,
    Mirror,
    halton,
)
from designlab.lessons.halton.plot import HaltonPlot
from designlab.lessons.lesson import Lesson, stacked
from designlab.ui.widgets.form import Form

_LINED_UP = 0.8
_PLAIN = "The number's last digit becomes the fraction's first, so it makes the largest jump."
_SCRAMBLED = "After the mirror, each place's digits are relabelled by a random permutation."


def working(index: int, mirror: Mirror, scrambled: bool) -> str:
    """LaTeX for one coordinate. Digits over 9 are set in brackets."""

    def spelled(digits: tuple[int, ...]) -> str:
        return "".join(str(digit) if digit < 10 else f"[{digit}]" for digit in digits)

    def in_base(numeral: str) -> str:
        return rf"\text{{{numeral}}}_{{{mirror.base}}}"

    steps = rf"{index} = {in_base(spelled(mirror.index_digits))} \;\to\; "
    steps += in_base(f"0.{spelled(mirror.index_digits[::-1])}")
    if scrambled:
        steps += r" \;\to\; " + in_base(f"0.{spelled(mirror.digits)}…")
    value = f"{mirror.value:.4f}".rstrip("0")
    return steps + (" = " if float(value) == mirror.value else r" \approx ") + value


def takeaway(found: Halton) -> str:
    n, k, mirror = len(found.points), found.factor, found.mirrors[0]
    words = f"Point {n} has x{k} = <b>{mirror.value:.4g}</b>."
    if n < 3:
        return f"{words} Add points, and watch where each one lands."
    plain, repaired = ((r > _LINED_UP).sum() for r in (found.plain, found.repaired))
    cause = (
        " Below the base, unscrambled point i is just i/base: a line." if n < mirror.base else ""
    )
    return (
        f"{words} Over {n} points, x{k} and x{k + 1} have |r| = <b>{found.plain[k - 1]:.2f}</b>, "
        f"or <b>{found.repaired[k - 1]:.2f}</b> scrambled.{cause} Of {FACTORS - 1} neighbouring "
        f"pairs, <b>{plain}</b> line up (|r| over {_LINED_UP}), and <b>{repaired}</b> after "
        f"scrambling. Random points average about {np.sqrt(2 / np.pi / (n - 1)):.2f}."
    )


class Digits(Lesson):
    question = "How can counting fill a square?"
    setting = "Write a point's number in a prime base, and read the digits backwards as a fraction."

    make_plot = HaltonPlot

    def teach(self, form: Form) -> Any:
        pairs = {
            k: f"x{k}, x{k + 1}: bases {BASES[k - 1]} and {BASES[k]}"
            for k in (1, 3, 7, 10, 14, 20, FACTORS - 1)
        }
        factor = form.menu("factor", "Factors", pairs, 1)
        n = self.count_points(form, MOST_RUNS, 10)
        scramble = form.switch("scramble", "Scramble the digits")
        if (found := self.compute(halton, n, factor, scramble)) is not None:
            self.draw(self.plot.show, found)
            self.formula = tuple(working(n, mirror, scramble) for mirror in found.mirrors)
            self.legend = _SCRAMBLED if scramble else _PLAIN
            keys = {"method": "halton", "n": n, "p": factor + 1}
            keys |= {"scramble": "true", "seed": SEED} if scramble else {}
            self.conclude(takeaway(found), keys)
        square, *others = self.pictures("square")
        return square, stacked(others)
