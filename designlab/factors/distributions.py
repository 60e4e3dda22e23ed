"""Quantile and distribution functions of continuous factors."""

import math
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError, listed, shown, unknown

TAIL = 1e-15  # how near an open end a probability may come
_TOO_SLOW = ("levy_stable", "studentized_range", "ksone", "kstwo", "irwinhall")
_PARAMETER = re.compile(
    r"\s*([A-Za-z]\w*)\s*=\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*[,;]?"
)

Curve = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Distribution:
    low: float
    high: float
    inverse: Curve
    forward: Curve
    open_ends: tuple[bool, bool] = (False, False)
    share: float = 1.0  # of the distribution that its bounds keep

    def quantile(self, unit: Floats) -> Floats:
        inner = np.clip(unit, TAIL * self.open_ends[0], 1 - TAIL * self.open_ends[1])
        values = np.clip(self.inverse(inner), self.low, self.high)
        return np.where(inner == 0, self.low, np.where(inner == 1, self.high, values))

    def probability(self, values: Floats) -> Floats:
        return np.clip(self.forward(np.clip(values, self.low, self.high)), 0.0, 1.0)


def of(row: Mapping[str, Any]) -> Distribution:
    """The distribution of a checked row of the factor table."""
    kind, low, high = row["type"], row.get("low", -math.inf), row.get("high", math.inf)
    if kind == "uniform":
        width = high - low
        return Distribution(low, high, lambda u: low + u * width, lambda x: (x - low) / width)
    if kind == "loguniform":
        start, width = math.log(low), math.log(high) - math.log(low)
        return Distribution(
            low, high, lambda u: np.exp(start + u * width), lambda x: (np.log(x) - start) / width
        )
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = _truncated(_frozen(row), low, high, positive=kind == "lognormal")
        if not np.isfinite(result.quantile(np.array([0, 1e-9, 0.5, 1 - 1e-9, 1]))).all():
            raise DesignError("its values would be too large for a computer's numbers.", "type")
    return result


def scipy_family(name: str, others: Iterable[str] = ()) -> Any:
    from scipy import stats

    known = {k.lower(): v for k, v in vars(stats).items() if isinstance(v, stats.rv_continuous)}
    if name in _TOO_SLOW or name == "vonmises":
        why = "wraps round: use vonmises_line" if name == "vonmises" else "is too slow to invert"
        raise DesignError(f"SciPy's {name} {why}.", "type")
    if name not in known:
        error = unknown("type", name, [*others, *known], "type")
        if "Did you mean" in str(error):
            raise error
        choices = listed([*others, "the name of a continuous distribution in scipy.stats"])
        raise DesignError(f"Unknown type {shown(name)}. Choose from {choices}.", "type")
    return known[name]


def _frozen(row: Mapping[str, Any]) -> Any:
    from scipy import stats

    kind = row["type"]
    if kind == "normal":
        return stats.norm(row["mean"], row["sd"])
    if kind == "lognormal":
        if abs(row["mu"]) > 700:
            raise DesignError("mu is the mean of the logarithm, and lies within ±700.", "mu")
        return stats.lognorm(row["sigma"], scale=math.exp(row["mu"]))
    if kind == "triangular":
        width = row["high"] - row["low"]
        return stats.triang((row["mode"] - row["low"]) / width, row["low"], width)
    family, text = scipy_family(kind), row.get("params", "")
    if _PARAMETER.sub("", text).strip():
        raise DesignError(f"write params as in 'c=2 scale=5', not {shown(text)}.", "params")
    given = {name: float(value) for name, value in _PARAMETER.findall(text)}
    shapes = (family.shapes or "").replace(",", " ").split()
    for name in given.keys() - {*shapes, "loc", "scale"}:
        raise unknown(f"{kind} parameter", name, [*shapes, "loc", "scale"], "params")
    if missing := [name for name in shapes if name not in given]:
        raise DesignError(f"{kind} needs {listed(missing, 'and')} in params.", "params")
    frozen = family(**given)
    if np.isnan(frozen.support()).any():
        raise DesignError(f"{kind} does not allow the parameters {shown(text)}.", "params")
    return frozen


def _inverses(frozen: Any) -> tuple[Curve, Curve]:
    """Quantiles from below and from above. SciPy's fallback takes milliseconds for each value."""
    from scipy import stats
    from scipy.stats.sampling import NumericalInversePolynomial

    if type(frozen.dist)._ppf is not stats.rv_continuous._ppf:
        return frozen.ppf, frozen.isf
    try:
        table = NumericalInversePolynomial(frozen, center=frozen.median(), domain=frozen.support())
    except RuntimeError:
        raise DesignError("its quantiles cannot be computed at these params.", "params") from None
    return table.ppf, lambda q: table.ppf(1 - q)


def _truncated(frozen: Any, low: float, high: float, positive: bool) -> Distribution:
    first, last = map(float, frozen.support())
    low, high = max(low, first), min(high, last)
    from_below, from_above = _inverses(frozen)
    # In the upper tail, probabilities keep their digits only when counted from above.
    curve, inverse = (frozen.sf, from_above) if frozen.cdf(low) > 0.5 else (frozen.cdf, from_below)
    start, mass = float(curve(low)), float(curve(high) - curve(low))
    if low >= high or not abs(mass) > 1e-290:
        raise DesignError("low and high only cut its distribution, and leave none of it.", "low")
    return Distribution(
        low,
        high,
        lambda u: inverse(np.minimum(start + u * mass, 1 - 2**-53)),
        lambda x: (curve(x) - start) / mass,
        (low == -math.inf or (positive and low == 0), high == math.inf),
        abs(mass),
    )
