"""An emulator of one factor, as runs are added by the student or by its own advice."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.errors import unknown

PLACES = np.arange(101) / 100  # where a run may be; a run is a place's index
START, MOST_RUNS = (10, 20, 60), 16
LENGTH = 0.15  # held, since three runs could not estimate it
SIMULATORS = {"wave": "A growing wave", "spike": "A hidden spike"}
_LOGS = np.log([1, 1e-8, LENGTH])


@dataclass(frozen=True, eq=False)
class Knowledge:
    runs: tuple[int, ...]
    truth: Floats  # these four are at all the `PLACES`
    mean: Floats
    sd: Floats
    gains: Floats  # the share of the remaining variance that a run there would remove
    variances: Floats  # the mean variance that was left after each run, as a share of the start's
    advised: Floats  # the same, had the emulator chosen every run

    @property
    def advice(self) -> int:
        return int(self.gains.argmax())


def simulate(key: str, x: Floats) -> Floats:
    if key not in SIMULATORS:
        raise unknown("simulator", key, SIMULATORS, "simulator")
    wave = (0.4 + 1.2 * x) * np.sin(11 * x)
    return wave + 2 * np.exp(-(((x - 0.44) / 0.025) ** 2)) * (key == "spike")


def _kernel() -> Any:
    from designlab.emulation.kernel import MATERN, FactorKernel

    return FactorKernel(MATERN, np.zeros(1, bool), _LOGS)


def _left(runs: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The variance at each place, and what a run there would take from their sum."""
    from designlab.emulation.process import covariance_left

    places, kernel = PLACES[:, None], _kernel()
    covariance = covariance_left(kernel, places[list(runs)], places, places)
    variances = covariance.diagonal().clip(0)
    return variances, (covariance**2).sum(axis=0) / (variances + kernel.noise)


def _shares(runs: tuple[int, ...]) -> Floats:
    sums = np.array([_left(runs[:n])[0].sum() for n in range(len(START), len(runs) + 1)])
    return sums / sums[0]


@lru_cache(maxsize=1)
def _advised() -> Floats:
    runs: tuple[int, ...] = START
    while len(runs) < MOST_RUNS:
        runs += (int(_left(runs)[1].argmax()),)
    return _shares(runs)


def knowledge(key: str, added: tuple[int, ...] = ()) -> Knowledge:
    """The process has mean 0 and variance 1, so that only the runs' places set its uncertainty."""
    runs, truth, kernel = (*START, *added), simulate(key, PLACES), _kernel()
    (variances, gains), placed = _left(runs), PLACES[list(runs), None]
    mean = kernel(PLACES[:, None], placed) @ np.linalg.solve(kernel(placed), truth[list(runs)])
    return Knowledge(
        runs, truth, mean, variances**0.5, gains / variances.sum(), _shares(runs), _advised()
    )
