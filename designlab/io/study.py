"""The study file: everything in a Design, as JSON."""

import io
import json
import math
from itertools import chain
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Floats
from designlab.checkpoints import checkpoint
from designlab.design import HISTORY_FIELDS, Design, history_table
from designlab.errors import DesignError, shown
from designlab.factors.constraints import parse_all
from designlab.factors.space import Space, as_space
from designlab.io import plain
from designlab.io.plain import check, is_whole

FORMAT, VERSION = "designlab study", 1
_NOT_FINITE = {None: math.nan, "inf": math.inf, "-inf": -math.inf}
_LISTED = ("factors", "points", "values")  # written with an item on each line


def entries(design: Design) -> dict[str, Any]:
    structure = plain.of(design.structure)
    return {
        "format": FORMAT,
        "version": VERSION,
        "description": design.description,
        "factors": [factor.row() for factor in design.factors],
        "constraints": list(design.constraints),
        "runs": design.runs.tolist(),
        "batches": design.batches.tolist(),
        **({"slices": design.slices.tolist()} if design.table.is_sliced else {}),
        "values": map(np.ndarray.tolist, design.table.values),
        "points": map(np.ndarray.tolist, design.points),
        "recipe": plain.of(design.recipe),
        "warnings": list(design.warnings),
        "structure": {key: value for key, value in structure.items() if value is not None},
        "history": {name: plain.of(design.history[name]) for name in HISTORY_FIELDS},
    }


def write(design: Design, unit: bool = False) -> bytes:
    """The file has both unit and physical values, whatever `unit` says."""
    dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    file = io.BytesIO()

    def put(text: str) -> None:
        checkpoint()
        file.write(text.encode(errors="replace"))

    for place, (key, value) in enumerate(entries(design).items()):
        put(f'{"," if place else "{"}\n  "{key}": ')
        if key in _LISTED:
            for row, item in enumerate(value):
                put(f"{',' if row else '['}\n    {dump(item)}")
            put("\n  ]")
        else:
            put(dump(value))
    put("\n}\n")
    return file.getvalue()


def is_study(data: Any) -> bool:
    return isinstance(data, dict) and data.get("format") == FORMAT


def check_version(data: Any) -> None:
    if not is_study(data):
        raise DesignError(f'The JSON is not a study file: it lacks "format": "{FORMAT}".')
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise DesignError(f"The study file is damaged: {shown(version)} is no format version.")
    if version > VERSION:
        raise DesignError(
            f"The study file has format version {shown(version)}, and this designlab reads up to "
            f"{VERSION}. Upgrade designlab to open it."
        )


def _matrix(rows: Any, name: str, n: int, p: int) -> Floats:
    if isinstance(rows, np.ndarray) and rows.shape == (n, p):
        return rows
    check(isinstance(rows, list) and len(rows) == n, name, f"a list of {n:,} runs")
    for k, row in enumerate(rows):
        check(isinstance(row, list) and len(row) == p, f"{name}[{k}]", f"a list of {p:,} numbers")
    check(set(map(type, chain.from_iterable(rows))) <= {int, float}, name, "all numbers")
    try:
        return np.array(rows, float)
    except OverflowError:
        raise DesignError(f"{name} must be finite.") from None


def _check_values(space: Space, points: Floats, values: Floats) -> None:
    for factor, unit, x in zip(space, points.T, values.T, strict=True):
        what = f"The values of {shown(factor.name)}"
        check(not factor.outside(x).any(), what, "among those that it can take")
        if not any(factor.open_ends):  # those may have been taken half a cell further in
            agree = np.isclose(factor.to_unit(x), unit, 0, 1e-6)
            agree |= np.isclose(factor.to_values(unit), x, 1e-9, 0)
            check(agree.all(), what, "those of its points")


def _history(given: Any) -> np.recarray:
    check(isinstance(given, dict), "history", "an object")
    columns = [given.get(name, []) for name in HISTORY_FIELDS]
    alike = all(isinstance(c, list) and len(c) == len(columns[0]) for c in columns)
    check(alike and len(columns[0]) <= limits.MAX_HISTORY_READ, "history", "lists of one length")
    check(all(is_whole(i, 0, 2**62) for i in columns[0]), "history.iteration", "whole numbers")
    cells = [
        [_NOT_FINITE.get(x, x) if x is None or isinstance(x, str) else x for x in column]
        for column in columns
    ]
    return history_table(_matrix(cells, "history", len(cells), len(cells[0])).T)


def _structure(given: Any, n: int, p: int) -> dict[str, Any]:
    check(isinstance(given, dict) and plain.is_plain(given), "structure", "an object")
    check(is_whole(given.get("base", 2), 2, 2**32), "structure.base", "a whole number from 2")
    if "cells" not in given:
        return dict(given)
    cells = given["cells"]
    sound = isinstance(cells, list) and len(cells) == p and all(is_whole(c, 1, n) for c in cells)
    check(sound, "structure.cells", "a number of cells for each factor")
    return {**given, "cells": tuple(cells)}


def _design(data: dict[str, Any], n: int, p: int) -> Design:
    space = as_space(data["factors"])
    points, values = (_matrix(data.get(name), name, n, p) for name in ("points", "values"))
    for name in ("runs", "batches", *["slices"] * ("slices" in data)):
        numbers = data.get(name)
        sound = isinstance(numbers, list) and len(numbers) == n and all(map(is_whole, numbers))
        check(sound, name, "a list with a whole number for each run")
    for name in ("constraints", "warnings"):
        check(plain.is_texts(data.get(name)), name, "a list of texts")
    check(plain.is_text(data.get("description")), "description", "text")
    design = Design(
        points,
        plain.checked_recipe(data.get("recipe")),
        _history(data.get("history")),
        tuple(data["warnings"]),
        data["description"],
        _structure(data.get("structure"), n, p),
        factors=space,
        constraints=tuple(constraint.text for constraint in parse_all(data["constraints"], space)),
        runs=data["runs"],
        batches=data["batches"],
        slices=data.get("slices"),
        values=values,
    )
    _check_values(space, design.points, values)
    return design


def from_plain(data: Any, within: limits.Limits = limits.LIBRARY) -> Design:
    """The points and values may be arrays already."""
    check_version(data)
    for name in ("points", "factors"):
        if not isinstance(data.get(name), list | np.ndarray) or not len(data[name]):
            raise DesignError(f"The study file is damaged: it has no list of {name}.")
    within.check_size(n := len(data["points"]), p := len(data["factors"]))
    try:
        check(plain.is_plain(data["factors"], 3), "factors", "rows of the factor table")
        return _design(data, n, p)
    except DesignError as error:
        raise DesignError(f"The study file is damaged. {error}") from None
