"""Check the cells of one row of the factor table."""

import math
from collections.abc import Mapping
from typing import Any

from designlab import limits
from designlab.errors import DesignError, listed, unknown
from designlab.factors import cells
from designlab.factors.cells import is_blank
from designlab.options import Integer

NUMBER_COLUMNS = ("low", "high", "mean", "sd", "mu", "sigma", "mode", "step")
CONDITION = ("when", "otherwise")  # which any factor but a constant may have
COLUMNS = (
    *("name", "type", *NUMBER_COLUMNS, "value", "levels", "weights", "data", "params"),
    *("unit", "decimals", *CONDITION),
)
# The columns that each type needs, and those that it may have. Other types are SciPy's.
TYPES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "uniform": (("low", "high"), ("step", "decimals")),
    "loguniform": (("low", "high"), ("decimals",)),
    "normal": (("mean", "sd"), ("low", "high", "decimals")),
    "lognormal": (("mu", "sigma"), ("low", "high", "decimals")),
    "triangular": (("low", "high", "mode"), ("decimals",)),
    "pert": (("low", "high", "mode"), ("decimals",)),
    "empirical": (("data",), ("decimals",)),
    "integer": (("low", "high"), ("step", "decimals")),
    "discrete": (("levels",), ("weights",)),
    "categorical": (("levels",), ("weights",)),
    "constant": (("value",), ()),
}
_SCIPY_COLUMNS: tuple[tuple[str, ...], ...] = ((), ("params", "low", "high", "decimals"))
_OTHER_WORDS = {
    "uniform": "unif float float32 float64 real double continuous numeric number range",
    "loguniform": "logunif log",
    "normal": "gaussian gauss",
    "triangular": "triangle",
    "integer": "int int32 int64",
    "categorical": "category categoric choice nominal enum str string text",
    "pert": "betapert",
    "constant": "const fixed",
    "weibull_min": "weibull",
    "expon": "exponential",
}
_SPELLINGS = {word: kind for kind, words in _OTHER_WORDS.items() for word in words.split()}
# SciPy's names for our types, which mean ours beside one of these columns.
_SHORT = {
    "norm": ("normal", "mean"),
    "truncnorm": ("normal", "mean"),
    "lognorm": ("lognormal", "mu"),
    "triang": ("triangular", "mode"),
}
# With no type, the first of these columns that is filled gives it.
_IMPLIED = {"levels": "categorical", "low": "uniform", "data": "empirical", "value": "constant"}
_DECIMALS = Integer("decimals", None, "", low=-15, high=15)
LARGEST_WHOLE = 10**12  # so that each level has a share of the unit interval to itself


def columns_of(kind: str) -> tuple[str, ...]:
    """The columns that a factor of this type can fill."""
    needed, optional = TYPES.get(kind, _SCIPY_COLUMNS)
    return ("name", "type", "unit", *needed, *optional, *(CONDITION if kind != "constant" else ()))


def checked_name(cell: Any) -> str:
    if is_blank(cell):
        raise DesignError("Every factor needs a name.", "name")
    name = cells.text(cell, "name")
    if name.lower() == "run":
        raise DesignError(
            f"{name} is the column of run numbers; give the factor another name.", "name"
        )
    return name


def kind_of(given: Mapping[str, Any]) -> str:
    if "type" not in given:
        if {"mean", "sd"} & given.keys() and not {"low", "high"} <= given.keys():
            return "normal"
        implied = (kind for column, kind in _IMPLIED.items() if column in given)
        return next(implied, "uniform")
    kind = cells.text(given["type"], "type").lower()
    if kind in _SHORT and _SHORT[kind][1] in given:
        return _SHORT[kind][0]
    joined = kind.replace("-", "").replace("_", "").replace(" ", "")
    joined = joined.removesuffix("distribution")
    return joined if joined in TYPES else _SPELLINGS.get(joined, kind)


def _named(kind: str) -> str:
    return f"{'an' if kind[0] in 'aeio' else 'a'} {kind} factor"


def _check_columns(kind: str, given: Mapping[str, Any]) -> None:
    for column in given:
        if column not in columns_of(kind):
            users = [other for other in TYPES if column in columns_of(other)]
            advice = f"; it is for the type {users[0]}" if len(users) == 1 else ""
            raise DesignError(f"{_named(kind)} takes no {column}{advice}.", column)
    if missing := [c for c in TYPES.get(kind, _SCIPY_COLUMNS)[0] if c not in given]:
        raise DesignError(f"{_named(kind)} needs {listed(missing, 'and')}.", missing[0])


def _check_numbers(kind: str, row: Mapping[str, Any]) -> None:
    low, high = row.get("low", -math.inf), row.get("high", math.inf)
    if low >= high:
        raise DesignError(f"low ({low:g}) must be below high ({high:g}).", "low")
    for column in ("sd", "sigma", "step", *(["low"] if kind == "loguniform" else [])):
        if row.get(column, 1.0) <= 0:
            raise DesignError(f"{column} must be above 0, not {row[column]:g}.", column)
    if not low <= row.get("mode", low) <= high:
        raise DesignError(f"mode ({row['mode']:g}) must lie from low to high.", "mode")
    for column in ("low", "high") if kind == "integer" else ():
        if row[column] != int(row[column]) or abs(row[column]) > LARGEST_WHOLE:
            message = f"{column} must be a whole number within ±10¹², not {row[column]:g}."
            raise DesignError(message, column)
    if kind == "integer" and row.get("decimals", 0) != 0:
        raise DesignError("an integer factor takes no decimals.", "decimals")


def _check_step(kind: str, row: Mapping[str, Any]) -> None:
    low, high, step = row["low"], row["high"], row["step"]
    if kind == "integer" and step != int(step):
        raise DesignError(f"an integer factor's step must be whole, not {step:g}.", "step")
    if step < max(abs(low), abs(high)) / LARGEST_WHOLE:
        raise DesignError(f"step ({step:g}) is too fine for numbers of this size.", "step")
    steps = (high - low) / step
    if steps < 0.5 or not math.isclose(steps, round(steps), rel_tol=1e-9):
        ends = sorted({max(math.floor(steps), 1), math.ceil(steps)})
        raise DesignError(
            f"steps of {step:g} from {low:g} do not end on high ({high:g}). Make high "
            f"{listed(f'{low + step * count:.12g}' for count in ends)}, or change the step.",
            "step",
        )
    if "decimals" in row and any(round(x, row["decimals"]) != x for x in (low, step)):
        raise DesignError("decimals would round its values off the steps.", "decimals")


def _levels(kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """With any weights. Numbers are put in order."""
    levels: tuple[Any, ...]
    if kind == "discrete":
        levels = cells.number_list(given["levels"], "levels")
        cells.check_levels(levels, "numbers", "20|40|80")
    else:
        levels = cells.labels(given["levels"])
    weights = cells.number_list(given["weights"], "weights") if "weights" in given else ()
    if weights and len(weights) != len(levels):
        message = f"weights needs a number for each of the {len(levels):,} levels"
        raise DesignError(f"{message}, not {len(weights):,}.", "weights")
    if weights and not min(weights) > max(weights) / LARGEST_WHOLE:
        raise DesignError("every weight must be above 0. Remove a level to rule it out.", "weights")
    if kind == "discrete":
        weights = tuple(weight for _, weight in sorted(zip(levels, weights, strict=False)))
        levels = tuple(sorted(levels))
    return {"levels": levels, "weights": weights}


def _condition(kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    if "when" not in given:
        raise DesignError("otherwise needs when: the runs to which the factor applies.", "when")
    if "otherwise" not in given:
        example = "none" if kind == "categorical" else "0"
        message = f"when needs otherwise: its value in the other runs, such as {example}."
        raise DesignError(message, "otherwise")
    read = cells.text if kind == "categorical" else cells.number
    when = cells.text(given["when"], "when", limits.MAX_CONSTRAINT_LENGTH)
    return {"when": when, "otherwise": read(given["otherwise"], "otherwise")}


def _is_one_value(kind: str, row: Mapping[str, Any]) -> bool:
    """Whether it is a range that ends where it starts, and says nothing else of its values."""
    return kind in ("uniform", "loguniform", "integer") and (
        row["low"] == row["high"] and "when" not in row
    )


def checked_cells(row: Mapping[str, Any]) -> dict[str, Any]:
    """Every cell but the name, as a `Factor` holds it."""
    for column in row:
        if column not in COLUMNS:
            raise unknown("column", column, COLUMNS)
    listed_row = {c: v.tolist() if hasattr(v, "tolist") else v for c, v in row.items()}
    given = {c: cell for c, cell in listed_row.items() if c != "name" and not is_blank(cell)}
    kind = kind_of(given)
    if kind not in TYPES:
        from designlab.factors.distributions import scipy_family

        scipy_family(kind, TYPES)
    _check_columns(kind, given)
    own: dict[str, Any] = {c: cells.number(given[c], c) for c in NUMBER_COLUMNS if c in given}
    if isinstance(params := given.get("params"), Mapping):
        given["params"] = " ".join(f"{name}={value}" for name, value in params.items())
    own |= {c: cells.text(given[c], c) for c in ("params", "unit") if c in given}
    if "levels" in given:
        own |= _levels(kind, given)
    if "data" in given:
        own["data"] = cells.measurements(given["data"])
    if "value" in given:
        own["value"] = cells.number_or_text(given["value"], "value")
    if "decimals" in given:
        own["decimals"] = _DECIMALS.parse(str(given["decimals"]))
    if given.keys() & CONDITION:
        own |= _condition(kind, given)
    if _is_one_value(kind, own):
        return {"type": "constant", "value": own["low"], "unit": own.get("unit", "")}
    _check_numbers(kind, own)
    if "step" in own:
        _check_step(kind, own)
    return {"type": kind, **own}
