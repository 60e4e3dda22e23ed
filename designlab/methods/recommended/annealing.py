"""Annealing as one of `auto`'s attempts, with temperatures learnt from the attempt before."""

from dataclasses import replace

from designlab.arrays import Floats
from designlab.criteria.objective import MERIT
from designlab.engine import cooling
from designlab.engine.job import Job
from designlab.engine.walk import BEST, ROWS
from designlab.engine.walker import Walker

# A discrepancy's design takes its shape while about this share of swaps is accepted.
_FREEZING_ACCEPTANCE = 0.11
_SLOW_SWEEPS = 2000  # a run this long has the usual temperatures, with no chill for haste


class Annealing:
    """`heat` is the first and last temperature, as multiples of `around` or else of the usual."""

    def __init__(
        self,
        job: Job,
        start: Floats | None = None,
        heat: tuple[float, float] | None = None,
        around: float | None = None,
    ) -> None:
        self._walker = walker = Walker.begin(job, start)
        manual = None
        if heat is not None and not walker.finished:
            slow = cooling.automatic(walker, _SLOW_SWEEPS * job.n * job.p)
            hot, cold = (around, around) if around else (slow.hot, slow.cold)
            manual = replace(slow, hot=heat[0] * hot, cold=heat[1] * cold)
        warm = start is not None or job.options["start"] is not None
        self._cool = cooling.annealer(walker, manual, warm=warm)

    def advance(self, stop: int) -> None:
        self._cool(stop)

    @property
    def value(self) -> float:
        objective = self._walker.objective
        return float(objective.value_of(objective.tally.gauge[MERIT]))

    @property
    def best(self) -> float:
        return float(self._walker.objective.value_of(self._walker.walk.marks[BEST]))

    def points(self) -> Floats:
        return self._walker.best_points()

    def freezing_point(self) -> float:
        """The temperature at which this finished run's acceptance rate crossed the mark."""
        walk = self._walker.walk
        rows = walk.history[: walk.counts[ROWS], 3:]
        temperature, acceptance = (rows[1:] if len(rows) > 1 else rows).T
        return float(
            temperature[min((acceptance > _FREEZING_ACCEPTANCE).sum(), len(acceptance) - 1)]
        )
