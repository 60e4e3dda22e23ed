"""Methods by key."""

from functools import cache
from typing import Any

from designlab.errors import unknown
from designlab.methods.base import FAMILIES, Method
from designlab.registry import declared_in


@cache
def all_methods() -> dict[str, Method]:
    found = declared_in("designlab.methods", Method)
    return {m.key: m for m in sorted(found, key=lambda m: (FAMILIES.index(m.family), m.key))}


def as_method(key: Any) -> Method:
    if not isinstance(key, str) or key not in all_methods():
        raise unknown("method", key, all_methods(), "method")
    return all_methods()[key]
