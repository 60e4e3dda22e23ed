"""Space-filling designs for computer experiments.

The names in `__all__` are the public library. Every module under this one is internal.
"""

from designlab.api.files import load, read_factors
from designlab.api.making import generate, methods, search, select
from designlab.api.scoring import compare, criteria, criterion, report, score, t_value
from designlab.api.studies import emulate, extend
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
