"""The swap protocol for a criterion that has no update formula: evaluate each design in full."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.objective import ENERGY, MERIT, Objective, Tally, exchange, new_tally

_WORST = 1e290


def by_evaluation(x: Floats, function: Callable[[Floats], float], sign: float) -> Objective:
    """An objective that minimises `sign * function(points)`.

    Values may be zero or negative, so the energy is the value in units of the first one seen.
    """
    unit = 0.0
    trial = 0.0

    def measure(tally: Tally) -> float:
        return min(max(sign * function(tally.x.T.copy()), -_WORST), _WORST)

    def settle(tally: Tally, merit: float) -> float:
        nonlocal unit
        if not unit and abs(merit) < _WORST:
            unit = abs(merit)
        tally.gauge[MERIT], tally.gauge[ENERGY] = merit, merit / (unit or 1.0)
        return merit

    def reset(tally: Tally) -> float:
        return settle(tally, measure(tally))

    def delta(tally: Tally, k: int, a: int, b: int) -> float:
        nonlocal trial
        exchange(tally.x, k, a, b)
        try:
            trial = measure(tally)
        finally:
            exchange(tally.x, k, a, b)
        return math.expm1(min((trial - float(tally.gauge[MERIT])) / (unit or 1.0), 200.0))

    def commit(tally: Tally, k: int, a: int, b: int) -> float:
        exchange(tally.x, k, a, b)
        return settle(tally, trial)

    def value_of(merit: Any) -> Any:
        return sign * np.where(np.abs(merit) < _WORST, merit, np.copysign(np.inf, merit))

    tally = new_tally(x, 0, cached=False)
    return Objective(tally, reset, delta, commit, value_of, compiled=False)
