"""A design: its points, and how they came about."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.errors import DesignError, size_words
from designlab.factors.space import Space, as_space, points_of, unit_space, values_of
from designlab.notebook import html_of
from designlab.options import Flag, Integers

if TYPE_CHECKING:
    import pandas as pd

HISTORY_FIELDS = ("iteration", "current", "best", "temperature", "acceptance")
_HISTORY_TYPE = np.dtype([(f, "i8" if f == "iteration" else "f8") for f in HISTORY_FIELDS])
_AUTOMATIC: Any = None  # a field that is filled in when the design is made


def history_table(rows: Floats | None = None) -> np.recarray:
    """Rows of `HISTORY_FIELDS` as a read-only table with named columns."""
    table = np.empty(0 if rows is None else len(rows), _HISTORY_TYPE)
    if rows is not None:
        for index, name in enumerate(HISTORY_FIELDS):
            table[name] = rows[:, index]
    table.flags.writeable = False
    return table.view(np.recarray)


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """n runs of p factors.

    Attributes:
        points: The (n, p) coordinates in the unit cube, read-only.
        recipe: Plain data that rebuilds the design: method, n, p, seed, options, the iterations
            done and the version.
        history: A search's progress, thinned: iteration, current, best, temperature, acceptance.
        warnings: Sentences about anything that may surprise.
        description: How the design was built, in words.
        factors: What each column stands for; by default x1 … xp, uniform on [0, 1].
        constraints: The inequalities that new runs must obey.
        runs: Each run's number. Numbers start at 1, and outlast dropping and adding runs.
        batches: Each run's batch: 1, and one more for each time the design was extended.
    """

    points: Floats
    recipe: Mapping[str, Any] = field(default_factory=dict)
    history: np.recarray = field(default_factory=history_table)
    warnings: tuple[str, ...] = ()
    description: str = ""
    # What the construction knows of its own structure, such as a net's base. For internal use.
    _structure: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    factors: Space = _AUTOMATIC
    constraints: tuple[str, ...] = ()
    runs: Ints = _AUTOMATIC
    batches: Ints = _AUTOMATIC
    # Physical values. They are kept, since a value need not survive a trip to the cube and back.
    _values: Floats = _AUTOMATIC

    def __post_init__(self) -> None:
        points = np.array(unit_points(self.points), order="C")
        n, p = points.shape
        factors = unit_space(p) if self.factors is None else as_space(self.factors)
        if len(factors) != p:
            message = f"The design has {p:,} columns, but there are {len(factors):,} factors."
            raise DesignError(message, "factors")
        given = self._values is not None and not factors._is_default
        vars(self).update(
            points=points,
            factors=factors,
            runs=np.arange(1, n + 1) if self.runs is None else _numbers(self.runs, n, "runs"),
            batches=np.ones(n, int)
            if self.batches is None
            else _numbers(self.batches, n, "batches"),
            _values=np.array(self._values, float) if given else values_of(factors, points),
        )
        if self._values.shape != points.shape:
            raise DesignError("The design's values and points differ in shape.")
        if (np.diff(self.runs) <= 0).any() and len(np.unique(self.runs)) < n:
            raise DesignError("Two runs have the same number.", "runs")
        self._freeze()

    def _freeze(self) -> None:
        for array in (self.points, self.history, self.runs, self.batches, self._values):
            array.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Copying or unpickling an array makes it writable.
        vars(self).update(state)
        self._freeze()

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
        return html_of(self)

    def to_frame(self) -> "pd.DataFrame":
        """One column for each factor, in physical units, indexed by run number."""
        import pandas as pd

        columns = zip(self.factors, self._values.T, strict=True)
        table = {f.name: f.cells(x) if f.count else x.copy() for f, x in columns}
        return pd.DataFrame(table, index=pd.Index(self.runs.copy(), name="run"))

    def save(
        self, path: str | os.PathLike[str], *, unit: bool = False, new_only: bool = False
    ) -> None:
        """Write the design in the format that the suffix names.

        `unit` writes unit coordinates for physical values, and `new_only` only the last batch.
        """
        from designlab.io.files import save

        chosen = newest(self) if Flag("new_only", False, "").check(new_only) else self
        save(chosen, path, Flag("unit", False, "").check(unit))

    def drop(self, runs: int | Iterable[int]) -> "Design":
        """The design without the runs that have these numbers. The others keep theirs."""
        given = list(runs) if isinstance(runs, Iterable) and not isinstance(runs, str) else runs
        if isinstance(given, list) and not given:
            return self
        numbers = sorted(set(Integers("drop", (), "").check(given)))
        if missing := np.setdiff1d(numbers, self.runs).tolist():
            raise DesignError(f"The design has no run {missing[0]}.", "drop")
        if len(numbers) == self.n:
            raise DesignError("That would drop every run.", "drop")
        kept = part_of(self, ~np.isin(self.runs, numbers))
        return replace(kept, recipe=with_change(self.recipe, {"drop": numbers}))


def _numbers(given: Any, n: int, name: str) -> Ints:
    numbers = np.array(given)
    if numbers.shape != (n,) or numbers.dtype.kind not in "iu" or numbers.min() < 0:
        raise DesignError(f"{name} needs a whole number, 0 or more, for each run.", name)
    return numbers.astype(np.int64)


def part_of(design: Design, chosen: Bools) -> Design:
    """The design with only the chosen rows."""
    names = ("points", "runs", "batches", "_values")
    kept = {name: getattr(design, name)[chosen] for name in names}
    return design if chosen.all() else replace(design, _structure={}, **kept)


def newest(design: Design) -> Design:
    """The last batch alone."""
    return part_of(design, design.batches == design.batches.max())


def with_change(recipe: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """A recipe with one more entry in its list of runs dropped and added."""
    return {**recipe, "changes": [*recipe.get("changes", ()), dict(change)]}


def from_values(values: Floats, factors: Space, **fields: Any) -> Design:
    """A design from physical values, all of which their factors can take."""
    return Design(points_of(factors, values), factors=factors, _values=values, **fields)


def as_run(design: Design) -> Floats:
    """The unit coordinates of the values that are really run: rounded, and at their levels."""
    if not any(factor._is_coarse for factor in design.factors):
        return design.points
    points = design.points.copy()
    for k, factor in enumerate(design.factors):
        if factor._is_coarse:
            points[:, k] = factor.to_unit(design._values[:, k])
    return points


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
