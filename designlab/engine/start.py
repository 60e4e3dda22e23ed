"""A feasible first design: Latin if swaps can make it so, and otherwise drawn from the region."""

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.engine.chance import State, below, new_state
from designlab.engine.problem import Problem
from designlab.engine.strata import in_empty_strata
from designlab.factors import machine
from designlab.factors.region import Group
from designlab.maths.cells import place, ranks

_MOST_REPAIR_LINES = 1e8  # lines of the constraints' program, run in all
_FLATTEST = 0.4  # a Latin design narrower than this share of the region is lying along its edge
_FEW_RUNS, _TRIES = 4, 100


@jit.exact
def _shuffle(
    program: Floats,
    both: Floats,
    wrong: Floats,
    stack: Floats,
    chance: State,
    steps: int,
    mix: bool,
) -> None:
    """Swap values between runs unless that adds to their violation.

    `both` holds the values and the points. Only infeasible runs start a swap, unless `mix`.
    """
    values, (n, width) = both[0], both[0].shape
    a = idle = 0
    while steps > 0 and idle <= n:
        a = (a + 1) % n
        if wrong[a] == 0 and not mix:
            idle += 1
            continue
        steps, idle = steps - 1, 0
        b, k = below(chance, n), below(chance, width)
        values[a, k], values[b, k] = values[b, k], values[a, k]
        at_a = machine.violation(program, values[a], stack)
        at_b = machine.violation(program, values[b], stack)
        if at_a + at_b <= (wrong[a] + wrong[b]) * (1 + 1e-9):
            wrong[a], wrong[b] = at_a, at_b
            both[1, a, k], both[1, b, k] = both[1, b, k], both[1, a, k]
        else:
            values[a, k], values[b, k] = values[b, k], values[a, k]


def _repaired(group: Group, points: Floats, rng: np.random.Generator) -> Floats | None:
    """The same coordinates, paired so that every run is feasible, if swaps can find a way."""
    both, wrong = np.array([group.values(points), points]), group.violations(points)
    arguments = group.program, both, wrong, np.empty(machine.STACK), new_state(rng)
    most = int(_MOST_REPAIR_LINES / len(group.program))
    _shuffle(*arguments, min(1000 * points.size + 20_000, most), False)
    if wrong.any():
        return None
    _shuffle(*arguments, min(20 * points.size, most), True)
    return both[1]


def _hugs_the_edge(points: Floats, pool: Floats) -> bool:
    """Whether being Latin has pressed the runs against a constraint, as x1 + x2 <= 1 does."""
    inward = pool.mean(axis=0) - points.mean(axis=0)
    return len(points) > 3 and np.std(points @ inward) < _FLATTEST * np.std(pool @ inward)


def _spread(group: Group, old: Floats, added: int, rng: np.random.Generator) -> Floats:
    """Each run is the best of a few feasible candidates: the farthest from the runs before it."""
    total, width = len(old) + added, len(group.columns)
    choices = int(np.clip(1e8 / (total * added * width), 1, 16))
    candidates = group.draw(added * choices, rng)
    if choices == 1:
        return candidates
    from scipy.spatial.distance import cdist

    def as_run(points: Floats) -> Floats:
        columns = zip(group.factors, group.values(points).T, strict=True)
        return np.column_stack([factor.to_unit(values) for factor, values in columns])

    placed, at, chosen = np.vstack([as_run(old), np.empty((added, width))]), as_run(candidates), []
    for i in range(added):
        rivals = np.arange(i * choices, (i + 1) * choices)
        squares = cdist(at[rivals], placed[: len(old) + i], "sqeuclidean")
        chosen.append(rivals[((squares + 1e-12) ** -(width**0.5)).sum(axis=1).argmin()])
        placed[len(old) + i] = at[chosen[-1]]
    return candidates[chosen]


def _from_region(group: Group, old: Floats, added: int, rng: np.random.Generator) -> Floats:
    points = _spread(group, old, added, rng)
    if len(old):
        return points
    # Stratify each factor on its own distribution over the region, wherever that is feasible.
    for k, pool in enumerate(group.sample().points.T):
        trial = points.copy()
        trial[:, k] = np.quantile(pool, place(ranks(points[:, k]), added))
        points = np.where((group.violations(trial) == 0)[:, None], trial, points)
    return points


def _farthest_of_several(
    problem: Problem, n: int, centered: bool, rng: np.random.Generator
) -> Floats:
    """With few new runs, the choice among spare strata matters more than any swap."""
    from scipy.spatial.distance import cdist

    few = problem.kept and n - problem.kept <= _FEW_RUNS
    count = max(min(_TRIES, 10**6 // (n * len(problem.space))), 1) if few else 1
    tries = [in_empty_strata(problem, n, centered, rng) for _ in range(count)]
    return max(tries, key=lambda new: cdist(new, problem.old_points).min()) if few else tries[0]


def feasible_start(problem: Problem, n: int, centered: bool, rng: np.random.Generator) -> Floats:
    """The new runs that bring the design up to n."""
    new = _farthest_of_several(problem, n, centered, rng)
    for group in problem.groups:
        pool, old = group.sample().points, problem.old_points[:, group.columns]
        latin = _repaired(group, new[:, group.columns], rng)
        if latin is None or _hugs_the_edge(latin, pool):
            latin = _from_region(group, old, len(new), rng)
        new[:, group.columns] = latin
    return new
