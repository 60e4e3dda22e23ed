"""Where constraints rule out a run, in the plane of two factors."""

from collections.abc import Sequence

import numpy as np

from designlab.arrays import Bools
from designlab.factors.constraints import parse_all
from designlab.factors.machine import violations
from designlab.factors.region import Group
from designlab.factors.space import Space
from designlab.plots.scales import Axis


def infeasible_areas(
    space: Space, texts: Sequence[str], axes: Sequence[Axis], pixels: int = 120
) -> dict[tuple[int, int], Bools]:
    """By (row, column) of the matrix: an image of the constraints on just those two factors."""
    areas = {}
    # An equality would shade the whole panel, and a condition's runs lie along one line of it.
    plain = (c for c in parse_all(texts, space) if c.columns and not c.ingredients)
    constraints = [c for c in plain if not c.columns & space.conditions.keys()]
    steps = (np.arange(pixels) + 0.5) / pixels
    for row, up in enumerate(axes):
        for column, across in enumerate(axes[:row]):
            own = tuple(c for c in constraints if c.columns <= {up.index, across.index})
            if own:
                group = Group(space, own)
                x, y = np.meshgrid(across.values_at(steps), up.values_at(steps))
                grids = {across.index: x.ravel(), up.index: y.ravel()}
                values = np.column_stack([grids[k] for k in group.columns])
                area = (violations(group.program, values) > 0).reshape(x.shape)
                areas[row, column], areas[column, row] = area, area.T
    return areas
