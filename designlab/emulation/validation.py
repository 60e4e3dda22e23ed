"""How well an emulator predicts runs that it has not seen."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.errors import counted
from designlab.lazy_types import DataFrame, Index

if TYPE_CHECKING:
    from designlab.emulation.process import Process

LEAVE_ONE_OUT, HELD_OUT = "leave-one-out", "validation runs"
GRADES = {"excellent": 0.99, "good": 0.9, "rough": 0.5, "poor": -np.inf}  # from these Q²
Z_95 = 1.959964
_NARROW = 0.8  # intervals that cover less cannot be taken at their word
_SKEWED = 1.5
_FOLDS, _RUNS_A_FACTOR, _MOST_REFITTED = 5, 10, 200


@dataclass(frozen=True, eq=False, repr=False)
class Validation:
    """Predictions of runs that the emulator did not see.

    Attributes:
        kind: "leave-one-out" or "validation runs".
        rmse: The root mean squared error, in the response's units.
        q2: 1 − rmse² / the training results' variance. 1 is perfect, and their mean gets 0.
        coverage: The share of the results within their 95% intervals.
        table: A DataFrame by run, with `actual`, `mean` and `sd`.
        verdict: What these say, in words.

    The rest is for designlab's own use.
    """

    kind: str
    runs: Ints
    actual: Floats
    mean: Floats
    sd: Floats
    spread: float  # the deviation of the training results
    doubt: str = ""  # why Q² may mislead
    verdict: str = ""
    index: Index | None = None  # of the runs, as the design's DataFrames have it

    @property
    def rmse(self) -> float:
        return self.spread * float(np.sqrt(np.mean(((self.actual - self.mean) / self.spread) ** 2)))

    @property
    def q2(self) -> float:
        return 1 - (self.rmse / self.spread) ** 2

    @property
    def covered(self) -> np.ndarray:
        return np.abs(self.actual - self.mean) <= Z_95 * self.sd

    @property
    def coverage(self) -> float:
        return float(self.covered.mean())

    @property
    def grade(self) -> str:
        word = next(word for word, least in GRADES.items() if self.q2 >= least)
        if self.q2 >= GRADES["good"] and self.doubt:
            return "doubtful"
        return "good" if word == "excellent" and self.coverage < _NARROW else word

    @property
    def table(self) -> DataFrame:
        import pandas as pd

        columns = {"actual": self.actual, "mean": self.mean, "sd": self.sd}
        return pd.DataFrame(columns, index=self.index)

    def __repr__(self) -> str:
        return f"<Validation: {self.verdict}>"


def _may_be_chance(process: "Process") -> bool:
    """On pure noise, free length scales gain a log-likelihood of up to about 1 for each factor."""
    return process.evidence < 8 + 1.2 * process.inputs.shape[1]


def left_out(process: "Process") -> tuple[Floats, Floats]:
    """Each run's mean and sd from the others, its replicates excepted.

    With few runs or a weak signal, length scales that saw a run flatter its prediction: 30 runs
    of pure noise in 20 factors reach a Q² of 0.6. Then they are fitted again without it.
    """
    from designlab.emulation.process import Process, fit

    inputs, results, kernel = process.inputs, process.results, process.kernel
    groups = np.unique(inputs, axis=0, return_inverse=True)[1].ravel()
    count = groups.max() + 1
    is_few = count < min(_RUNS_A_FACTOR * inputs.shape[1], _MOST_REFITTED)
    if not (is_few or _may_be_chance(process)):
        return process.left_out(groups)
    found, folds = np.empty((2, len(groups))), np.random.default_rng(0).permutation(count) % _FOLDS
    for out in (folds[groups] == fold for fold in range(_FOLDS)):
        blind = fit(inputs[~out], results[~out], kernel.unordered, [kernel.shape]).kernel
        found[:, out] = np.array(Process(blind, inputs, results).left_out(groups))[:, out]
    return found[0], found[1]


def is_noise(process: "Process", check: Validation) -> bool:
    """Whether its leave-one-out predictions are no better than chance could make them."""
    settings = len(np.unique(process.inputs, axis=0))
    return check.q2 < 0.05 + 6 / settings * _may_be_chance(process)


def doubt_of(runs: Ints, results: Floats, centre: float, spread: float) -> str:
    """A few results may hold most of the variance. Then Q² rests on them, and on what they hide."""
    scores = (results - centre) / spread
    shares = np.sort(scores**2)[::-1] / len(scores)
    if abs(np.mean(scores**3)) < _SKEWED or shares[:3].sum() < 0.5:
        return ""
    far = np.abs(scores).argmax()
    words = (
        f"A few results dwarf the rest, most of all {results[far]:.4g} in run {runs[far]}, so Q² "
        "may mislead. If that run went wrong, mark it as failed."
    )
    return words + " If not, try the response's logarithm." * bool(results.min() > 0)


def q2_words(q2: float) -> str:
    """Never rounded up, so that 0.9996 does not read as perfect."""
    if q2 > 0.9999:
        return "over 0.9999"
    digits = 4 if q2 >= 0.999 else 3 if q2 >= 0.9 else 2
    return f"{np.floor(q2 * 10**digits) / 10**digits:.{digits}f}"


def verdict_of(check: Validation, own: Validation, has_pattern: bool) -> str:
    """`own` is by leave-one-out, and `check` is either that or by validation runs."""
    if not has_pattern and check.rmse > 2 * own.rmse:
        return (
            f"Poor, by {counted(len(check.runs), 'validation run')}: they show something that the "
            f"other runs missed. A typical error is {check.rmse:.3g}, where leave-one-out found no "
            f"pattern and an error of {own.rmse:.3g}. Add runs before relying on it."
        )
    if not has_pattern:
        return (
            f"No pattern was found: {counted(len(own.runs), 'run')} cannot be told from noise. "
            "The emulator predicts only their mean. "
            + (check.doubt or "The response may be noise, or need more runs.")
        )
    by = check.kind if check is own else counted(len(check.runs), "validation run")
    words = [
        f"{check.grade.capitalize()}, by {by}: Q² is {q2_words(check.q2)}, and a typical error is "
        f"{check.rmse:.3g}, or {100 * check.rmse / check.spread:.2g}% of the results' deviation."
        if check.q2 > 0.01
        else f"Poor, by {by}: a typical error is {check.rmse:.3g}, which is no better than "
        "guessing the results' mean.",
        f"The 95% intervals hold {check.coverage:.0%} of those results"
        + (", so they are too narrow." if check.coverage < _NARROW else "."),
    ]
    if check is not own and check.rmse > 2 * own.rmse:
        words.append(f"Leave-one-out flatters it, with an error of {own.rmse:.3g}.")
    if check.doubt:
        words.append(check.doubt)
    elif check.q2 < GRADES["good"]:
        words.append("Add runs before relying on it.")
    elif check is own:
        words.append("Leave-one-out cannot see what no run touched: validation runs can.")
    return " ".join(words)
