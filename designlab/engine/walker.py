"""A design under a swap search: its start, and its reports of progress."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.criteria.objective import MERIT, Objective
from designlab.engine import walk as walks
from designlab.engine.chance import new_state
from designlab.engine.guard import Guard
from designlab.engine.job import Job, Progress
from designlab.maths.cells import is_latin, place, random_levels, ranks


@dataclass
class Walker:
    """A design under search."""

    job: Job
    objective: Objective
    walk: walks.Walk
    description: str = ""
    warnings: tuple[str, ...] = ()
    structure: Mapping[str, Any] = field(default_factory=dict)
    finished: bool = False
    may_coincide: bool = False  # every factor repeats a value, so two runs can be equal
    guard: Guard | None = None  # only annealing heeds it

    @classmethod
    def begin(cls, job: Job, points: Floats | None = None) -> "Walker":
        """Start from `points`, or else from the user's design, or else from a random hypercube."""
        warnings: tuple[str, ...] = ()
        centered = job.options.get("centered", True)
        if points is None and job.options.get("start") is not None:
            points = np.array(job.options["start"], float)
            if not is_latin(points):
                outcome = "so its ranks were used" if centered else "and nor is the result"
                warnings = (f"The start design is not a Latin hypercube, {outcome}.",)
            points = place(ranks(points), job.n) if centered else points
        elif points is None:
            points = place(
                random_levels(job.n, job.p, job.rng), job.n, None if centered else job.rng
            )
        x = np.array(points.T, order="C")
        walk = walks.new_walk(x, job.iterations, new_state(job.rng))
        walker = cls(job, job.goal.objective(x), walk, warnings=warnings, finished=job.n < 2)
        walker.may_coincide = bool((np.diff(np.sort(x)) == 0).any(axis=1).all())
        walk.marks[walks.BEST] = walker.evaluate()
        return walker

    def call(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        """Run a kernel: compiled if the criterion is, and otherwise as plain Python."""
        return (kernel if self.objective.compiled else jit.uncompiled(kernel))(*arguments)

    def evaluate(self) -> float:
        return float(self.call(walks.evaluate, self.objective.tally, self.objective.reset))

    @property
    def step(self) -> int:
        return int(self.walk.counts[walks.STEP])

    def run(self, advance: Callable[[int], Any], nanoseconds: float = 0.0) -> Iterator[Progress]:
        """Call `advance(stop)` slice by slice, with a report after each."""
        job = self.job

        def reach(stop: int) -> int:
            advance(stop)
            return self.step

        walks.count_steps(self.walk, self.objective.tally, 0)
        self.walk.history[0, 4] = np.nan
        cost = nanoseconds or job.goal.step_nanoseconds(job.n, job.p)
        for done in job.pace.drive(reach, 0 if self.finished else job.iterations, cost):
            yield self.progress(done)

    def best_points(self) -> Floats:
        unsaved = self.walk.counts[walks.UNSAVED]
        return (self.objective.tally.x if unsaved else self.walk.best).T.copy()

    def progress(self, done: int) -> Progress:
        walk, tally, value_of = self.walk, self.objective.tally, self.objective.value_of
        history = walk.history[: walk.counts[walks.ROWS]].copy()
        history[:, 1:3] = value_of(history[:, 1:3])
        points = self.best_points()
        value, best = float(value_of(tally.gauge[MERIT])), float(value_of(walk.marks[walks.BEST]))
        if self.may_coincide and self.objective.compiled:
            # Kernels keep a zero distance finite, so such designs are scored in full.
            value, best = (
                float(self.job.goal.score(x)) if len(np.unique(x, axis=0)) < len(x) else tracked
                for x, tracked in ((tally.x.T, value), (points, best))
            )
        return Progress(
            points,
            self.description,
            self.warnings,
            self.structure,
            done,
            value,
            best,
            history,
            self.finished,
        )
