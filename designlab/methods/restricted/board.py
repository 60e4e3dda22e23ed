"""The coordinates in which annealing works under a setting, and the way back from them."""

from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.criteria.distance_swaps import ignoring_fixed_pairs, is_distance
from designlab.errors import DesignError
from designlab.factors.region import feasible
from designlab.maths.cells import place, ranks
from designlab.methods.base import Job, Progress
from designlab.methods.restricted import categories
from designlab.methods.restricted.start import feasible_start
from designlab.methods.restricted.strata import with_balanced_levels
from designlab.methods.searches.guard import new_guard
from designlab.methods.searches.walker import Walker, round_budget, swap_budget
from designlab.methods.setting import Setting
from designlab.swaps import walk as walks
from designlab.swaps.chance import new_state


def board_for(job: Job) -> "Board | None":
    return Board(job, job.setting) if job.setting and job.setting.restricts_search else None


def board_budget(n: int, p: int, criterion: Criterion, setting: Setting) -> int:
    """The most that `auto` spends unasked. Its quickest kernel cannot serve a board."""
    return round_budget(min(4000 * (n - setting.kept) * p, 3 * swap_budget(n, p, criterion)))


def _new_runs(job: Job, setting: Setting) -> Floats:
    if job.options["start"] is None:
        return feasible_start(setting, job.n, job.options["centered"], job.rng)
    new = np.array(job.options["start"], float)[setting.kept :]
    if not setting.constraints and not setting.kept:
        cells = place(ranks(new), job.n) if job.options["centered"] else new
        return with_balanced_levels(setting, cells)
    if not (allowed := feasible(setting.constraints, setting.values(new))).all():
        run = setting.kept + int(allowed.argmin()) + 1
        raise DesignError(f"Run {run} of the start design breaks a constraint.", "start")
    return new


class Board:
    """Old runs and categories stay where they are, and the other factors' values are swapped."""

    def __init__(self, job: Job, setting: Setting) -> None:
        self._setting, goal = setting, job.goal
        self._start = np.vstack([setting.old_points, _new_runs(job, setting)])
        if job.options["start"] is None:
            self._start = categories.dealt(setting, self._start)
        self._values = np.vstack([setting.old_values, setting.values(self._start[setting.kept :])])
        unordered = setting.categorical if goal.family else []  # a user's function sees them all
        self._moved = [k for k in range(job.p) if k not in unordered]
        self._by_distance = is_distance(goal) or not self._moved
        self._deals = bool(unordered) and not self._by_distance
        self._x = self._coordinates(goal.settings.get("norm", 2.0))
        if self._moved and not self._by_distance:
            goal.check_size(job.n, len(self._moved))
            if setting.kept and goal.family and not np.isfinite(goal.score(self._x)):
                raise DesignError(
                    f"The old runs already make {goal.key} infinite. maximin can extend them.",
                    "criterion",
                    [{"criterion": "maximin"}],
                )

    def _coordinates(self, norm: float) -> Floats:
        x, space = self._start[:, self._moved], self._setting.space
        if not self._by_distance:
            return x
        for column, k in enumerate(self._moved):
            if space[k].count:
                x[:, column] = space[k].to_unit(self._values[:, k])
        corners = [
            categories.corners(space[k], self._values[:, k], len(self._moved), norm)
            for k in self._setting.categorical
        ]
        return np.hstack([x, *corners, np.zeros((len(x), int(not self._moved)))])

    def walker(self, job: Job) -> Walker:
        setting, moved = self._setting, len(self._moved)
        x = np.array(self._x.T, order="C")
        walk = walks.new_walk(x, job.iterations, new_state(job.rng), setting.kept)
        walk = walk._replace(order=np.ascontiguousarray(walk.order[:moved]))
        objective = job.goal.objective(x)
        if setting.kept and is_distance(job.goal):
            objective = ignoring_fixed_pairs(objective, setting.kept)
        elif setting.kept:
            objective = replace(objective, heat=None)
        movable = replace(job, n=job.n - setting.kept, p=max(moved, 1))
        walker = Walker(movable, objective, walk, finished=movable.n < 2 or not moved)
        if setting.constraints:
            walker.guard = new_guard(setting.constraints, self._values, self._moved)
        walk.marks[walks.BEST] = walker.evaluate()
        return walker

    def _remark(self) -> str:
        setting, remarks = self._setting, []
        if self._by_distance and setting.kept:
            remarks.append("pairs of old runs are left out")
        if self._by_distance and any(f.count and not f.is_categorical for f in setting.space):
            remarks.append("integers stand at their levels")
        if len(self._moved) < len(setting.space):
            remarks.append(f"categories are {'unordered' if self._by_distance else 'left out'}")
        return f" In the search's own value, {'; '.join(remarks)}." if remarks else ""

    def finish(self, progress: Progress) -> Progress:
        """Progress in the search's coordinates, as progress in the unit cube."""
        points, first = self._start.copy(), self._setting.kept
        order = ranks(progress.points[first:, : len(self._moved)])
        cells = np.sort(points[first:, self._moved], axis=0)
        points[first:, self._moved] = np.take_along_axis(cells, order, axis=0)
        if self._deals:
            points = categories.dealt(self._setting, points)
        return replace(progress, points=points, description=progress.description + self._remark())
