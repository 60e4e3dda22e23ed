"""Annealing from one start: too cold, tuned and too hot."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.experiments.stages import Experiment, Stage, making

N, P = 30, 3
SCHEDULES = ("Too cold", "Tuned", "Too hot")
REPEATS = 9
_TUNED = 0.4 / (N * P), 0.04 / (N * P)  # first and last temperature, for φ_50


@dataclass(frozen=True)
class Anneals:
    """Everything is in the order of `SCHEDULES`."""

    options: tuple[dict[str, Any], ...]  # for `generate("anneal", n=N, p=P, seed=seed, ...)`
    seed: int
    histories: tuple[np.recarray, ...]  # from this seed's start
    finals: Floats  # the best φ_p, with a column for this seed and for each that follows it

    def wins(self, rival: int) -> int:
        """The starts from which the tuned schedule did better than another."""
        return int((self.finals[1] < self.finals[rival]).sum())


def anneals(factor: float = 30, steps: int = 30_000, seed: int = 1) -> Experiment[Anneals]:
    """The tuned temperatures, and the same divided and multiplied by `factor`."""
    options = tuple(
        {
            "iterations": steps,
            "start_temperature": float(f"{_TUNED[0] * scale:.3g}"),
            "end_temperature": float(f"{_TUNED[1] * scale:.3g}"),
        }
        for scale in (1 / factor, 1, factor)
    )
    finals, histories = np.empty((len(options), REPEATS)), []
    for repeat in range(REPEATS):
        for row, schedule in enumerate(options):
            done = repeat * len(options) + row
            span = done / finals.size, (done + 1) / finals.size
            design = yield from making("anneal", N, P, seed + repeat, span, **schedule)
            finals[row, repeat] = design.history.best[-1]
            histories.append(design.history)
        first = tuple(histories[: len(options)])
        yield Stage(span[1], Anneals(options, seed, first, finals[:, : repeat + 1]))
