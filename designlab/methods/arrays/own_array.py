"""A user's own orthogonal array, with its strength verified."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from designlab.arrays import Ints
from designlab.errors import DesignError, listed
from designlab.maths.orthogonal_arrays import checking_work, strength_of, unbalanced_columns
from designlab.methods.arrays.catalogue import Levels, Source
from designlab.methods.arrays.planner import Plan, level_powers

_MOST_WORK = 10**9  # to verify the strength that is required
_SPARE_WORK = 2 * 10**7  # to look for more


def check_strength(cells: Ints, levels: Levels, strength: int, what: str, field: str) -> None:
    """Refuse an array that lacks this strength, and name the columns at fault."""
    if checking_work(len(cells), len(levels), strength) > _MOST_WORK:
        message = f"{what} is too large to verify at strength {strength}. Use fewer factors."
        raise DesignError(message, field)
    for order in sorted({1, strength}):
        if columns := unbalanced_columns(cells, levels, order):
            names = listed([j + 1 for j in columns], "and")
            fault = f"columns {names} do not hold every combination of their levels"
            if order == 1:
                fault = f"column {names} does not hold each of its {levels[columns[0]]} levels"
            message = f"{what} does not have strength {strength}: {fault} equally often."
            raise DesignError(message, field)


@lru_cache(maxsize=2)  # a request is checked, and then built
def _verified(data: bytes, n: int, least: int, name: str) -> Plan:
    columns = np.frombuffer(data).reshape(n, -1).T
    cells = np.array([np.unique(column, return_inverse=True)[1] for column in columns]).T
    levels = tuple((cells.max(axis=0) + 1).tolist())
    if 1 in levels:
        message = f"Column {levels.index(1) + 1} of the array never changes. Remove it."
        raise DesignError(message, "array")
    check_strength(cells, levels, least, "The array", "array")
    strength = max(strength_of(cells, levels, _SPARE_WORK), least)
    return Plan(n, levels, strength, Source(n, name, lambda: cells))


def own_plan(
    table: Sequence[Sequence[Any]], n: int, p: int, levels: Levels | None, least: int
) -> Plan:
    """The table's first p columns. Each column's distinct numbers are its levels, in order."""
    rows, columns = len(table), len(table[0])
    if rows != n or columns < p:
        fix = ({"n": rows} if rows != n else {}) | ({"p": columns} if columns < p else {})
        message = f"The array is {rows} × {columns}, but n is {n} and p is {p}."
        raise DesignError(message, "array", [fix])
    name = "the given array" if p == columns else f"the first {p} of the {columns} given columns"
    plan = _verified(np.array(table, float)[:, :p].tobytes(), n, least, name)
    if levels and levels != plan.levels:
        message = (
            f"The array's levels are {level_powers(plan.levels)}, not {level_powers(levels)}. "
            "Leave levels out."
        )
        raise DesignError(message, "levels", [{"levels": list(plan.levels)}])
    return plan
