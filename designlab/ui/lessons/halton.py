"""Lesson 6: Halton's sequence, digit by digit."""

from typing import Any

import numpy as np

from designlab.plots.lessons.halton import HaltonPlot
from designlab.studies.halton import BASES, FACTORS, MOST_RUNS, SEED, Halton, Mirror, halton
from designlab.ui.lessons import cards, knobs
from designlab.ui.lessons.lesson import Lesson, placed, squared, stacked

_LINED_UP = 0.8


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

    def make_controls(self) -> dict[str, Any]:
        pairs = {
            k: f"x{k}, x{k + 1}: bases {BASES[k - 1]} and {BASES[k]}"
            for k in (1, 3, 7, 10, 14, 20, FACTORS - 1)
        }
        return {
            "factor": knobs.menu("Factors", pairs, 1),
            "n": knobs.slider("Points", 1, MOST_RUNS, 10),
            "scramble": knobs.switch("Scramble the digits"),
        }

    def make_actions(self) -> list[Any]:
        return [knobs.add_a_point(self.controls["n"])]

    def make_plots(self) -> list[Any]:
        self.plot = HaltonPlot()
        square, digits, drift = self.plot.figures.values()
        return [squared(square), stacked(placed(digits), placed(drift, "1.15 1 0"))]

    def update(self) -> None:
        factor, n, scramble = self.values().values()
        self.compute("points", lambda: halton(n, factor, scramble), self._show)

    def _show(self, found: Halton) -> None:
        n = len(found.points)
        self.plot.show(found)
        legend = (
            "The number's last digit becomes the fraction's first, so it makes the largest jump."
        )
        if found.scrambled:
            legend = "After the mirror, each place's digits are relabelled by a random permutation."
        lines = (working(n, mirror, found.scrambled) for mirror in found.mirrors)
        self.formula_card.object = cards.formula(lines, legend)
        keys = {"method": "halton", "n": n, "p": found.factor + 1}
        self.conclude(
            takeaway(found), keys | ({"scramble": "true", "seed": SEED} if found.scrambled else {})
        )
