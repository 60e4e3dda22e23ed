"""Which columns of a table are the factors, which numbers the runs, and which are left out."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from difflib import get_close_matches

import numpy as np

from designlab import limits
from designlab.arrays import Bools, Ints
from designlab.errors import DesignError, shown, unknown
from designlab.factors.space import Space
from designlab.results import TRAINING, VALIDATION
from designlab.tables.names import (
    ROLE_NAMES,
    RUN_NAMES,
    SLICE_NAMES,
    UNIT_PREFIX,
    Loss,
    as_word,
    folded,
    left_out,
    name_key,
    some,
    split_unit,
)
from designlab.tables.table import Column, Table

_BOOKKEEPING = re.compile(
    r"interface|(std|standard|run)order|std|centerpt|pttype|blocks?|batch|pattern|#|unnamed:\d+"
    r"|id|index|no|nr|obs|(row|case|sample|trial|exp|experiment)(id|no|nr|number|names?|#)?"
)
_DAKOTA_RESPONSE = re.compile(r"(response_fn|obj_fn|nln_(in)?eq_con|least_sq_term)(_\d+)?")
_GENERIC = re.compile(r"((x|v|var|c|col|column|f|factor|dim)\d+)?")
_KEYS: tuple[Callable[[str], str], ...] = (str, as_word, name_key)


def is_generic(columns: Sequence[Column]) -> bool:
    """Whether the columns have no names, or only such as x1 and V1."""
    return all(_GENERIC.fullmatch(name_key(column.header)) for column in columns)


def counts_the_rows(column: Column) -> bool:
    """Whether a column counts from 0 or 1. One without a name may skip runs that were dropped."""
    cells = column.cells()
    if len(cells) < 2 or cells[0] not in ("0", "1"):
        return False
    if not all(cell.isdecimal() and len(cell) < 16 for cell in cells):
        return False
    steps = np.diff(list(map(int, cells)))
    may_skip = not column.header and len(cells) > 3 and 2 * (steps == 1).sum() > len(steps)
    return bool((steps >= 1 if may_skip else steps == 1).all())


def is_bookkeeping(column: Column, table: Table) -> bool:
    if _BOOKKEEPING.fullmatch(name_key(column.header)):
        cells = (cell.removesuffix(".0") for cell in column.cells())
        return column.kind != "numbers" or all(cell.isdecimal() or len(cell) < 3 for cell in cells)
    if column.header or not any(other.header for other in table.columns):
        return False
    return column is table.columns[0] or counts_the_rows(column)


def run_column(table: Table, taken: Sequence[Column] = ()) -> Column | None:
    free = [column for column in table.columns if column not in taken]
    return next((c for name in RUN_NAMES for c in free if name_key(c.header) == name), None)


def slice_column(table: Table, taken: Sequence[Column] = ()) -> Column | None:
    """A column that is named for the slices, and holds small whole numbers from 1."""
    free = {name_key(column.header): column for column in table.columns if column not in taken}
    column = next((free[key] for key in map(name_key, SLICE_NAMES[::-1]) if key in free), None)
    numbers = {str(number) for number in range(1, limits.MAX_SLICES + 1)}
    return column if column and {c.removesuffix(".0") for c in column.cells()} <= numbers else None


def slice_numbers(table: Table, taken: Sequence[Column]) -> Ints | None:
    column = slice_column(table, taken)
    return None if column is None else table.numbers([column])[:, 0].astype(np.int64)


def role_column(table: Table, taken: Sequence[Column]) -> Column | None:
    free = (c for c in table.columns if c not in taken and c.header.lower() in ROLE_NAMES)
    roles = {TRAINING, VALIDATION, ""}
    return next((c for c in free if {cell.lower() for cell in c.cells()} <= roles), None)


def validation_runs(table: Table, taken: Sequence[Column]) -> Bools | None:
    column = role_column(table, taken)
    return None if column is None else np.char.lower(column.cells()) == VALIDATION


def candidates(table: Table) -> list[Column]:
    """The columns that could be factors."""
    numbering = run_column(table), slice_column(table)
    others = (column for column in table.columns if column not in numbering)
    filled = (c for c in others if c.kind != "empty" and not _DAKOTA_RESPONSE.fullmatch(c.header))
    return [column for column in filled if not is_bookkeeping(column, table)]


def run_numbers(table: Table, taken: Sequence[Column]) -> tuple[Ints | None, list[str]]:
    """The file's own run numbers if it has any, and what to say if they will not do."""
    if (column := run_column(table, taken)) is None:
        return None, []
    if column.kind == "numbers":
        numbers = table.numbers([column])[:, 0]
        whole = (numbers == np.round(numbers)) & (numbers >= 0) & (numbers <= limits.MAX_RUN_NUMBER)
        if whole.all() and len(np.unique(numbers)) == len(numbers):
            return numbers.astype(np.int64), []
    why = "it does not give each run a whole number of its own, so runs are numbered from 1"
    return None, left_out("column", [column.name], why)


def unused(table: Table, taken: Sequence[Column]) -> list[str]:
    """The warning that names every other column."""
    used = {*taken, run_column(table, taken), slice_column(table, taken), role_column(table, taken)}
    others = [column for column in table.columns if column not in used]
    notes = left_out("column", [column.header or column.place for column in others])
    is_index = all(not column.header and counts_the_rows(column) for column in others)
    return list(map(str, notes)) if is_index else notes  # which is no loss


def by_name(
    names: Sequence[str], columns: Sequence[Column], any_unit: bool = True
) -> dict[int, Column]:
    """The column for each name that has one. Exact spellings go first."""
    found: dict[int, Column] = {}
    for strip_unit, key in (*((False, key) for key in _KEYS), (any_unit, name_key)):
        taken, free = set(found.values()), defaultdict(list)
        for column in columns:
            if column not in taken:
                free[key(split_unit(column.name)[0] if strip_unit else column.name)].append(column)
        wanted = defaultdict(list)
        for k, name in enumerate(names):
            if k not in found:
                wanted[key(name)].append(k)
        for spelling, places in wanted.items():
            if len(same := free.get(spelling, [])) > 1:
                raise DesignError(
                    f"Columns {same[0].place} and {same[1].place} are both named "
                    f"{shown(names[places[0]])}. Rename or remove one."
                )
            if same and len(places) == 1:
                found[places[0]] = same[0]
    return found


def picked(table: Table, names: Sequence[str], field: str = "columns") -> list[Column]:
    """The columns that the user named, by header or by place."""
    found = by_name(names, table.columns)
    for k, name in enumerate(names):
        if k not in found:
            spellings = [(c, (f"{c.place}", f"column{c.place}")) for c in table.columns]
            same = [c for c, both in spellings if name_key(name) in both]
            same += [c for c in table.columns if c.header == UNIT_PREFIX + name]
            if not same:
                raise unknown("column", name, [c.name for c in table.columns[:30]], field)
            found[k] = same[0]
    if len(set(found.values())) < len(names):
        raise DesignError(f"{field} names one column twice.", field)
    return [found[k] for k in range(len(names))]


def _unmatched(space: Space, found: dict[int, Column], free: list[Column]) -> DesignError:
    missing = [name for k, name in enumerate(space.names) if k not in found]
    names = [column.name for column in free]
    close = get_close_matches(missing[0], [name[:80] for name in names[:500]], n=1)
    seen = f" Is it {shown(close[0])}?" if close else f" It has {some(names)}." if names else ""
    fixes = []
    if len(free) == len(missing):
        rest = iter(free)
        fixes = [{"columns": [(found.get(k) or next(rest)).name for k in range(len(space))]}]
    return DesignError(
        f"The table has no column for {some(missing)}.{seen} Rename its columns, or list them "
        "under columns in the order of the factors.",
        "columns",
        fixes,
    )


def _unit_notes(space: Space, columns: Sequence[Column]) -> list[str]:
    return [
        Loss(f"The column {shown(column.header)} was read as {shown(factor.unit)}, unconverted.")
        for factor, column in zip(space, columns, strict=True)
        if (unit := split_unit(column.header)[1])
        and factor.unit
        and folded(unit) not in (folded(factor.unit), folded(split_unit(factor.name)[1]))
    ]


def matched(
    table: Table, space: Space, names: Sequence[str] | None
) -> tuple[list[Column], bool, list[str]]:
    """A column for each factor, whether they are marked as unit coordinates, and any warnings."""
    pool = table.columns if names is None else picked(table, names)
    marked = by_name([UNIT_PREFIX + name for name in space.names], pool)
    if len(marked) == len(space):
        return [marked[k] for k in range(len(space))], True, []
    found = by_name(space.names, pool)
    notes = []
    if len(found) < len(space):
        taken, wanted = set(found.values()), len(space) - len(found)
        free = [c for c in (candidates(table) if names is None else pool) if c not in taken]
        if names is not None and len(free) != wanted:
            message = f"columns names {len(names):,}, but there are {len(space):,} factors."
            raise DesignError(message, "columns")
        if names is None:
            if len(free) > wanted and not space[0].labels:
                is_label = free[0].kind == "text" or counts_the_rows(free[0])
                free = free[is_label:]
            if found or len(free) < wanted or not is_generic(free[:wanted]):
                raise _unmatched(space, found, free)
            notes = [
                f"The table does not name the factors, so {some([c.name for c in free[:wanted]])} "
                f"{'were' if wanted > 1 else 'was'} taken as {some(space.names)}, in that order."
            ]
        found |= zip([k for k in range(len(space)) if k not in found], free, strict=False)
    columns = [found[k] for k in range(len(space))]
    is_unit = all(
        column.header.startswith(UNIT_PREFIX) and not factor.name.startswith(UNIT_PREFIX)
        for factor, column in zip(space, columns, strict=True)
    )
    return columns, is_unit, notes + _unit_notes(space, columns)
