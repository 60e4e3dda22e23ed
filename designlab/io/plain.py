"""Strict JSON, and the checks that let a recipe from a file be trusted like one of our own."""

import json
import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab import limits
from designlab.errors import DesignError, shown

_SURROGATE = re.compile("[\ud800-\udfff]")
_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def of(value: Any) -> Any:
    """A value as JSON can hold it. Infinity becomes 'inf', and NaN becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): of(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [of(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if isinstance(value, str | int | float) else None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise DesignError(f"The JSON has the key {shown(key)} twice.")
    return found


def _constant(word: str) -> None:
    raise DesignError(f"The JSON is damaged: {word} is not a JSON value.")


def parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object, parse_constant=_constant)
    except DesignError:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno:,}, column {error.colno:,}"
        raise DesignError(f"The JSON is damaged or cut short at {where}: {error.msg}.") from None
    except (RecursionError, ValueError):
        raise DesignError("The JSON is nested too deeply, or has a number too long.") from None


def check(is_sound: bool, what: str, kind: str) -> None:
    if not is_sound:
        raise DesignError(f"{what} must be {kind}.")


def is_whole(value: Any, low: int = 0, high: int = limits.MAX_RUN_NUMBER) -> bool:
    return type(value) is int and low <= value <= high


def is_text(value: Any) -> bool:
    return isinstance(value, str) and not _SURROGATE.search(value)


def is_texts(value: Any) -> bool:
    return isinstance(value, list) and all(map(is_text, value))


def is_plain(value: Any, depth: int = limits.MAX_RECIPE_DEPTH) -> bool:
    """Whether a value is shallow, and holds only what can be shown and written again."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return depth > 0 and all(is_plain(item, depth - 1) for item in value)
    if isinstance(value, int | float):
        return abs(value) <= 1.7e308
    return value is None or is_text(value)


def _check_step(step: Any, what: str) -> None:
    """The recipe itself, or one of its changes."""
    check(isinstance(step, dict), what, "an object")
    for key in ("method", "version"):
        check(is_text(step.get(key, "")), f"{what}.{key}", "text")
    for key in ("n", "p", "add", "iterations", "seed"):
        check(is_whole(step.get(key, 0), 0, limits.MAX_SEED), f"{what}.{key}", "a whole number")
    check(is_texts(step.get("constraints", [])), f"{what}.constraints", "a list of texts")
    drop, rows, options = step.get("drop", []), step.get("factors", []), step.get("options", {})
    check(isinstance(drop, list) and all(map(is_whole, drop)), f"{what}.drop", "a list of runs")
    is_rows = isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
    check(is_rows, f"{what}.factors", "a list of objects")
    check(isinstance(options, dict), f"{what}.options", "an object")
    goal = options.get("criterion", "")
    if isinstance(goal, dict) and "self" not in goal:
        goal = goal.get("key")
    check(is_text(goal), f"{what}.options.criterion", "a criterion's key and settings")


def checked_recipe(recipe: Any) -> dict[str, Any]:
    """A method or option that this version lacks is no fault: the design does not depend on it."""
    check(is_plain(recipe), "recipe", "plain data, with finite numbers and little nesting")
    _check_step(recipe, "recipe")
    check(isinstance(recipe.get("changes", []), list), "recipe.changes", "a list")
    for k, change in enumerate(recipe.get("changes", [])):
        _check_step(change, f"recipe.changes[{k}]")
        check("add" in change or "drop" in change, f"recipe.changes[{k}]", "an add or a drop")
    return dict(recipe)
