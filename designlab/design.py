"""A design: its points, and how they came about."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from designlab.arrays import Floats
from designlab.errors import DesignError

if TYPE_CHECKING:
    import pandas as pd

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
    """

    points: Floats
    recipe: Mapping[str, Any] = field(default_factory=dict)
    history: np.recarray = field(default_factory=history_table)
    warnings: tuple[str, ...] = ()
    description: str = ""
    # What the construction knows of its own structure, such as a net's base. For internal use.
    _structure: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        points = np.array(unit_points(self.points), order="C")
        points.flags.writeable = False
        object.__setattr__(self, "points", points)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Copying or unpickling an array makes it writable.
        vars(self).update(state)
        self.points.flags.writeable = self.history.flags.writeable = False

    @property
    def n(self) -> int:
        return int(self.points.shape[0])

    @property
    def p(self) -> int:
        return int(self.points.shape[1])

    @property
    def names(self) -> list[str]:
        return [f"x{k + 1}" for k in range(self.p)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.points, dtype=dtype, copy=copy)

    def __len__(self) -> int:
        return self.n

    def __repr__(self) -> str:
        origin = f", from {self.recipe['method']}" if "method" in self.recipe else ""
        return f"<Design: {self.n} runs of {self.p} factors{origin}>"

    def to_frame(self) -> "pd.DataFrame":
        """One column for each factor, indexed by run number."""
        import pandas as pd

        index = pd.RangeIndex(1, self.n + 1, name="run")
        return pd.DataFrame(self.points.copy(), index=index, columns=self.names)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the design in the format that the suffix names."""
        from designlab.io.files import save

        save(self, path)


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
