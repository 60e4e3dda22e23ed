"""A mixture's runs: support points of its blends, rounded so that the totals hold."""

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.engine.descent import descended
from designlab.factors.region import Combinations, Group
from designlab.factors.space import at_levels

_HALVINGS = 3  # of a step that would leave the region
_MOST_COMPARED = 3 * 10**8  # coordinates, in looking for the nearest feasible blends


def spread_blends(
    group: Group, runs: Floats, which: Ints, table: Combinations, old: Floats
) -> Floats:
    """These feasible runs, with their ingredients moved. Each keeps its combination of levels."""
    places, mixture = group.ingredients, group.mixture

    def whole(blends: Floats) -> Floats:
        points = runs.copy()
        points[:, places] = mixture.rounded(blends)
        return points

    def confine(blends: Floats, trial: Floats) -> Floats:
        for _ in range(_HALVINGS + 1):
            fits = mixture.polytope.holds(trial)
            if not group.is_polytope:
                fits &= group.violations(whole(trial)) == 0
            if fits.all():
                break
            blends = np.where(fits[:, None], trial, blends)
            trial = (blends + trial) / 2
        return np.where(fits[:, None], trial, blends)

    sample, directions = group.sample().points[:, places], mixture.polytope.directions
    blends = descended(runs[:, places], old[:, places], sample, confine, directions)
    return _feasible_and_distinct(group, whole(blends), runs, which, table, old)


def _feasible_and_distinct(
    group: Group, runs: Floats, start: Floats, which: Ints, table: Combinations, old: Floats
) -> Floats:
    """A run that rounding made infeasible, or a repeat, gives way to the nearest unused point."""

    def keys(points: Floats) -> list[bytes]:
        return [row.tobytes() for row in at_levels(group.factors, points).round(12)]

    is_wrong, used = group.violations(runs) > 0, set(keys(old))
    is_repeat = np.zeros(len(runs), bool)
    for run, key in enumerate(keys(runs)):
        is_repeat[run] = key in used
        used.update(() if is_wrong[run] else [key])
    if not (faulty := np.flatnonzero(is_wrong | is_repeat)).size:
        return runs
    spare = {key: row for row, key in enumerate(keys(table.points)) if key not in used}
    rows = np.array(list(spare.values()), int)[: _MOST_COMPARED // runs[faulty].size]
    points, labels = table.points[rows], table.which[rows]
    scale = table.points.std(axis=0) + 1e-12
    for run in sorted(faulty.tolist(), key=is_repeat.__getitem__):
        checkpoint()
        if (fitting := labels == which[run]).any():
            distances = (((points - runs[run]) / scale) ** 2).sum(axis=1)
            best = np.where(fitting, distances, np.inf).argmin()
            runs[run], labels[best] = points[best], -1
        elif is_wrong[run]:
            runs[run] = start[run]
    return runs
