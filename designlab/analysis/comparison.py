"""Several designs, scored on the same criteria."""

import math
from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from weakref import WeakKeyDictionary

import numpy as np

from designlab.analysis.radii import radii_of
from designlab.analysis.region import REGION_SCORES
from designlab.analysis.scores import score_as_run
from designlab.analysis.standing import Standing, standing
from designlab.criteria.base import Criterion, Score, Trait
from designlab.design import Design, as_run, without_constants
from designlab.errors import listed, shown
from designlab.lazy_types import DataFrame

USUAL = ("maximin", "phi_p", "maximin_2d", "maxpro", "centered_l2", "max_correlation")
_SECONDS = 10.0  # a score that would take longer is left out


@dataclass(frozen=True)
class Cell:
    value: Score
    standing: Standing | None

    @property
    def text(self) -> str:
        return {"exact": "", "estimate": "≈"}.get(self.value.kind, "≥") + f"{self.value:.5g}"


_known: WeakKeyDictionary[Design, dict[str, Cell | None]] = WeakKeyDictionary()


def _scored(design: Design, criterion: Criterion) -> Cell | None:
    n, p = design.n, design.p
    affordable = criterion.has(Trait.FUNCTION) or criterion.nanoseconds(n, p) <= _SECONDS * 1e9
    if not criterion.applies(n, p) or not affordable:
        return None
    value = score_as_run(design, criterion)
    return Cell(value, standing(value, criterion, design))


def _cell(design: Design, criterion: Criterion) -> Cell | None:
    if criterion.has(Trait.FUNCTION):  # its name does not tell it from another
        return _scored(design, criterion)
    cells = _known.setdefault(design, {})
    if repr(criterion) not in cells:
        cells[repr(criterion)] = _scored(design, criterion)
    return cells[repr(criterion)]


def with_region_scores(criteria: Sequence[Criterion], designs: Iterable[Design]) -> list[Criterion]:
    constrained = any(design.constraints for design in designs)
    return [*criteria, *(REGION_SCORES.values() if constrained else ())]


@dataclass(frozen=True, repr=False)
class Comparison:
    """Designs by criteria. Print it or take `to_frame()`, and heed its `warnings`."""

    warnings: tuple[str, ...]
    _designs: Mapping[str, Design]
    _criteria: Sequence[Criterion]
    _cells: Mapping[str, Sequence[Cell | None]]

    def _ranks(self, column: int) -> dict[str, int]:
        """For each design with a value, how many are better."""
        sign = -1 if self._criteria[column].maximise else 1
        values = {name: sign * c.value for name, row in self._cells.items() if (c := row[column])}
        return {
            name: sum(other < own and not math.isclose(other, own) for other in values.values())
            for name, own in values.items()
        }

    def _best(self, column: int) -> list[str]:
        ranks = self._ranks(column)
        return [name for name, rank in ranks.items() if not rank and max(ranks.values())]

    @property
    def _keys(self) -> list[str]:
        """A name for each column. Those that would share one are numbered."""
        keys = [criterion.key for criterion in self._criteria]
        return [
            f"{key} {keys[: k + 1].count(key)}" if key in keys[:k] else key
            for k, key in enumerate(keys)
        ]

    def _rows(self) -> list[list[str]]:
        named = zip(self._keys, self._criteria, strict=True)
        arrows = [f"{key} {'↑' if c.maximise else '↓'}" for key, c in named]
        rows = [["design", "n", "p", *arrows]]
        for name, design in self._designs.items():
            rows.append([name, str(design.n), str(design.p)])
            for column, cell in enumerate(self._cells[name]):
                mark = "*" * (name in self._best(column))
                place = f" ({cell.standing.share:.0%})" if cell and cell.standing else ""
                rows[-1].append(f"{cell.text}{mark}{place}" if cell else "-")
        return rows

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, _KEY])

    def _repr_html_(self) -> str:
        head, *body = ([escape(cell) for cell in row] for row in self._rows())
        rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in body)
        notes = "".join(f"<p>{escape(note)}</p>" for note in (_KEY, *self.warnings))
        return f"<table><tr><th>{'</th><th>'.join(head)}</th></tr>{rows}</table>{notes}"

    def to_frame(self) -> DataFrame:
        """A row for each design and a column for each criterion, with NaN for no value.

        >>> import designlab as dl
        >>> dl.compare({"ends": [[0.0], [1.0]]}, "maximin").to_frame().to_dict()
        {'maximin': {'ends': 1.0}}
        """
        import pandas as pd

        table = [[float(c.value) if c else math.nan for c in row] for row in self._cells.values()]
        index = pd.Index(self._cells, name="design")
        return pd.DataFrame(table, index=index, columns=self._keys)


BASELINE = "They are on cell centres if the design is, so equal values can have different shares."
_KEY = (
    "* the best. In brackets: the share of random designs of its size and kind that it beats.\n"
    f"{BASELINE}"
)


def _warnings(designs: Mapping[str, Design]) -> Generator[str, None, None]:
    sizes = list(dict.fromkeys(f"{design.n:,} × {design.p:,}" for design in designs.values()))
    if len(sizes) > 1:
        yield (
            f"The sizes differ ({listed(sizes, 'and')}), and scores depend on size. Compare where "
            "each stands among random hypercubes of its own size."
        )
    if any(not np.array_equal(as_run(design), design.points) for design in designs.values()):
        yield "Scores are of the values as they are run: rounded, and at their levels."
    if any(design.constraints for design in designs.values()):
        yield (
            "A constrained design stands among random feasible designs. Its largest hole and "
            "energy distance are within its own region; in other scores it pays for the part that "
            "it avoids."
        )
    if any(design.candidates is not None for design in designs.values()):
        yield "Rows that were chosen from a table stand among random rows of it."
    if any(design.correlation for design in designs.values()):
        yield "A correlated design stands among random ones with its correlations."
    for name, design in designs.items():
        if (radii := radii_of(design)).is_hollow:
            yield f"{shown(name)} is {radii.words}."


def comparing(
    designs: Mapping[str, Design], criteria: Sequence[Criterion]
) -> Generator[Comparison | None, None, None]:
    """Yields None after each score, and the comparison last."""
    designs = {name: without_constants(design) for name, design in designs.items()}
    cells: dict[str, list[Cell | None]] = {name: [] for name in designs}
    for name, design in designs.items():
        for criterion in criteria:
            cells[name].append(_cell(design, criterion))
            yield None
    yield Comparison(tuple(_warnings(designs)), dict(designs), tuple(criteria), cells)
