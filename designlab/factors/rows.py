"""Check the cells of one row of the factor table."""

import math
import numbers
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from designlab import limits
from designlab.errors import DesignError, listed, shown, unknown
from designlab.options import Integer

NUMBER_COLUMNS = ("low", "high", "mean", "sd", "mu", "sigma", "mode")
COLUMNS = ("name", "type", *NUMBER_COLUMNS, "levels", "params", "unit", "decimals")
# The columns that each type needs, and those that it may have. Other types are SciPy's.
TYPES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "uniform": (("low", "high"), ("decimals",)),
    "loguniform": (("low", "high"), ("decimals",)),
    "normal": (("mean", "sd"), ("low", "high", "decimals")),
    "lognormal": (("mu", "sigma"), ("low", "high", "decimals")),
    "triangular": (("low", "high", "mode"), ("decimals",)),
    "integer": (("low", "high"), ("decimals",)),
    "categorical": (("levels",), ()),
}
_SCIPY_COLUMNS: tuple[tuple[str, ...], ...] = ((), ("params", "low", "high", "decimals"))
_OTHER_WORDS = {
    "uniform": "unif float float32 float64 real double continuous numeric number range",
    "loguniform": "logunif log",
    "normal": "gaussian gauss",
    "triangular": "triangle",
    "integer": "int int32 int64",
    "categorical": "category categoric choice nominal enum str string text",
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
_DECIMALS = Integer("decimals", None, "", low=-15, high=15)
_LARGEST_WHOLE = 10**12  # so that each level has a share of the unit interval to itself


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell)) or cell in ((), [])


def columns_of(kind: str) -> tuple[str, ...]:
    """The columns that a factor of this type can fill."""
    needed, optional = TYPES.get(kind, _SCIPY_COLUMNS)
    return ("name", "type", "unit", *needed, *optional)


def _text(cell: Any, column: str) -> str:
    if not isinstance(cell, str | numbers.Real):
        raise DesignError(f"{column} must be text, not {shown(cell)}.", column)
    text = str(cell).strip()
    if len(text) > limits.MAX_NAME_LENGTH:
        message = f"{column} takes at most {limits.MAX_NAME_LENGTH} characters: {shown(text)}."
        raise DesignError(message, column)
    if any(
        unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" for c in text
    ):
        raise DesignError(f"{column} {shown(text)} has a line break or control character.", column)
    return text


def checked_name(cell: Any) -> str:
    if is_blank(cell):
        raise DesignError("Every factor needs a name.", "name")
    name = _text(cell, "name")
    if name.lower() == "run":
        raise DesignError(
            f"{name} is the column of run numbers; give the factor another name.", "name"
        )
    return name


def _number(cell: Any, column: str) -> float:
    try:
        if isinstance(cell, bool) or (isinstance(cell, str) and "_" in cell):
            raise ValueError
        value = float(cell.replace("−", "-") if isinstance(cell, str) else cell)
    except (TypeError, ValueError, OverflowError):
        raise DesignError(f"{column} must be a number, not {shown(cell)}.", column) from None
    if not abs(value) <= 1e300:
        raise DesignError(f"{column} must be finite; leave it empty for no bound.", column)
    return value


def _levels(cell: Any) -> tuple[str, ...]:
    items = (
        cell if isinstance(cell, Iterable) and not isinstance(cell, str) else str(cell).split("|")
    )
    labels = tuple(_text(item, "levels") for item in items)
    if not 2 <= len(labels) <= limits.MAX_LEVELS:
        message = f"levels needs from 2 to {limits.MAX_LEVELS:,} labels, as in clay|sand|rock."
        raise DesignError(message, "levels")
    if "" in labels or any("|" in label for label in labels):
        raise DesignError("a level's label cannot be empty or hold a |.", "levels")
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise DesignError(f"the level {shown(label)} is listed twice.", "levels")
    return labels


def kind_of(given: Mapping[str, Any]) -> str:
    if "type" not in given:
        if {"mean", "sd"} & given.keys() and not {"low", "high"} <= given.keys():
            return "normal"
        return "categorical" if "levels" in given else "uniform"
    kind = _text(given["type"], "type").lower()
    if kind in _SHORT and _SHORT[kind][1] in given:
        return _SHORT[kind][0]
    joined = kind.replace("-", "").replace("_", "").replace(" ", "")
    joined = joined.removesuffix("distribution")
    return joined if joined in TYPES else _SPELLINGS.get(joined, kind)


def _check_columns(kind: str, given: Mapping[str, Any]) -> None:
    for column in given:
        if column not in columns_of(kind):
            users = [other for other in TYPES if column in columns_of(other)]
            advice = f"; it is for the type {users[0]}" if len(users) == 1 else ""
            raise DesignError(f"a {kind} factor takes no {column}{advice}.", column)
    if missing := [c for c in TYPES.get(kind, _SCIPY_COLUMNS)[0] if c not in given]:
        raise DesignError(f"a {kind} factor needs {listed(missing, 'and')}.", missing[0])


def _check_numbers(kind: str, cells: Mapping[str, Any]) -> None:
    low, high = cells.get("low", -math.inf), cells.get("high", math.inf)
    if low >= high:
        raise DesignError(f"low ({low:g}) must be below high ({high:g}).", "low")
    for column in ("sd", "sigma", *(["low"] if kind == "loguniform" else [])):
        if cells.get(column, 1.0) <= 0:
            raise DesignError(f"{column} must be above 0, not {cells[column]:g}.", column)
    if not low <= cells.get("mode", low) <= high:
        raise DesignError(f"mode ({cells['mode']:g}) must lie from low to high.", "mode")
    for column in ("low", "high") if kind == "integer" else ():
        if cells[column] != int(cells[column]) or abs(cells[column]) > _LARGEST_WHOLE:
            message = f"{column} must be a whole number within ±10¹², not {cells[column]:g}."
            raise DesignError(message, column)
    if kind == "integer" and cells.get("decimals", 0) != 0:
        raise DesignError("an integer factor takes no decimals.", "decimals")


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
    cells: dict[str, Any] = {c: _number(given[c], c) for c in NUMBER_COLUMNS if c in given}
    if isinstance(params := given.get("params"), Mapping):
        given["params"] = " ".join(f"{name}={value}" for name, value in params.items())
    cells |= {
        column: _text(given[column], column) for column in ("params", "unit") if column in given
    }
    if "levels" in given:
        cells["levels"] = _levels(given["levels"])
    if "decimals" in given:
        cells["decimals"] = _DECIMALS.parse(str(given["decimals"]))
    _check_numbers(kind, cells)
    return {"type": kind, **cells}
