"""Factors that apply only in some runs."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from designlab.arrays import Bools, Floats
from designlab.errors import DesignError, shown
from designlab.factors import machine
from designlab.factors.expressions import compiled
from designlab.factors.factor import Factor


class Condition(NamedTuple):
    program: Floats
    controllers: frozenset[int]  # the columns that it reads

    def holds(self, values: Floats) -> Bools:
        return machine.excesses(self.program, values) <= 0


def _condition(factor: Factor, factors: Sequence[Factor]) -> Condition:
    try:
        found = compiled(factor.when, factors, is_constraint=False)
    except DesignError as error:
        message = f"Factor {shown(factor.name)}, when {shown(factor.when, 70)}: {error}"
        raise DesignError(message, "factors") from None
    return Condition(np.array(found.program, float), found.columns)


def conditions_of(factors: Sequence[Factor]) -> dict[int, Condition]:
    """By column, each after those that it depends on."""
    found = {k: _condition(factor, factors) for k, factor in enumerate(factors) if factor.when}
    try:
        order = TopologicalSorter({k: sorted(c.controllers) for k, c in found.items()})
        return {k: found[k] for k in order.static_order() if k in found}
    except CycleError as error:
        first, *rest = (factors[k].name for k in reversed(error.args[1]))
        chain = ", which depends on ".join(rest)
        message = f"The conditions are circular: {first} depends on {chain}. Remove one when."
        raise DesignError(message, "factors") from None
