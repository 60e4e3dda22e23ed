"""Which run each row of a table is about: by its number, or else by the factors' values."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.design import Design
from designlab.errors import DesignError, listed, shown
from designlab.factors.cells import spelt
from designlab.factors.factor import Factor
from designlab.results import runs_in_words
from designlab.tables import columns as choice
from designlab.tables.names import UNIT_PREFIX, some
from designlab.tables.numerals import is_missing
from designlab.tables.table import Column, Table
from designlab.tables.with_factors import categories

_COARSEST = 0.0051  # of a factor's range: how far printing may have moved a value
_SINGLE = 2e-7  # the relative precision of a 32-bit float
_SAMPLE, _MOST_NAMED = 2000, 5


def numbers_among(table: Table, column: Column, gaps: Bools) -> Floats:
    """A column's numbers, and NaN in its gaps. Any other column may settle its decimal mark."""
    marks = set[str]().union(*(other.marks for other in table.columns))
    if table.delimiter and table.decimal is None and len(marks) == 1:
        table = replace(table, decimal=marks.pop())
    cells = ("0" if gap else cell for cell, gap in zip(column.cells(), gaps.tolist(), strict=True))
    filled = Column(column.place, column.header, ["\0".join(cells)])
    return np.where(gaps, np.nan, table.numbers([filled])[:, 0])


def _rounding(given: Floats) -> Floats:
    """How far each number may have been rounded, to the column's decimals or to its digits."""
    sample = given[np.isfinite(given)][:_SAMPLE].tolist() or [0.0]
    printed = [Decimal(repr(x)).normalize().as_tuple() for x in sample]
    last, digits = min(int(x.exponent) for x in printed), max(len(x.digits) for x in printed)
    with np.errstate(divide="ignore"):
        places = np.fmax(np.floor(np.log10(np.abs(given))) + 1 - digits, last)
    return 0.501 * 10**places


@dataclass(frozen=True)
class _Setting:
    """One factor's column, beside the design's own values."""

    factor: Factor
    column: Column
    given: Floats  # NaN for an empty cell, and −1 for an unknown label
    own: Floats
    slack: Floats  # for each row
    is_unit: bool

    def agrees(self, rows: Ints | int, places: Ints) -> Bools:
        return ~(np.abs(self.given[rows] - self.own[places]) > self.slack[rows])

    def word(self, place: int) -> str:
        own = self.own[[place]]
        return spelt((own.tolist() if self.is_unit else self.factor.cells(own))[0])


def _setting(table: Table, design: Design, k: int, column: Column, is_unit: bool) -> _Setting:
    factor, own = design.factors[k], (design.points if is_unit else design.table.values)[:, k]
    gaps = np.array([is_missing(cell) and cell not in factor.labels for cell in column.cells()])
    if factor.labels and not is_unit:
        given = np.nan_to_num(categories(table, column, factor, table.notes), nan=-1)
        given, slack = np.where(gaps, np.nan, given), np.zeros(len(gaps))
    else:
        given = numbers_among(replace(table, notes=[]), column, gaps)  # matching will tell
        most = _COARSEST * (1 if is_unit else np.ptp(own) or abs(own[0]))
        if factor.count and not is_unit:
            most = np.diff(np.unique(own)).min(initial=4 * most) / 4
        slack = np.minimum(_rounding(given), most) + _SINGLE * np.abs(np.nan_to_num(given))
    if factor.when and not is_unit:  # other tools leave a cell empty where it does not apply
        given = np.where(gaps, factor.idle_value, given)
    return _Setting(factor, column, given, own, slack, is_unit)


def _settings(table: Table, design: Design, responses: Sequence[str]) -> list[_Setting]:
    """A response T is not taken for a respelling of a factor t."""
    barred = {*responses, *design.table.results.names} - {*design.names}
    free = [column for column in table.columns if column.header not in barred]
    marked = choice.by_name([UNIT_PREFIX + name for name in design.names], free)
    found = marked | choice.by_name(design.names, free)
    return [_setting(table, design, k, c, c is marked.get(k)) for k, c in sorted(found.items())]


def _refuse(faults: list[str], count: int, advice: str) -> DesignError:
    more = f" So it goes for {count - len(faults):,} more rows." * (count > len(faults))
    return DesignError(f"{' '.join(faults)}{more} {advice} No result was attached.", "results")


def _by_number(table: Table, column: Column, settings: list[_Setting], design: Design) -> Ints:
    numbers, cells = replace(table, notes=[]).numbers([column])[:, 0], column.cells()
    order = np.argsort(design.runs)
    places = order[np.searchsorted(design.runs[order], numbers).clip(max=design.n - 1)]
    if len(strays := np.flatnonzero(design.runs[places] != numbers)):
        faults = [
            f"Row {table.rows[row]:,} is for run {cells[row][:20]}, which the design does not have."
            for row in strays[:_MOST_NAMED]
        ]
        span = f"{design.runs.min():,} to {design.runs.max():,}"
        shift = " If the table counts from 0, add 1 to all its numbers." * (0 in numbers[strays])
        raise _refuse(faults, len(strays), f"Its runs are numbered from {span}.{shift}")
    rows = np.arange(len(places))
    wrong: Bools = np.array([~setting.agrees(rows, places) for setting in settings]).reshape(
        -1, len(rows)
    )
    if len(strays := np.flatnonzero(wrong.any(axis=0))):
        faults = [
            f"Row {table.rows[row]:,} gives {one.factor.name} as {shown(one.column.cells()[row])}, "
            f"but run {cells[row]} has {one.word(places[row])}."
            for row in strays[:_MOST_NAMED]
            for one in [settings[wrong[:, row].argmax()]]
        ]
        advice = "Check that the file is for this design. To go by run numbers alone, remove the"
        raise _refuse(faults, len(strays), f"{advice} factors' columns.")
    return places


def _by_values(table: Table, settings: list[_Setting], design: Design) -> Ints:
    """Runs that are replicates take their rows in turn, the pending ones first."""
    lead = max(settings, key=lambda setting: len(np.unique(setting.own)))
    order = np.argsort(lead.own, kind="stable")
    firsts = np.searchsorted(lead.own[order], lead.given - 1.01 * lead.slack, "left")
    lasts = np.searchsorted(lead.own[order], lead.given + 1.01 * lead.slack, "right")
    is_blank = np.isnan(np.sum([setting.given for setting in settings], axis=0))
    known, turns = ~design.table.results.pending, Counter[int]()
    places, faults = np.zeros(len(table.rows), np.int64), list[str]()
    for row, number in enumerate(table.rows.tolist()):
        checkpoint()
        near = np.sort(order[firsts[row] : firsts[row] if is_blank[row] else lasts[row]])
        for setting in settings:
            near = near[setting.agrees(row, near)]
        if len(near) > 1:
            exact = near[np.all([s.own[near] == s.given[row] for s in settings], axis=0)]
            near = exact if len(exact) else near
        if not len(near):
            values = (f"{s.factor.name} {shown(s.column.cells()[row])}" for s in settings[:3])
            cells = len(faults) < _MOST_NAMED and listed(
                [*values, *["…"] * (len(settings) > 3)], "and"
            )
            faults.append(f"Row {number:,}, with {cells}, matches no run.")
        elif (design.table.values[near] != design.table.values[near[0]]).any():
            faults.append(f"Row {number:,} matches {runs_in_words(design.runs[near].tolist())}.")
        else:
            places[row] = near[np.argsort(known[near], kind="stable")][turns[near[0]] % len(near)]
            turns[near[0]] += 1
    if faults:
        advice = "Check that the file is for this design, or add a column named run."
        raise _refuse(faults[:_MOST_NAMED], len(faults), advice)
    return places


def places_of(
    table: Table, design: Design, trust_numbers: bool, responses: Sequence[str]
) -> tuple[Ints, list[Column]]:
    """Each row's place in the design, and the columns that told it."""
    settings = _settings(table, design, responses)
    used = [setting.column for setting in settings]
    numbering = choice.run_column(table, used)
    varying = [factor.name for factor in design.factors if not factor.is_constant]
    lacking = [name for name in varying if all(s.factor.name != name for s in settings)]
    if numbering and numbering.kind != "empty" and (trust_numbers or lacking):
        return _by_number(table, numbering, settings, design), [*used, numbering]
    if lacking == varying:
        named = [column.header for column in table.columns if column.header]
        seen = f"It has {some(named)}." if named else "Its first row must name the columns."
        raise DesignError(
            f"The table needs a column named run, or the factors' columns, to say which run each "
            f"result is for. {seen}",
            "results",
        )
    if lacking:
        table.notes.append(f"There is no column for {some(lacking)}, so rows were matched without.")
    return _by_values(table, settings, design), used + ([numbering] if numbering else [])
