"""Methods and criteria hold lambdas and kernels, so they are pickled by their keys."""

import copyreg
from typing import Any

from designlab.criteria.base import Criterion, Trait
from designlab.methods.base import Method
from designlab.methods.registry import as_method


def _measure(plain: Any) -> Criterion:
    from designlab.analysis.scores import as_measure

    return as_measure(plain)


def _reduced(criterion: Criterion) -> tuple[Any, ...]:
    own = getattr(criterion.evaluate, "function", None) if criterion.has(Trait.FUNCTION) else None
    return _measure, (own or criterion.plain,)


copyreg.pickle(Criterion, _reduced)
copyreg.pickle(Method, lambda method: (as_method, (method.key,)))
