"""The Spearman correlations that a design is to have."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, combinations, count, product
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError, listed, shown, unknown
from designlab.factors import cells
from designlab.factors.factor import Factor
from designlab.factors.space import Space
from designlab.maths.correlation import is_possible, nearest_possible, spearman

Correlation = Mapping[tuple[str, str], float]  # each pair once, in the factors' order

FIELD = "correlation"
_LINE = re.compile(r"(.+?)\s*(?:[=:]\s*([-+−]?[\d.,]+(?:e-?\d+)?)|[\s,;]\s*([-+−]?[\d.]+))")
_BETWEEN = re.compile(r"\s*(?:[,;:~|]|\band\b)\s*|\s+")
_AFTER_A_PAIR = re.compile(r"(=\s*[-+−]?[\d.,]*\d)(?:\s*;|\.\s*$)")  # as a refusal lists them
_MOST_NAMED = 10
_FAR, _FEWEST_RUNS, _MOST_JUDGED = 0.1, 10, 200  # a miss, and the runs and pairs to tell it by


def _refusal(message: str) -> DesignError:
    return DesignError(message, FIELD)


def is_pair(text: str) -> bool:
    """Whether text spells a pair and its correlation, and so names no file."""
    first = text.strip().partition("\n")[0].strip()
    found = _LINE.fullmatch(first) or re.fullmatch(r"([^/\\]+)=[^a-zA-Z]*", first)
    return bool(found and _BETWEEN.search(found[1]))


def _from_line(line: str, names: Collection[str]) -> tuple[str, str, str]:
    """Names may hold commas and spaces, so the split that gives two known ones is taken."""
    found = _LINE.fullmatch(line)
    both = found[1].strip("()[] ") if found else ""
    splits = [
        [side.strip("`'\" ") for side in (text[: mark.start()], text[mark.end() :])]
        for text in ((found[1], both) if found else ())
        for mark in _BETWEEN.finditer(text)
    ]
    if not found or not splits:
        raise _refusal(f"Write a correlation as in 'cost, flow = 0.7', not {shown(line)}.")
    first, second = max(splits, key=lambda pair: sum(name in names for name in pair))
    return first, second, (found[2] or found[3]).replace(",", ".")


def lines_of(correlation: Correlation) -> list[str]:
    return [f"{a}, {b} = {cells.spelt(value)}" for (a, b), value in correlation.items()]


def plain(correlation: Correlation) -> list[list[Any]]:
    return [[*pair, value] for pair, value in correlation.items()]


def can_correlate(factor: Factor) -> bool:
    return factor.is_continuous and not factor.when


def _from_matrix(given: Any, space: Space) -> Iterator[tuple[Any, Any, Any]]:
    """It has a row for each factor, or for each that is continuous."""
    continuous = [factor.name for factor in space if can_correlate(factor)]
    shape = np.shape(np.array(given, object))
    for names in (space.names, continuous):
        if shape == (len(names), len(names)):
            entries = zip(product(names, names), np.array(given, object).flat, strict=True)
            return ((*pair, value) for pair, value in entries)
    sizes = listed(f"{k} × {k}" for k in dict.fromkeys((len(space), len(continuous))))
    raise _refusal(
        f"correlation needs pairs, as in {{('cost', 'flow'): 0.7}}, or a {sizes} matrix, not "
        f"{' × '.join(map(str, shape)) if len(shape) == 2 else shown(given)}."
    )


def _entries(given: Any, space: Space) -> tuple[Iterable[Sequence[Any]], bool]:
    """Two names and a value for each, and whether they are a matrix's cells."""
    if hasattr(given, "columns") and hasattr(given, "to_dict"):
        if not any(isinstance(title, str) for title in given.columns):
            given = given.to_numpy().tolist()
        elif any(isinstance(title, str) for title in given.index):
            given = given.to_dict()
        elif len(given) == len(given.columns) and all(t.kind in "fiu" for t in given.dtypes):
            given = given.set_axis(given.columns).to_dict()
        else:
            given = given.to_numpy().tolist()
    if isinstance(given, Mapping):
        if all(isinstance(row, Mapping) for row in given.values()):
            return [(a, b, x) for a, row in given.items() for b, x in row.items()], True
        if strays := [key for key in given if not (isinstance(key, tuple) and len(key) == 2)]:
            raise _refusal(f"correlation needs pairs of names as keys, not {shown(strays[0])}.")
        return [(*pair, value) for pair, value in given.items()], False
    rows = given.splitlines() if isinstance(given, str) else given
    rows = list(rows) if isinstance(rows, Iterable) else [rows]
    if all(isinstance(row, str) for row in rows):
        lines = (
            line.strip() for row in rows for line in _AFTER_A_PAIR.sub("\\1\n", row).split("\n")
        )
        return [_from_line(line, space.names) for line in lines if line], False
    if all(isinstance(r, Sequence) and len(r) == 3 and isinstance(r[0], str) for r in rows):
        return rows, False
    return _from_matrix(given, space), True


def as_correlation(given: Any, space: Space) -> dict[tuple[str, str], float]:
    """From pairs, lines of text, a matrix or a DataFrame. A matrix's empty cells are skipped."""
    if given is None:
        return {}
    places, pairs = {name: k for k, name in enumerate(space.names)}, dict[tuple[int, int], float]()
    entries, is_matrix = _entries(given, space)
    for a, b, cell in entries:
        for name in (a, b):
            if not isinstance(name, str) or name not in places:
                raise unknown("factor in the correlation,", name, places, FIELD)
        if is_matrix and cells.is_blank(cell):
            continue
        what = f"The correlation of {a} and {b}"
        try:
            value = cells.number(cell, what)
        except DesignError as error:
            raise _refusal(str(error)) from None
        if a == b and not math.isclose(value, 1):
            raise _refusal(f"The correlation of {a} with itself is 1, not {value:g}.")
        if abs(value) > 1 + 1e-9:
            raise _refusal(f"{what} must lie from -1 to 1, not {value:g}.")
        first, second = sorted((places[a], places[b]))
        unfit = [space[k] for k in (first, second) if not can_correlate(space[k])]
        if a == b or (unfit and is_matrix and not value):
            continue
        if unfit:
            kind = "conditional" if unfit[0].when else "stepped" if unfit[0].step else unfit[0].type
            raise _refusal(
                f"Only continuous factors can be correlated, and {unfit[0].name} is {kind}."
            )
        if abs((other := pairs.setdefault((first, second), min(max(value, -1), 1))) - value) > 1e-6:
            raise _refusal(f"{what} is given as both {other:g} and {value:g}.")
    named = {(space[a].name, space[b].name): value for (a, b), value in sorted(pairs.items())}
    if is_matrix:  # its zeros go without saying, unless it has nothing else
        named = {pair: x for pair, x in named.items() if x} or dict([*named.items()][:1])
    _check_possible(named, [name for name in places if any(name in pair for pair in named)])
    return named


def matrix_of(correlation: Correlation, names: Sequence[str]) -> Floats:
    """Pairs that are not named have none."""
    places, matrix = {name: k for k, name in enumerate(names)}, np.eye(len(names))
    for (a, b), value in correlation.items():
        if a in places and b in places:
            matrix[places[a], places[b]] = matrix[places[b], places[a]] = value
    return matrix


def _check_possible(correlation: Correlation, names: list[str]) -> None:
    if not names or is_possible(matrix := matrix_of(correlation, names)):
        return
    needed = np.ones(len(names), bool)
    for k in range(len(names)):
        needed[k] = False
        needed[k] = is_possible(matrix[needed][:, needed])
    near = nearest_possible(matrix)
    # Rounding may step outside again, so the values give way towards 0 until it does not.
    shrunk = (near * (1 - turn / 2000) + np.eye(len(near)) * turn / 2000 for turn in count())
    near = next(one for one in (np.round(one, 3) for one in shrunk) if is_possible(one))
    pairs = {(names[a], names[b]): (a, b) for a, b in combinations(range(len(names)), 2)}
    fixed = {pair: float(near[at]) for pair, at in pairs.items() if near[at] or matrix[at]}
    changed = [pair for pair in fixed if fixed[pair] != correlation.get(pair, 0)]
    changed.sort(key=lambda pair: -abs(fixed[pair] - correlation.get(pair, 0)))
    values = lines_of({pair: fixed[pair] for pair in changed[:_MOST_NAMED]})
    values += [f"and {len(changed) - _MOST_NAMED:,} smaller changes"] * (len(changed) > _MOST_NAMED)
    culprits = [name for name, is_needed in zip(names, needed, strict=True) if is_needed]
    unnamed = any(pair not in correlation for pair in combinations(culprits, 2))
    raise DesignError(
        f"No runs can have these correlations among {listed(culprits, 'and')}"
        f"{', with 0 for the pairs that are not named' * unnamed}. The nearest possible values "
        f"are {'; '.join(values)}.",
        FIELD,
        [{FIELD: fixed}],
    )


def reached(space: Space, values: Floats, pairs: Collection[tuple[str, str]]) -> Correlation:
    """The rank correlations that runs have in these pairs."""
    places = {name: k for k, name in enumerate(dict.fromkeys(chain(*pairs)))}
    found = spearman(values[:, [space.names.index(name) for name in places]])
    return {(a, b): float(found[places[a], places[b]]) for a, b in pairs}


def missed(space: Space, values: Floats, correlation: Correlation) -> list[str]:
    """The warning for runs that are far from a correlation which was declared after them."""
    if not correlation or len(values) < _FEWEST_RUNS:
        return []
    found = reached(space, values, list(correlation)[:_MOST_JUDGED])
    a, b = max(found, key=lambda pair: abs(found[pair] - correlation[pair]))
    own, target = found[a, b], correlation[a, b]
    words = f"In these runs, {a} and {b} have a rank correlation of {own:.2f}, not {target:g}."
    return [words] * (abs(own - target) > _FAR)
