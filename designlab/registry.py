"""Find the methods or criteria that the modules of a package declare."""

import importlib
import pkgutil
from typing import TypeVar

T = TypeVar("T")


def declared_in(package: str, kind: type[T]) -> list[T]:
    """Each module-level instance of `kind` under `package`, once, in the order of the files."""
    path = importlib.import_module(package).__path__
    found: dict[int, T] = {}
    for module in pkgutil.walk_packages(path, package + "."):
        for value in vars(importlib.import_module(module.name)).values():
            if isinstance(value, kind):
                found.setdefault(id(value), value)
    return list(found.values())
