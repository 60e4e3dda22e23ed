"""Space-filling designs for computer experiments.

The names in `__all__` are the public library. Every module under this one is internal.

>>> import designlab as dl
>>> design = dl.generate("auto", n=20, factors={"T": (300, 400), "P": (1, 5)}, seed=1)
>>> design.to_frame().shape
(20, 2)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from designlab.api import pickling  # noqa: F401 (it registers itself)
from designlab.api.files import load, read_factors
from designlab.api.making import criteria, engine, generate, methods, search, select
from designlab.criteria.base import Criterion, Score
from designlab.design import Design
from designlab.errors import DesignError
from designlab.factors.space import Space
from designlab.methods.base import Method
from designlab.run.runner import Step
from designlab.version import __version__

if TYPE_CHECKING:
    from designlab.analysis.comparison import Comparison
    from designlab.analysis.nets import TValue
    from designlab.api.experiments import accuracy, frontier, race
    from designlab.api.plotting import plot
    from designlab.api.qmc import Engine
    from designlab.api.rebuilding import rebuild
    from designlab.api.scoring import compare, criterion, report, score, t_value
    from designlab.api.studies import emulate, extend
    from designlab.emulation.emulator import Emulator
    from designlab.emulation.validation import Validation
    from designlab.experiments.accuracy import Accuracy
    from designlab.experiments.frontier import Frontier
    from designlab.experiments.race import Race
else:
    # These are imported on first use, so that a first design comes sooner. `criteria`, `engine`
    # and `methods` cannot be: they must take the place of the packages that share their names.
    _LATE = {
        "analysis.comparison": ("Comparison",),
        "analysis.nets": ("TValue",),
        "api.experiments": ("accuracy", "frontier", "race"),
        "api.plotting": ("plot",),
        "api.qmc": ("Engine",),
        "api.rebuilding": ("rebuild",),
        "api.scoring": ("compare", "criterion", "report", "score", "t_value"),
        "api.studies": ("emulate", "extend"),
        "emulation.emulator": ("Emulator",),
        "emulation.validation": ("Validation",),
        "experiments.accuracy": ("Accuracy",),
        "experiments.frontier": ("Frontier",),
        "experiments.race": ("Race",),
    }

    def __getattr__(name: str) -> object:
        for module, names in _LATE.items():
            if name in names:
                return getattr(import_module(f"designlab.{module}"), name)
        raise AttributeError(f"module 'designlab' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Accuracy",
    "Comparison",
    "Criterion",
    "Design",
    "DesignError",
    "Emulator",
    "Engine",
    "Frontier",
    "Method",
    "Race",
    "Score",
    "Space",
    "Step",
    "TValue",
    "Validation",
    "__version__",
    "accuracy",
    "compare",
    "criteria",
    "criterion",
    "emulate",
    "engine",
    "extend",
    "frontier",
    "generate",
    "load",
    "methods",
    "plot",
    "race",
    "read_factors",
    "rebuild",
    "report",
    "score",
    "search",
    "select",
    "t_value",
]
