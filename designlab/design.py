"""A design: its points, and how they came about."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from designlab.arrays import Bools, Floats, Ints
from designlab.errors import DesignError, shown, size_words
from designlab.factors import space as spaces
from designlab.factors.numbering import level_numbers
from designlab.factors.space import Space, as_space, points_of, unit_space, values_of
from designlab.lazy_types import DataFrame, Index, Series
from designlab.options import Flag, Integers
from designlab.results import FRAME_MARK, TRAINING, VALIDATION, Results
from designlab.runs import RunTable, run_table

Cells = Iterable[float | str | None] | Mapping[int, float | str | None]  # in order, or by run

HISTORY_FIELDS = ("iteration", "current", "best", "temperature", "acceptance")
_HISTORY_TYPE = np.dtype([(f, "i8" if f == "iteration" else "f8") for f in HISTORY_FIELDS])


def history_table(rows: Floats | None = None) -> np.recarray:
    """Rows of `HISTORY_FIELDS` as a read-only table with named columns."""
    table = np.empty(0 if rows is None else len(rows), _HISTORY_TYPE)
    if rows is not None:
        for index, name in enumerate(HISTORY_FIELDS):
            table[name] = rows[:, index]
    table.flags.writeable = False
    return table.view(np.recarray)


class Outputs:
    """How a design is saved, shown and given results. `api` sets these: they build on Design."""

    save: ClassVar[Callable[..., list[str]]]
    attach: ClassVar[Callable[..., tuple[Design, list[str]]]]
    html: ClassVar[Callable[[Design], str]]


@dataclass(frozen=True)
class Source:
    """The file that a design's first runs, or its factors, were read from."""

    path: str
    losses: tuple[str, ...]  # the warnings about what it holds beyond the design


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Design:
    """n runs of p factors.

    Attributes:
        points: The (n, p) coordinates in the unit cube, read-only.
        recipe: Plain data from which `rebuild` makes the design again: method, n, p, seed,
            options, the iterations done and the version.
        history: A search's progress, thinned: iteration, current, best, temperature, acceptance.
        warnings: Sentences about anything that may surprise.
        description: How the design was built, in words.
        factors: What each column stands for; by default x1 … xp, uniform on [0, 1].
        constraints: The inequalities and equalities that new runs must obey.
        correlation: The Spearman correlations that new runs keep, by pair of names.
        weight: The expression to which the density of new runs is proportional, or None.
        runs: Each run's number. Numbers start at 1, and outlast dropping and adding runs.
        batches: Each run's batch: 1, and one more for each time the design was extended.
        slices: Each run's slice, from 1. A design that is not sliced has just the one.
        roles: Each run's role: "training", or "validation" if an emulator is only tested on it.
        results: A DataFrame by run, with a column for each response. NaN is pending or failed.
        status: A Series by run: "done", "pending" or "failed".

    `table`, `structure`, `source`, `candidates` and `labels` are for designlab's own use.

    >>> import designlab as dl
    >>> design = dl.generate("lhs", n=8, factors={"T": (300, 400), "P": (1, 5)}, seed=1)
    >>> design.points.shape, design.names
    ((8, 2), ['T', 'P'])
    """

    table: RunTable
    recipe: Mapping[str, Any]
    history: np.recarray
    warnings: tuple[str, ...]
    description: str
    structure: Mapping[str, Any]  # what the construction knows of itself, such as a net's base
    factors: Space
    constraints: tuple[str, ...]
    source: Source | None
    correlation: Mapping[tuple[str, str], float]
    weight: str | None
    candidates: Floats | None  # the values in the table from which its runs were chosen
    labels: Series | None  # run numbers, under the index of the DataFrame that they came from

    def __init__(
        self,
        points: ArrayLike | None = None,
        recipe: Mapping[str, Any] | None = None,
        history: np.recarray | None = None,
        warnings: tuple[str, ...] = (),
        description: str = "",
        structure: Mapping[str, Any] | None = None,
        *,
        factors: object = None,
        constraints: tuple[str, ...] = (),
        table: RunTable | None = None,
        source: Source | None = None,
        correlation: Mapping[tuple[str, str], float] | None = None,
        weight: str | None = None,
        candidates: Floats | None = None,
        labels: Series | None = None,
        **given: object,
    ) -> None:
        """`points`, and other columns such as `runs`, take the place of those in `table`."""
        columns: dict[str, Any] = (vars(table) if table else {}) | given
        held = columns.pop("points", None)
        points = np.array(unit_points(held if points is None else points), order="C")
        p, values = points.shape[1], columns.pop("values", None)
        space = unit_space(p) if factors is None else as_space(factors)
        if len(space) != p:
            message = f"The design has {p:,} columns, but there are {len(space):,} factors."
            raise DesignError(message, "factors")
        has_values = values is not None and not space.is_default
        values = np.array(values, float) if has_values else values_of(space, points)
        vars(self).update(
            table=run_table(points, values, **columns),
            recipe={} if recipe is None else recipe,
            history=history_table() if history is None else history,
            warnings=warnings,
            description=description,
            structure=structure or {},
            factors=space,
            constraints=constraints,
            source=source,
            correlation=dict(correlation or {}),
            weight=weight,
            candidates=candidates,
            labels=labels,
        )
        self.history.flags.writeable = False
        if responses := self.table.results.names:
            for name in sorted({*responses} & {*space.names})[:1]:
                raise DesignError(
                    f"A factor and a response are both named {shown(name)}.", "factors"
                )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release pickled the columns one by one, some under private names.
        Design.__init__(self, **{name.lstrip("_"): part for name, part in state.items()})

    @property
    def points(self) -> Floats:
        return self.table.points

    @property
    def runs(self) -> Ints:
        return self.table.runs

    @property
    def batches(self) -> Ints:
        return self.table.batches

    @property
    def slices(self) -> Ints:
        return self.table.slices

    @property
    def roles(self) -> np.ndarray:
        return np.where(self.table.validation, VALIDATION, TRAINING)

    @property
    def results(self) -> DataFrame:
        return self.to_frame(results=True).iloc[:, self.p :]

    @property
    def status(self) -> Series:
        import pandas as pd

        return pd.Series(self.table.results.status, frame_index(self), name="status")

    @property
    def n(self) -> int:
        return int(self.points.shape[0])

    @property
    def p(self) -> int:
        return int(self.points.shape[1])

    @property
    def names(self) -> list[str]:
        return self.factors.names

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.points, dtype=dtype, copy=copy)

    def __len__(self) -> int:
        return self.n

    def __repr__(self) -> str:
        origin = f", from {self.recipe['method']}" if "method" in self.recipe else ""
        return f"<Design: {size_words(self.n, self.p)}{origin}>"

    def _repr_html_(self) -> str:
        return Outputs.html(self)

    def to_frame(self, *, results: bool = False) -> DataFrame:
        """One column for each factor, in physical units, indexed by run number.

        With `results`, there is one for each response too. Runs that came from a DataFrame keep
        its index.

        >>> import designlab as dl
        >>> dl.generate("sobol", n=2, factors={"T": (300, 400), "gas": ["Ar", "He"]}).to_frame()
                 T gas
        run
        1    300.0  Ar
        2    350.0  He
        """
        import pandas as pd

        columns = zip(self.factors, self.table.values.T, strict=True)
        table = {f.name: x.copy() if f.is_continuous else f.cells(x) for f, x in columns}
        if self.candidates is not None:  # a table's truth values were chosen among as labels
            truths = (f.name for f in self.factors if f.labels and {*f.labels} <= {"False", "True"})
            table |= {name: np.equal(table[name], "True") for name in truths}
        if not _flag("results", results):
            return pd.DataFrame(table, index=frame_index(self))
        found = self.table.results
        table |= dict(zip(found.names, found.values.T.copy(), strict=True))
        frame = pd.DataFrame(table, index=frame_index(self))
        failures = (self.runs[failed].tolist() for failed in found.failed.T)
        frame.attrs[FRAME_MARK] = dict(zip(found.names, failures, strict=True))
        return frame

    def levels(self) -> Ints:
        """The (n, p) whole-number levels that textbooks print, counted from 1.

        They run to n in a Latin hypercube, and to q in an array or a uniform design of q levels.
        A factor with levels of its own counts those, and has 0 in a run to which it does not apply.
        Points that have no levels, such as random ones, are a `DesignError`.

        >>> import designlab as dl
        >>> dl.generate("good_lattice", n=5, p=2).levels().tolist()
        [[1, 3], [2, 1], [3, 4], [4, 2], [5, 5]]
        """
        added = [step["n"] for step in self.recipe.get("changes", ()) if "n" in step]
        made = max(self.n, [self.recipe.get("n", self.n + len(dropped(self))), *added][-1])
        cells = self.structure.get("cells")
        return level_numbers(self.factors, self.points, self.table.values, made, cells)

    def with_results(
        self,
        results: str | os.PathLike[str] | DataFrame | Series | Mapping[str, Cells],
        *,
        responses: Sequence[str] | None = None,
        replace: bool = False,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> Design:
        """The design with more results, from a DataFrame, a dict of columns or a file.

        Rows are matched by run number, or else by the factors' values. Every other column of
        numbers is a response, unless `responses` names them. An empty cell or None is a pending
        run, and NaN or "failed" a failed one. A stored result changes only with `replace`.
        What was replaced, left out or assumed is named in a `UserWarning`.

        >>> import designlab as dl
        >>> design = dl.generate("lhs", n=3, p=2, seed=1)
        >>> design.with_results({"lift": [0.4, None, "failed"]}).status.tolist()
        ['done', 'pending', 'failed']
        """
        given = results, responses, _flag("replace", replace), encoding, decimal
        design, notes = Outputs.attach(self, *given)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return design

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        unit: bool = False,
        levels: bool = False,
        new_only: bool = False,
        results: bool = False,
        pending_only: bool = False,
    ) -> None:
        """Write the design in the format that the suffix names.

        `unit` writes unit coordinates for physical values, and `levels` whole-number levels.
        `new_only` writes only the last batch, and `pending_only` only the runs that await results.
        A study file or a workbook always has the results, and other formats with `results`.
        It refuses to replace the file that the design was read from, if reading left anything out.

        >>> import designlab as dl
        >>> dl.generate("lhs", n=8, p=2, seed=1).save("design.xlsx")
        """
        given = {"unit": unit, "levels": levels, "new_only": new_only}
        given |= {"results": results, "pending_only": pending_only}
        for note in Outputs.save(self, path, **{k: _flag(k, flag) for k, flag in given.items()}):
            warnings.warn(note, stacklevel=2)

    def drop(self, runs: int | Iterable[int]) -> Design:
        """The design without the runs that have these numbers. The others keep theirs.

        >>> import designlab as dl
        >>> dl.generate("lhs", n=5, p=2, seed=1).drop([2, 4]).runs.tolist()
        [1, 3, 5]
        """
        given = list(runs) if isinstance(runs, Iterable) and not isinstance(runs, str) else runs
        if isinstance(given, list) and not given:
            return self
        numbers = sorted(set(Integers("drop", (), "").check(given)))
        caution = " drop takes numbers from `runs`, not the DataFrame's index."
        if missing := np.setdiff1d(numbers, self.runs).tolist():
            advice = caution * (self.labels is not None)
            raise DesignError(f"The design has no run {missing[0]}.{advice}", "drop")
        if self.labels is not None:
            labelled = dict(zip(frame_index(self).tolist(), self.runs.tolist(), strict=True))
            if any(labelled.get(number, number) != number for number in numbers):
                warnings.warn(caution.strip(), stacklevel=2)
        if len(numbers) == self.n:
            raise DesignError("That would drop every run.", "drop")
        kept = part_of(self, ~np.isin(self.runs, numbers))
        return replace(kept, recipe=with_change(self.recipe, {"drop": numbers}))


def _flag(name: str, value: Any) -> bool:
    return bool(Flag(name, False, "").check(value))


def frame_index(design: Design, runs: Ints | None = None) -> Index:
    """The index of a DataFrame of its runs, or of these: their labels, or else their numbers."""
    import pandas as pd

    runs = design.runs if runs is None else runs
    if design.labels is None:
        return pd.Index(runs.copy(), name="run")
    return design.labels.index[pd.Index(design.labels).get_indexer(runs)]


def part_of(design: Design, chosen: Bools) -> Design:
    """The design with only the chosen rows."""
    if chosen.all():
        return design
    return replace(design, table=design.table.rows(chosen), structure={})


def with_columns(design: Design, **changes: Any) -> Design:
    """Like `replace`, for columns of the table too."""
    return replace(design, **changes)


def without_results(design: Design) -> Design:
    if not (design.table.results.names or design.table.validation.any()):
        return design
    return with_columns(design, validation=None, results=Results.awaited(design.n))


def with_change(recipe: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """A recipe with one more entry in its list of runs dropped and added."""
    return {**recipe, "changes": [*recipe.get("changes", ()), dict(change)]}


def dropped(design: Design) -> list[int]:
    """The numbers of the runs that it once had."""
    return [run for step in design.recipe.get("changes", ()) for run in step.get("drop", ())]


def from_values(values: Floats, factors: Space, **fields: Any) -> Design:
    """A design from physical values, all of which their factors can take."""
    return Design(points_of(factors, values), factors=factors, values=values, **fields)


def as_run(design: Design) -> Floats:
    """The unit coordinates of the values that are really run: rounded, and at their levels."""
    return spaces.as_run(design.factors, design.points, design.table.values)


def _with_factors(design: Design, space: Space, change: Callable[[Any, Any], Any]) -> Design:
    """`change` adds or removes the constants' columns, given what they would hold."""
    constants = [factor for _, factor in space.aside or design.factors.aside]
    values, structure = [factor.bounds[0] for factor in constants], dict(design.structure)
    if "cells" in structure:
        structure["cells"] = tuple(change(np.array([structure["cells"]]), 1)[0].tolist())
    return with_columns(
        design,
        factors=space,
        structure=structure,
        points=change(design.points, 0.5),
        values=change(design.table.values, values),
        candidates=None if design.candidates is None else change(design.candidates, values),
    )


_varying: WeakKeyDictionary[Design, Design] = WeakKeyDictionary()


def without_constants(design: Design) -> Design:
    """The design as methods, scores and plots see it. It is the same object every time."""
    if (space := design.factors.varying) is design.factors:
        return design
    if design not in _varying:
        places = [place for place, _ in space.aside]
        _varying[design] = _with_factors(design, space, lambda x, _: np.delete(x, places, axis=1))
    return _varying[design]


def with_constants(design: Design) -> Design:
    if not (aside := design.factors.aside):
        return design
    before = [place - earlier for earlier, (place, _) in enumerate(aside)]
    return _with_factors(
        design, design.factors.whole, lambda x, filling: np.insert(x, before, filling, axis=1)
    )


def unit_points(design: Any) -> Floats:
    """The points of a Design or an array, which must lie in the unit cube."""
    if isinstance(design, Design):
        return design.points
    try:
        if np.iscomplexobj(design):
            raise TypeError
        points = np.asarray(design, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise DesignError(
            "A design must be a table of numbers, with rows of equal length."
        ) from None
    if points.ndim != 2 or not points.size:
        raise DesignError(
            f"A design needs a row for each run and a column for each factor, not the shape "
            f"{points.shape}. For one factor, use x.reshape(-1, 1)."
        )
    if not (points.min() >= 0 and points.max() <= 1):
        row, column = np.argwhere(~((points >= 0) & (points <= 1)))[0]
        where, value = f"Run {row + 1}, factor {column + 1}", points[row, column]
        if not np.isfinite(value):
            raise DesignError(f"{where} is {value}, not a finite number.")
        raise DesignError(
            f"{where} is {float(value)!r}, outside the unit cube. Give the factors' ranges: "
            "designlab never rescales data by itself."
        )
    return points
