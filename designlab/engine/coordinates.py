"""The coordinates in which annealing works under a problem, and the way back from them."""

from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.distance_swaps import ignoring_fixed_pairs, is_distance
from designlab.engine import categories
from designlab.engine import walk as walks
from designlab.engine.budgets import round_budget, swap_budget
from designlab.engine.chance import new_state
from designlab.engine.guard import new_guard
from designlab.engine.job import Job, Progress
from designlab.engine.problem import Problem
from designlab.engine.start import feasible_start
from designlab.engine.strata import with_balanced_levels
from designlab.engine.walker import Walker
from designlab.errors import DesignError
from designlab.factors.region import feasible
from designlab.maths.cells import place, ranks


def coordinates_for(job: Job) -> "Coordinates | None":
    return Coordinates(job, job.problem) if job.problem and job.problem.restricts_search else None


def restricted_budget(n: int, p: int, criterion: Criterion, problem: Problem) -> int:
    """The most that `auto` spends unasked. Its quickest kernel cannot serve a coordinates."""
    return round_budget(min(4000 * (n - problem.kept) * p, 3 * swap_budget(n, p, criterion)))


def _new_runs(job: Job, problem: Problem) -> Floats:
    if job.options["start"] is None:
        return feasible_start(problem, job.n, job.options["centered"], job.rng)
    new = np.array(job.options["start"], float)[problem.kept :]
    if not problem.constraints and not problem.kept:
        cells = place(ranks(new), job.n) if job.options["centered"] else new
        return with_balanced_levels(problem, cells)
    if not (allowed := feasible(problem.constraints, problem.values(new))).all():
        run = problem.kept + int(allowed.argmin()) + 1
        raise DesignError(f"Run {run} of the start design breaks a constraint.", "start")
    return new


class Coordinates:
    """Old runs and categories stay where they are, and the other factors' values are swapped."""

    def __init__(self, job: Job, problem: Problem) -> None:
        self._problem, goal = problem, job.goal
        self._start = np.vstack([problem.old_points, _new_runs(job, problem)])
        if job.options["start"] is None:
            self._start = categories.with_spread_categories(problem, self._start)
        self._values = np.vstack([problem.old_values, problem.values(self._start[problem.kept :])])
        unordered = (
            problem.categorical if not goal.has(Trait.FUNCTION) else []
        )  # a user's function sees them all
        self._moved = [k for k in range(job.p) if k not in unordered]
        self._by_distance = is_distance(goal) or not self._moved
        self._deals = bool(unordered) and not self._by_distance
        self._x = self._coordinates(goal.settings.get("norm", 2.0))
        if self._moved and not self._by_distance:
            goal.check_size(job.n, len(self._moved))
            if (
                problem.kept
                and not goal.has(Trait.FUNCTION)
                and not np.isfinite(goal.score(self._x))
            ):
                raise DesignError(
                    f"The old runs already make {goal.key} infinite. maximin can extend them.",
                    "criterion",
                    [{"criterion": "maximin"}],
                )

    def _coordinates(self, norm: float) -> Floats:
        x, space = self._start[:, self._moved], self._problem.space
        if not self._by_distance:
            return x
        for column, k in enumerate(self._moved):
            if space[k].count:
                x[:, column] = space[k].to_unit(self._values[:, k])
        corners = [
            categories.corners(space[k], self._values[:, k], len(self._moved), norm)
            for k in self._problem.categorical
        ]
        return np.hstack([x, *corners, np.zeros((len(x), int(not self._moved)))])

    def walker(self, job: Job) -> Walker:
        problem, moved = self._problem, len(self._moved)
        x = np.array(self._x.T, order="C")
        walk = walks.new_walk(x, job.iterations, new_state(job.rng), problem.kept)
        walk = walk._replace(order=np.ascontiguousarray(walk.order[:moved]))
        objective = job.goal.objective(x)
        if problem.kept and is_distance(job.goal):
            objective = ignoring_fixed_pairs(objective, problem.kept)
        elif problem.kept:
            objective = replace(objective, heat=None)
        movable = replace(job, n=job.n - problem.kept, p=max(moved, 1))
        walker = Walker(movable, objective, walk, finished=movable.n < 2 or not moved)
        if problem.constraints:
            walker.guard = new_guard(problem.constraints, self._values, self._moved)
        walk.marks[walks.BEST] = walker.evaluate()
        return walker

    def _remark(self) -> str:
        problem, remarks = self._problem, []
        if self._by_distance and problem.kept:
            remarks.append("pairs of old runs are left out")
        if self._by_distance and any(f.count and not f.is_categorical for f in problem.space):
            remarks.append("integers stand at their levels")
        if len(self._moved) < len(problem.space):
            remarks.append(f"categories are {'unordered' if self._by_distance else 'left out'}")
        return f" In the search's own value, {'; '.join(remarks)}." if remarks else ""

    def finish(self, progress: Progress) -> Progress:
        """Progress in the search's coordinates, as progress in the unit cube."""
        points, first = self._start.copy(), self._problem.kept
        order = ranks(progress.points[first:, : len(self._moved)])
        cells = np.sort(points[first:, self._moved], axis=0)
        points[first:, self._moved] = np.take_along_axis(cells, order, axis=0)
        if self._deals:
            points = categories.with_spread_categories(self._problem, points)
        return replace(progress, points=points, description=progress.description + self._remark())
