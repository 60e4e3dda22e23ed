"""Criteria by key."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from designlab.criteria.base import FAMILIES, Criterion, from_function
from designlab.errors import DesignError, unknown
from designlab.registry import declared_in

# The scores within a region, each with the criterion that comes nearest to it in a search.
_SCORES_ONLY = {"largest_hole": "minimax", "energy_distance": "centered_l2"}


@cache
def all_criteria() -> dict[str, Criterion]:
    found = declared_in("designlab.criteria", Criterion)
    return {c.key: c for c in sorted(found, key=lambda c: FAMILIES.index(c.family))}


def as_criterion(choice: Any) -> Criterion:
    """The criterion that a key, a recipe's plain data or a user's function stands for."""
    if isinstance(choice, Criterion):
        return choice
    if callable(choice):
        return from_function(choice)
    if isinstance(choice, Mapping) and isinstance(choice.get("key"), str):
        settings = {str(name): value for name, value in choice.items() if name != "key"}
        return as_criterion(choice["key"]).with_settings(**settings)
    if isinstance(choice, str) and (nearest := _SCORES_ONLY.get(choice)):
        message = f"{choice} scores a design, but cannot be searched on. The nearest is {nearest}."
        raise DesignError(message, "criterion", [{"criterion": nearest}])
    if not isinstance(choice, str) or choice not in all_criteria():
        raise unknown("criterion", choice, all_criteria(), "criterion")
    return all_criteria()[choice]
