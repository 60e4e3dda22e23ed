"""Space-filling designs for computer experiments.

The names in `__all__` are the public library. Every module under this one is internal.
"""

from designlab.api import (
    compare,
    criteria,
    criterion,
    emulate,
    extend,
    generate,
    load,
    methods,
    read_factors,
    report,
    score,
    search,
    select,
    t_value,
)
from designlab.design import Design
from designlab.emulation.emulator import Emulator
from designlab.errors import DesignError
from designlab.version import __version__

__all__ = [
    "Design",
    "DesignError",
    "Emulator",
    "__version__",
    "compare",
    "criteria",
    "criterion",
    "emulate",
    "extend",
    "generate",
    "load",
    "methods",
    "read_factors",
    "report",
    "score",
    "search",
    "select",
    "t_value",
]
