"""One cell of the factor table: text, a number, or a list of them."""

import math
import numbers
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from designlab import limits
from designlab.errors import DesignError, shown


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell)) or cell in ((), [])


def spelt(cell: Any) -> str:
    """A cell as it would be typed."""
    if isinstance(cell, list | tuple):
        return "|".join(map(spelt, cell))
    return repr(float(cell)).removesuffix(".0") if isinstance(cell, float) else str(cell)


def text(cell: Any, column: str, longest: int = limits.MAX_NAME_LENGTH) -> str:
    if not isinstance(cell, str | numbers.Real):
        raise DesignError(f"{column} must be text, not {shown(cell)}.", column)
    words = str(cell).strip()
    if len(words) > longest:
        raise DesignError(f"{column} takes at most {longest} characters: {shown(words)}.", column)
    if any(
        unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" for c in words
    ):
        raise DesignError(f"{column} {shown(words)} has a line break or control character.", column)
    return words


def number(cell: Any, column: str) -> float:
    try:
        if isinstance(cell, bool) or (isinstance(cell, str) and "_" in cell):
            raise ValueError
        value = float(cell.replace("−", "-") if isinstance(cell, str) else cell)
    except (TypeError, ValueError, OverflowError):
        raise DesignError(f"{column} must be a number, not {shown(cell)}.", column) from None
    if not abs(value) <= 1e300:
        advice = "; leave it empty for no bound" * (column in ("low", "high"))
        raise DesignError(f"{column} must be finite{advice}.", column)
    return value


def number_or_text(cell: Any, column: str) -> float | str:
    if isinstance(cell, str | bool):
        with suppress(DesignError):
            return number(cell, column)
        return text(cell, column)
    return number(cell, column)


def items(cell: Any) -> list[Any]:
    """The entries of a list of numbers. Beside other marks, a comma may be a decimal one."""
    if not isinstance(cell, str):
        return list(cell) if isinstance(cell, Iterable) else [cell]
    words = cell.strip("[]{}() \t\r\n,;")
    found = re.split(r"\s*[|;]\s*|,\s+|\s+", words)
    return found if len(found) > 1 else words.split(",")


def number_list(cell: Any, column: str) -> tuple[float, ...]:
    entries = enumerate(items(cell), 1)
    try:
        return tuple(number(item, f"entry {place:,} of {column}") for place, item in entries)
    except DesignError as error:
        raise DesignError(str(error), column) from None


def check_levels(levels: tuple[Any, ...], noun: str, example: str) -> None:
    if not 2 <= len(levels) <= limits.MAX_LEVELS:
        message = f"levels needs from 2 to {limits.MAX_LEVELS:,} {noun}, as in {example}."
        raise DesignError(message, "levels")
    level, count = Counter(levels).most_common(1)[0]
    if count > 1:
        raise DesignError(f"the level {shown(spelt(level))} is listed twice.", "levels")


def labels(cell: Any) -> tuple[str, ...]:
    is_list = isinstance(cell, Iterable) and not isinstance(cell, str)
    found = tuple(text(item, "levels") for item in (cell if is_list else str(cell).split("|")))
    if len(found) > 1 and ("" in found or any("|" in label for label in found)):
        raise DesignError("a level's label cannot be empty or hold a |.", "levels")
    check_levels(found, "labels", "clay|sand|rock")
    return found


def measurements(cell: Any) -> tuple[float, ...]:
    """In order. Of too many, those at evenly spaced ranks, with the least and the greatest."""
    data = np.sort(number_list(cell, "data"))
    if not len(data) or data[0] == data[-1]:
        raise DesignError("data needs at least two different measurements.", "data")
    places = np.linspace(0, len(data) - 1, min(len(data), limits.MAX_MEASUREMENTS))
    return tuple(data[places.round().astype(int)].tolist())
