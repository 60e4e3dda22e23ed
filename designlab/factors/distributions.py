"""Quantile and distribution functions of the factors that have no levels."""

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
_MOST_COUNTS = 2**20  # values of a discrete distribution
_NEGLIGIBLE, _LOST_TAIL = 1e-12, 1e-5  # probabilities: enough to stop at, and to go without
_ALL_CUT = "low and high only cut its distribution, and leave none of it."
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
    is_discrete: bool = False  # its values are whole numbers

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
    if kind == "empirical":
        return _empirical(np.array(row["data"]))
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if hasattr((frozen := _frozen(row)).dist, "pmf"):
            return _counts(frozen, low, high)
        result = _truncated(frozen, low, high, positive=kind == "lognormal")
        if not np.isfinite(result.quantile(np.array([0, 1e-9, 0.5, 1 - 1e-9, 1]))).all():
            raise DesignError("its values would be too large for a computer's numbers.", "type")
    return result


def _empirical(data: Floats) -> Distribution:
    """Straight lines between the sorted measurements, as in `numpy.quantile`."""
    shares = np.linspace(0, 1, len(data))

    def forward(x: Floats) -> Floats:  # the mean from both sides is the middle of any tie
        return (np.interp(x, data, shares) + np.interp(-x, -data[::-1], shares[::-1])) / 2

    return Distribution(data[0], data[-1], lambda u: np.interp(u, shares, data), forward)


def _counts(frozen: Any, low: float, high: float) -> Distribution:
    """A discrete distribution, from a table: SciPy's own quantiles can take all the memory."""
    first, last = map(float, frozen.support())
    mean = float(frozen.mean())
    centre, reach = round(mean) if math.isfinite(mean) else first, 32
    while True:
        values = np.arange(max(centre - reach, first), min(centre + reach, last) + 1.0)
        chances = frozen.pmf(values)
        if chances.sum() > 1 - _NEGLIGIBLE or reach >= _MOST_COUNTS:
            break
        reach *= 8
    if not chances.sum() > 1 - _LOST_TAIL:
        message = "it spreads over too many whole numbers. Use integer, or a continuous type."
        raise DesignError(message, "params")
    kept = (values >= low) & (values <= high) & (chances > 0)
    if not kept.any():
        raise DesignError(_ALL_CUT, "low")
    values, share = values[kept], float(chances[kept].sum())
    chances = chances[kept] / share
    ends = np.cumsum(chances)
    low, high = float(np.ceil(max(low, first))), float(np.floor(min(high, last)))
    return Distribution(
        low,
        high,
        lambda u: values[np.searchsorted(ends[:-1], u)],
        lambda x: np.interp(x, values, ends - chances / 2),
        (low == -math.inf, high == math.inf),
        share,
        True,
    )


def scipy_family(name: str, others: Iterable[str] = ()) -> Any:
    from scipy import stats

    families = stats.rv_continuous, stats.rv_discrete
    known = {k.lower(): v for k, v in vars(stats).items() if isinstance(v, families)}
    if name in _TOO_SLOW or name == "vonmises":
        why = "wraps round: use vonmises_line" if name == "vonmises" else "is too slow to invert"
        raise DesignError(f"SciPy's {name} {why}.", "type")
    if name not in known:
        error = unknown("type", name, [*others, *known], "type")
        if "Did you mean" in str(error):
            raise error
        choices = listed([*others, "the name of a distribution in scipy.stats"])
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
    if kind == "pert":
        width = row["high"] - row["low"]
        peak = (row["mode"] - row["low"]) / width
        return stats.beta(1 + 4 * peak, 5 - 4 * peak, row["low"], width)
    family, text = scipy_family(kind), row.get("params", "")
    if _PARAMETER.sub("", text).strip():
        raise DesignError(f"write params as in 'c=2 scale=5', not {shown(text)}.", "params")
    given = {name: float(value) for name, value in _PARAMETER.findall(text)}
    shapes = (family.shapes or "").replace(",", " ").split()
    is_discrete = isinstance(family, stats.rv_discrete)
    names = [*shapes, "loc", *["scale"] * (not is_discrete)]
    for name in given.keys() - set(names):
        raise unknown(f"{kind} parameter", name, names, "params")
    if missing := [name for name in shapes if name not in given]:
        raise DesignError(f"{kind} needs {listed(missing, 'and')} in params.", "params")
    frozen = family(**given)
    if is_discrete and given.get("loc", 0) % 1:
        raise DesignError(f"{kind} gives whole numbers here, so loc must be one.", "params")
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
        raise DesignError(_ALL_CUT, "low")
    return Distribution(
        low,
        high,
        lambda u: inverse(np.minimum(start + u * mass, 1 - 2**-53)),
        lambda x: (curve(x) - start) / mass,
        (low == -math.inf or (positive and low == 0), high == math.inf),
        abs(mass),
    )
