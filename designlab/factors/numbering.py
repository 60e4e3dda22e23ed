"""A design's columns as the whole-number levels that textbooks print."""

from collections.abc import Sequence

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.errors import DesignError
from designlab.factors.space import Space, applying
from designlab.maths.cells import cells_of, is_latin

_MOST_CELLS = 2**26  # among more, any number is near a centre


def _has_own_cells(distinct: Floats, count: int) -> bool:
    return len(np.unique(cells_of(distinct, count))) == len(distinct)


def _cell_count(x: Floats, made: int) -> int | None:
    """Of the equal cells that a column's values stand for. It was `made` with so many runs."""
    distinct = np.unique(x)
    if made == len(x) and _has_own_cells(distinct, len(distinct)):
        return len(distinct)
    # Dropped runs leave gaps, but the closest cell centres still show the width of a cell.
    width = np.diff([-distinct[0], *distinct, 2 - distinct[-1]]).min()
    if width * _MOST_CELLS > 1 and np.allclose(distinct * (count := round(1 / width)) % 1, 0.5):
        return int(count)
    return made if len(distinct) == len(x) and _has_own_cells(distinct, made) else None


def level_numbers(
    space: Space, points: Floats, values: Floats, made: int, cells: Sequence[int] | None
) -> Ints:
    """Levels from 1, and 0 where a factor does not apply. `cells` are an orthogonal array's."""
    plain = [k for k, factor in enumerate(space) if not factor.grid]
    coarse = None if cells is None or is_latin(points[:, plain]) else cells
    levels = np.empty(points.shape, np.int64)
    for k, (factor, x) in enumerate(zip(space, points.T, strict=True)):
        if factor.grid:
            levels[:, k] = factor.grid.nearest(values[:, k])
        elif count := (coarse[k] if coarse else _cell_count(x, made)):
            levels[:, k] = cells_of(x, count)
        else:
            raise DesignError(
                f"{factor.name} has no levels: its values are not one to each of a row of equal "
                "cells. Latin hypercubes, arrays and uniform designs have levels, unless "
                "constraints or a weight move their cells. Use the values themselves.",
                "levels",
            )
    return np.where(applying(space, values), levels + 1, 0)
