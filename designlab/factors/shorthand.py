"""The short ways to give a factor in Python, as cells of the factor table."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from designlab import limits
from designlab.errors import DesignError, shown
from designlab.factors.cells import spelt


def _is_distribution(spec: Any) -> bool:
    return hasattr(spec, "ppf") or hasattr(spec, "icdf")


def _by_name(frozen: Any) -> dict[str, Any] | None:
    """One of SciPy's own families, with its parameters."""
    from scipy import stats

    family: Any = getattr(frozen, "dist", frozen)
    named: Any = getattr(stats, str(getattr(family, "name", "")), None)
    if named.__class__ is not family.__class__:
        return None
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = dict(zip(names, getattr(frozen, "args", ()), strict=False))
    given |= getattr(frozen, "kwds", {})
    if not all(np.ndim(value) == 0 and np.isfinite(value) for value in given.values()):
        return None
    loc, scale = given.get("loc", 0), given.get("scale", 1)
    if family.name == "uniform":  # these two share their names with types of ours
        return {"type": "uniform", "low": loc, "high": loc + scale}
    if family.name == "loguniform" and not loc and {"a", "b"} <= given.keys():
        return {"type": "loguniform", "low": scale * given["a"], "high": scale * given["b"]}
    params = " ".join(f"{name}={spelt(float(value))}" for name, value in given.items())
    return {"type": family.name.replace("loguniform", "reciprocal"), "params": params}


def _by_quantiles(name: Any, spec: Any) -> dict[str, Any]:
    """Any other distribution, as the table can hold it."""
    count = limits.MAX_MEASUREMENTS
    quantile = spec.ppf if hasattr(spec, "ppf") else spec.icdf
    shares = np.linspace(0, 1, count)
    try:
        data = quantile(shares)
        if not np.isfinite(data).all():  # an unbounded one ends a little short
            data = np.where(
                np.isfinite(data), data, quantile(shares.clip(0.2 / count, 1 - 0.2 / count))
            )
    except (TypeError, ValueError):
        message = f"Factor {shown(name)} needs a distribution of one variable, with its parameters."
        raise DesignError(message, "factors") from None
    if hasattr(spec, "pmf") and spec.pmf(data[1:]).all():
        levels = np.unique(getattr(spec, "xk", data[1:]))
        levels = levels[spec.pmf(levels) > 0]
        return {"type": "discrete", "levels": levels, "weights": spec.pmf(levels)}
    return {"type": "empirical", "data": data}


def cells_for(name: Any, spec: Any) -> Mapping[str, Any]:
    if isinstance(spec, Mapping):
        is_frozen = _is_distribution(spec.get("type"))
        return {**spec, **cells_for(name, spec["type"])} if is_frozen else spec
    if _is_distribution(spec):
        return _by_name(spec) or _by_quantiles(name, spec)
    if isinstance(spec, numbers.Real) and not isinstance(spec, bool):
        return {"type": "constant", "value": spec}
    if isinstance(spec, Iterable) and not isinstance(spec, str | bytes):
        entries = list(spec)
        if all(isinstance(entry, str) for entry in entries):
            return {"levels": entries}
        if len(entries) == 2 and not isinstance(spec, set | range):
            return {"low": entries[0], "high": entries[1]}
        if len(entries) == 1:
            return {"type": "constant", "value": entries[0]}
        return {"type": "discrete", "levels": entries}
    raise DesignError(
        f"Factor {shown(name)} needs (low, high), a list of labels or of three or more numbers, "
        "one number, a SciPy distribution, or a dict of its columns.",
        "factors",
    )
