"""Keep a swap search within its constraints."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.factors import machine
from designlab.factors.constraints import Constraint
from designlab.factors.region import joined


class Guard(NamedTuple):
    program: Floats
    values: Floats  # every run's physical values
    column: Ints  # for each factor of the search, its column of `values`; −1 if it is unconstrained
    stack: Floats


def new_guard(constraints: Sequence[Constraint], values: Floats, columns: Sequence[int]) -> Guard:
    used = {k for constraint in constraints for k in constraint.columns}
    column = np.array([k if k in used else -1 for k in columns], np.int64)
    return Guard(joined(constraints), np.array(values, order="C"), column, np.empty(machine.STACK))


@jit.exact
def follow(guard: Guard, k: int, a: int, b: int) -> None:
    """Make a swap in the guard's own copy of the design."""
    values, column = guard.values, guard.column[k]
    if column >= 0:
        values[a, column], values[b, column] = values[b, column], values[a, column]


@jit.exact
def admits(guard: Guard, k: int, a: int, b: int) -> bool:
    """Whether both runs would be feasible after swapping factor k."""
    if guard.column[k] < 0:
        return True
    follow(guard, k, a, b)
    allowed = (
        machine.violation(guard.program, guard.values[a], guard.stack) == 0
        and machine.violation(guard.program, guard.values[b], guard.stack) == 0
    )
    follow(guard, k, a, b)
    return allowed
