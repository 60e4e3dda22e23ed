"""Bounds only cut a distribution, though people also write them to place it or to shape it."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from designlab.errors import DesignError, shown
from designlab.factors import distributions
from designlab.factors.factor import Factor
from designlab.factors.rows import TYPES, kind_of

_LEAST_SHARE = 0.49  # so that a half-normal passes


@lru_cache(maxsize=1024)
def caution(factor: Factor) -> str:
    """A warning if the factor's bounds cut away most of its distribution, or else ''."""
    if factor.count or (factor.low is None and factor.high is None):
        return ""
    if (share := distributions.of(factor.row()).share) >= _LEAST_SHARE:
        return ""
    advice = "" if factor.type in TYPES else " To move or stretch it, give loc and scale in params."
    return (
        f"The bounds of {shown(factor.name)} keep only {100 * share:.2g}% of its {factor.type} "
        f"distribution, and cut away the rest.{advice}"
    )


def check_meaning(row: Mapping[str, Any]) -> None:
    """Refuse a file's row whose low and high were surely not meant to cut a SciPy distribution."""
    low, high, params = row.get("low"), row.get("high"), str(row.get("params", ""))
    if not (isinstance(low, int | float) and isinstance(high, int | float)):
        return
    if (kind := kind_of(row)) in TYPES or "loc" in params or "scale" in params:
        return
    start = f"Factor {shown(row.get('name', ''))}: low and high"
    if kind == "norm" and not (low == -high and high > 1):
        raise DesignError(
            f"{start} would only cut a standard normal. Give its mean and sd, in columns of those "
            "names.",
            "mean",
        )
    try:
        uncut = Factor.from_cells("", {"type": kind, "params": row.get("params")})
    except DesignError:
        return  # the factor's own check names the fault
    (first, last), advice = uncut.bounds, "To move and stretch it, give loc and scale in params"
    share = np.diff(uncut.to_unit(np.array([low, high], float)))[0]
    if math.isfinite(last - first) and (low < first or high > last):
        scale = (high - low) / (last - first)
        where, advice = (
            f"from {first:g} to {last:g}",
            f"{advice}: loc={low - first * scale:g} scale={scale:g}",
        )
    elif share < (1e-9 if params else _LEAST_SHARE):
        where = "mostly outside them"
    else:
        return
    raise DesignError(
        f"{start} only cut a distribution, and this {kind} lies {where}. {advice}.", "params"
    )
