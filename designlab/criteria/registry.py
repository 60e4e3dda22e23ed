"""Criteria by key."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from designlab.criteria.base import FAMILIES, Criterion, from_function
from designlab.errors import unknown
from designlab.registry import declared_in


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
    if not isinstance(choice, str) or choice not in all_criteria():
        raise unknown("criterion", choice, all_criteria(), "criterion")
    return all_criteria()[choice]
