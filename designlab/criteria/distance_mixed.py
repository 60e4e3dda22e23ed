"""Searching on distances among categories, slices and old runs.

In p factors, the runs of one of L categories can be about L^(1/p) times as far apart as all runs.
So their distances are divided by that, and both spacings count. Being a ratio, it holds in a
region of any size.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.criteria import distance_swaps as swaps
from designlab.criteria.kinds import Kinds
from designlab.criteria.objective import Objective, pointers

_STRETCH = 1.2  # of the exponent: Latin strata hold the whole design back more than its parts


def _weighted(objective: Objective, labels: Floats, kinds: Kinds) -> Objective:
    tally, p = objective.tally, len(objective.tally.x)
    span_power = 2 if tally.gauge[swaps.NORM] == 2 else 1
    rows = np.zeros((2 * len(labels), tally.work.shape[1]))
    rows[::2, : labels.shape[1]] = labels
    exponent = _STRETCH / (p + len(labels) - 1)  # the other categorical factors give room too
    rows[1::2, 0] = [kind.levels ** (-exponent * span_power) for kind in kinds[p:]]
    if all(levels := [kind.levels for kind in kinds[:p]]):
        # Integers alone may have to repeat in two categories, which are then one step apart.
        tally.gauge[swaps.GAP] = (1 / max(levels)) ** span_power
    _, delta, _ = pointers(swaps.reset, swaps.weighted_delta, swaps.commit)
    return replace(objective, tally=tally._replace(work=np.vstack([tally.work, rows])), delta=delta)


def with_categories(objective_of: Callable[..., Objective]) -> Callable[..., Objective]:
    """The `mixed_swaps` of a criterion that is searched on through `distance_objective`."""

    def mixed(x: Floats, kinds: Kinds, fixed: int, **settings: float) -> Objective:
        ordered = max(sum(kind.ordered for kind in kinds), 1)

        def adapted(objective: Objective) -> Objective:
            objective.tally.gauge[swaps.FIXED] = fixed  # a close old pair would drown every change
            if ordered < len(x):
                objective = _weighted(objective, x[ordered:], kinds)
            sharpen = objective.sharpen
            return replace(objective, sharpen=lambda: adapted(sharpen())) if sharpen else objective

        return adapted(objective_of(x[:ordered].copy(), **settings))

    return mixed
