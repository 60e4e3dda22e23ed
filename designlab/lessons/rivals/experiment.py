"""Four ideas of "spread out", each given the same runs in a square."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from designlab.api.scoring import criterion, score
from designlab.arrays import Floats
from designlab.design import Design
from designlab.experiments.stages import Experiment, Stage, making
from designlab.lessons.plane import Plane, survey

RIVALS = {"maximin": "Maximin", "minimax": "Minimax", "discrepancy": "Discrepancy", "phi_p": "φp"}
POWERS = (1, 2, 5, 10, 20, 50, 100)
RESOLUTION = 0.02  # values of a factor that are closer than this count as one
_RECIPES: dict[str, dict[str, Any]] = {
    "maximin": {"method": "free_points", "criterion": "maximin", "iterations": 4800},
    "minimax": {"method": "free_points", "criterion": "minimax", "iterations": 800},
    "discrepancy": {"method": "auto", "criterion": "centered_l2", "iterations": 100_000},
}
_SHORT_SEARCH = {"iterations": 20_000, "restarts": 12}


@dataclass(frozen=True)
class Rival:
    design: Design
    plane: Plane
    discrepancy: float  # centred L2
    values: Floats  # the distinct values of the first factor
    repeats: Floats  # how many runs have each


def _rival(design: Design) -> Rival:
    ordered = np.sort(design.points[:, 0])
    groups = np.split(ordered, np.flatnonzero(np.diff(ordered) >= RESOLUTION) + 1)
    values, repeats = np.array([(group.mean(), len(group)) for group in groups]).T
    return Rival(design, survey(design.points), score(design, "centered_l2"), values, repeats)


def rivals(n: int) -> Experiment[dict[str, Rival]]:
    """Free maximin and minimax designs, and a Latin hypercube of low discrepancy."""
    found: dict[str, Rival] = {}
    for key, span in (("maximin", (0, 0.25)), ("discrepancy", (0.25, 0.3)), ("minimax", (0.3, 1))):
        found[key] = _rival((yield from making(n=n, p=2, seed=1, span=span, **_RECIPES[key])))
        yield Stage(span[1], dict(found))


@dataclass(frozen=True)
class Powered:
    rival: Rival
    power: float
    pairs: Floats  # the two ends of every pair of runs
    weights: Floats  # each pair's share of Σ d^−power
    powers: Floats
    reciprocals: Floats  # 1/φ of this design, at each of `powers`

    @property
    def pairs_that_count(self) -> int:
        """The fewest pairs that make up 90% of the sum."""
        return int(np.searchsorted(np.sort(self.weights)[::-1].cumsum(), 0.9 - 1e-9)) + 1


def powered(n: int, power: float) -> Experiment[Powered]:
    """A Latin hypercube that minimises φ_p at this power, and the pairs that its score heeds."""
    goal = criterion("phi_p", power=power)
    # A high power heeds so few pairs that one search gets stuck. So every power chooses among
    # the same designs: the best found for each of them, and the proven maximin one.
    rivals = [(yield from making("branch_and_bound", n, 2, 1, (0, 0.1)))]
    for k, other in enumerate(POWERS):
        span = 0.1 + 0.9 * k / len(POWERS), 0.1 + 0.9 * (k + 1) / len(POWERS)
        aim = criterion("phi_p", power=other)
        rivals.append((yield from making("anneal", n, 2, 1, span, criterion=aim, **_SHORT_SEARCH)))
    design = min(rivals, key=lambda rival: score(rival, goal))
    pairs = design.points[np.column_stack(np.triu_indices(n, 1))]
    distances = np.linalg.norm(pairs[:, 0] - pairs[:, 1], axis=1)
    terms = (distances.min() / distances) ** power
    powers = np.union1d(np.geomspace(1, 200, 40), [power])
    curve = np.array([1 / score(design, "phi_p", power=q) for q in powers])
    yield Stage(1, Powered(_rival(design), power, pairs, terms / terms.sum(), powers, curve))
