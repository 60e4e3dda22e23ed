"""Does the design matter? Errors of integration and of prediction, over repeated seeds."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.engine.pace import Pace
from designlab.errors import counted, listed, unknown
from designlab.experiments.functions import FUNCTIONS, Function
from designlab.lazy_types import DataFrame
from designlab.options import Integer
from designlab.run.request import make_request
from designlab.run.runner import Run

# A title, a method and its keywords. The first is the one that the others are compared with.
# Optimised hypercubes are random within cells, so that only their arrangement sets them apart.
KINDS: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("Random", "random", {}),
    ("Latin", "lhs", {}),
    ("Maximin", "anneal", {"criterion": "maximin", "centered": False}),
    ("Uniform", "anneal", {"criterion": "centered_l2", "centered": False}),
    ("Sobol'", "sobol", {"scramble": True}),
)
TITLES = tuple(title for title, _, _ in KINDS)
MEASURES = ("Integration", "Prediction")
RUNS = Integer("n", 64, "The number of runs.", low=8, high=limits.MAX_EMULATED_RUNS)
REPEATS = Integer("repeats", 30, "How many designs of each kind.", low=1, high=1000)
SWEEPS = 50  # swaps that an optimised hypercube tries, for each of its values
TEST_POINTS = 1000
LEVEL = 0.05  # the chance of any false claim about one measure
FEWEST_SEEDS = 10

# Errors already worked out, by function, n, kind and seed.
Memo = dict[tuple[str, int, int, int], tuple[float, float]]


@dataclass(frozen=True, eq=False, repr=False)
class Accuracy:
    """The errors of five kinds of design on a test function. `plot` draws it.

    Attributes:
        n: The runs in each design.
        repeats: How many designs there are of each kind.
        seed: It repeats the study.

    `function`, `table`, `planned`, `progress` and `verdict` are for designlab's own use.
    """

    function: Function
    n: int
    table: Floats  # by measure, kind and repeat, in standard deviations of the function
    planned: int
    seed: int

    def __repr__(self) -> str:
        size = f"{counted(self.repeats, 'repeat')} of {counted(self.n, 'run')}"
        return f"<Accuracy: {self.function.title}, {size}, seed {self.seed}>"

    def to_frame(self) -> DataFrame:
        """A row for each `design` and `repeat`, with its `integration` and `prediction` errors."""
        import pandas as pd

        kinds, repeats = np.indices(self.table.shape[1:]).reshape(2, -1)
        errors = {name.lower(): own.ravel() for name, own in zip(MEASURES, self.table, strict=True)}
        return pd.DataFrame({"design": np.take(TITLES, kinds), "repeat": repeats + 1, **errors})

    def takeaway(self) -> str:
        """Which kinds of design can be told from random points, and by how much."""
        if self.repeats < FEWEST_SEEDS:
            return self.verdict(0)
        return " ".join(f"{title}: {self.verdict(k)}" for k, title in enumerate(MEASURES))

    @property
    def repeats(self) -> int:
        return int(self.table.shape[2])

    @property
    def progress(self) -> float:
        return self.repeats / self.planned

    def verdict(self, measure: int) -> str:
        """Each kind against random points, by a rank test with Bonferroni's correction."""
        from scipy.stats import mannwhitneyu

        if self.repeats < FEWEST_SEEDS:
            return f"A comparison needs at least {FEWEST_SEEDS} seeds, or repeats."
        random, *others = self.table[measure]
        lower, higher, unclear = [], [], []
        for title, errors in sorted(zip(TITLES[1:], others, strict=True), key=_median):
            test, ratio = mannwhitneyu(errors, random), np.median(random) / np.median(errors)
            # The ranks and the medians must point the same way.
            agree = (test.statistic < self.repeats**2 / 2) == (ratio > 1)
            if test.pvalue >= LEVEL / len(others) or not agree:
                unclear.append(title)
            elif ratio > 1:
                lower.append(f"{_times(ratio)} for {title}")
            else:
                higher.append(f"{_times(1 / ratio)} for {title}")
        claims = [
            f"{word} by a factor of {listed(found, 'and')}"
            for word, found in (("lower", lower), ("higher", higher))
            if found
        ]
        said = [f"Against random points, the median error is {'; and '.join(claims)}."]
        doubt = (
            f"{listed(unclear, 'and')} cannot be told from random points in {self.repeats} seeds."
        )
        return " ".join(said * bool(claims) + [doubt] * bool(unclear))


def _median(pair: tuple[str, Floats]) -> float:
    return float(np.median(pair[1]))


def _times(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio < 1.1 else f"{ratio:.1f}" if ratio < 10 else f"{ratio:,.0f}"


def accuracy(
    function: str = "borehole",
    n: int = RUNS.default,
    repeats: int = REPEATS.default,
    seed: int = 0,
    pace: Pace = Pace(),  # noqa: B008 (it is frozen)
    memo: Memo | None = None,
) -> Generator[Accuracy, None, None]:
    """The errors of the seeds done so far, after each slice. Calls may share a `memo`."""
    if not isinstance(function, str) or function not in FUNCTIONS:
        raise unknown("function", function, FUNCTIONS, "function")
    sizes = RUNS.check(n), REPEATS.check(repeats)
    return _run(function, *sizes, seed, pace, {} if memo is None else memo)


def _run(
    key: str, n: int, repeats: int, seed: int, pace: Pace, memo: Memo
) -> Generator[Accuracy, None, None]:
    from designlab.emulation.process import fit

    function, table = FUNCTIONS[key], np.empty((len(MEASURES), len(KINDS), repeats))
    probes = np.random.default_rng(0).random((TEST_POINTS, function.p))
    truth = function.evaluate(probes)

    def trial(kind: int, number: int) -> Iterator[Any]:
        _, method, keywords = KINDS[kind]
        budget = {"iterations": SWEEPS * n * function.p} if "criterion" in keywords else {}
        # The rank test needs independent samples.
        own_seed = (number * len(KINDS) + kind) % (limits.MAX_SEED + 1)
        request = make_request(method, n, function.p, own_seed, keywords | budget)
        for step in Run(request, pace).steps():
            yield step
        values = function.evaluate(step.design.points)
        model = fit(step.design.points, values)
        yield None
        misses = abs(values.mean() - function.mean), np.linalg.norm(model.mean(probes) - truth)
        memo[key, n, kind, number] = (
            misses[0] / truth.std(),
            float(misses[1] / np.sqrt(TEST_POINTS) / truth.std()),
        )

    due = perf_counter() + pace.seconds
    for done in range(repeats):
        number = seed * REPEATS.high + done + 1  # so that two seeds share no design
        for kind in range(len(KINDS)):
            for _ in () if (key, n, kind, number) in memo else trial(kind, number):
                if perf_counter() > due:
                    yield Accuracy(function, n, table[:, :, :done], repeats, seed)
                    due = perf_counter() + pace.seconds
            table[:, kind, done] = memo[key, n, kind, number]
    yield Accuracy(function, n, table, repeats, seed)
