"""Pair a group's coordinates anew, so that every run is feasible."""

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import exchange
from designlab.engine.chance import State, below, new_state
from designlab.engine.moves import shuffle
from designlab.engine.rules import Rules, keeps_strata, new_rules, violation
from designlab.factors.region import Group

_MOST_LINES = 1e8  # of the constraints' program, run in all
_SWAPS_A_VALUE, _SPARE_SWAPS = 1000, 20_000  # after which a repair is given up


@jit.exact
def _descend(rules: Rules, x: Floats, wrong: Floats, chance: State, steps: int) -> None:
    """Swap infeasible runs' values with others', unless that adds to their violation."""
    p, n = x.shape
    a = idle = 0
    while steps > 0 and idle <= n:
        a = (a + 1) % n
        if wrong[a] == 0:
            idle += 1
            continue
        steps, idle = steps - 1, 0
        b, k = below(chance, n), below(chance, p)
        if keeps_strata(rules, x, k, a, b):
            at_a, at_b = violation(rules, x, a, k, b), violation(rules, x, b, k, a)
            if at_a + at_b <= (wrong[a] + wrong[b]) * (1 + 1e-9):
                wrong[a], wrong[b] = at_a, at_b
                exchange(x, k, a, b)


def repaired(
    group: Group,
    points: Floats,
    moved: list[int],
    rng: np.random.Generator,
    mixed: bool,
    slicing: tuple[Floats, Ints, Ints] | None = None,
) -> Floats | None:
    """The group's runs with the `moved` columns reordered, or None if swaps find no way.

    If `mixed`, feasible swaps then shuffle them. `slicing` has the points' marginal shares, their
    slices and the old runs' slices.
    """
    moved = [k for k in moved if k not in group.factors.controllers]
    x, wrong = np.array(points.T[moved], order="C"), group.violations(points)
    if not moved:
        return None if wrong.any() else points
    shares, own, old = slicing or (points, np.zeros(len(points), int), np.zeros(0, int))
    rules = new_rules(
        group.factors, group.program, group.values(points), moved, x, shares.T[moved], own, old
    )
    steps = min(_SWAPS_A_VALUE * x.size + _SPARE_SWAPS, int(_MOST_LINES / len(group.program)))
    chance = new_state(rng)
    _descend(rules, x, wrong, chance, steps)
    if wrong.any():
        return None
    if mixed:
        shuffle(chance, rules, x, *x.shape)
    result = points.copy()
    result[:, moved] = x.T
    return result
