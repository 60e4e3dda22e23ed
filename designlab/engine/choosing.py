"""Choose rows of a table: the most representative, or the most spread out.

One row at a time gives way to the best of all the others, which needs only a sum for each row of
the table. So memory is linear in its length.
"""

from collections.abc import Callable

import numpy as np

from designlab.arrays import Bools, Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.criteria.base import Criterion
from designlab.criteria.distance import MAXIMIN
from designlab.criteria.kinds import Kinds, squared_distances
from designlab.criteria.region import energy_distance, mean_distance, mean_distances

_MOST_PAIRS = 1.5e9  # times the factors and 4: between the rows offered and the table's sample
_ROWS_A_RUN, _FEWEST_ROWS = 10, 12_000  # that are offered, of a longer table
_EXCHANGE_WORK, _CALL_WORK = 1e9, 50_000  # rows times factors: in all, and a step's overhead
_MOST_SWEEPS, _FEWEST_SWEEPS = 150, 2
_HOT, _COLD = 0.03, 0.003  # of what a random choice loses by each run
_STEEPEST, _MOST_POTENTIAL = 50.0, 1e6  # a greater one would cost a running sum its digits
_TRIALS, _TRIAL_NANOSECONDS = 20_000, 2e9  # for a criterion that is evaluated in full
_MOST_SLACK, _AMPLE_TRIALS = 3.0, 50  # of a run's share of the value; trials for each exchange
_NUMBERS_ALONE = 0.5  # their weight, beside the distance that counts labels too
_JUDGED_ROWS = 4000


def _sweeps(count: int, table: Floats) -> int:
    each = count * (len(table) * (table.shape[1] + 4) + _CALL_WORK)
    return int(np.clip(_EXCHANGE_WORK / each, _FEWEST_SWEEPS, _MOST_SWEEPS))


def _sweep(
    chosen: Ints,
    free: Bools,
    sums: Floats,
    terms: Callable[[int], Floats],
    noise: Callable[[], Floats | float],
) -> bool:
    """Let each chosen row give way to the free one with the least sum. −1 is a place to fill."""
    before = chosen.copy()
    for place, row in enumerate(before.tolist()):
        checkpoint()
        if row >= 0:
            sums -= (own := terms(row))
            free[row] = True
        chosen[place] = best = int(np.where(free, sums + noise(), np.inf).argmin())
        sums += own if best == row else terms(best)
        free[best] = False
    return not np.array_equal(chosen, before)


def _deviations(table: Floats, kinds: Kinds) -> Floats:
    """Each numeric column with the deviation of a uniform one, so that outliers do not mute it."""
    deviations = table.std(axis=0) * 12**0.5
    return table / np.where([kind.ordered for kind in kinds] & (deviations > 0), deviations, 1.0)


def representative(
    table: Floats, kinds: Kinds, old: Floats, free: Bools, count: int, rng: np.random.Generator
) -> tuple[Ints, float]:
    """Rows that, with the `old` runs, have a low energy distance to the table, by annealing.

    Also that distance, as a share of the mean for random rows.
    """
    from scipy.spatial.distance import cdist

    both = _deviations(np.vstack([table, old]), kinds)
    table, old, n = both[: len(table)], both[len(table) :], len(old) + count
    rows = rng.permutation(np.flatnonzero(free))[: max(_ROWS_A_RUN * count, _FEWEST_ROWS)]
    most = max(int(_MOST_PAIRS / (len(rows) * (table.shape[1] + 4))), _JUDGED_ROWS)
    offered, sample = table[rows], table[rng.permutation(len(table))[:most]]
    # Each label would get the same numbers as the others, unless the numbers count alone too.
    numeric = [k for k, kind in enumerate(kinds) if kind.ordered]
    alone = np.array(offered[:, numeric], order="C") if 0 < len(numeric) < len(kinds) else None
    numeric_kinds = tuple(kinds[k] for k in numeric)

    def mean_to(others: Floats) -> Floats:
        means = mean_distances(offered, others, kinds)
        if alone is not None:
            means += _NUMBERS_ALONE * mean_distances(alone, others[:, numeric], numeric_kinds)
        return means

    def terms(row: int) -> Floats:
        distances = np.sqrt(squared_distances(offered[row, None], offered, kinds)[0])
        if alone is not None:
            distances += _NUMBERS_ALONE * cdist(alone[row, None], alone)[0]
        return distances / -n

    attraction = mean_to(sample)
    sums = attraction - (mean_to(old) * len(old) / n if len(old) else 0)

    def noise() -> Floats:
        return temperature * gumbel[rng.integers(len(rows)) :][: len(rows)]

    gumbel = -rng.gumbel(size=2 * len(rows)) * attraction.mean() / n
    chosen, unused = rng.permutation(len(rows))[:count], np.ones(len(rows), bool)
    unused[chosen] = False
    sums -= mean_to(offered[chosen]) * count / n
    for temperature in np.geomspace(_HOT, _COLD, (sweeps := _sweeps(count, offered)) - 2):  # noqa: B007
        _sweep(chosen, unused, sums, terms, noise)
    for _ in range(max(sweeps // 4, 2)):
        if not _sweep(chosen, unused, sums, terms, lambda: 0.0):
            break
    return rows[chosen], _against_chance(np.vstack([old, offered[chosen]]), table, kinds)


def _against_chance(runs: Floats, table: Floats, kinds: Kinds) -> float:
    """NaN if the table is too long to tell. n random rows of N lose (1/n − 1/N) of its spread."""
    if len(table) > 2 * _JUDGED_ROWS or len(runs) >= len(table):
        return np.nan
    spread = mean_distance(table, table, kinds)
    chance = spread * (len(table) / len(runs) - 1) / (len(table) - 1)
    return energy_distance(runs, table, kinds, spread) / chance


def _power(goal: Criterion) -> float:
    """The q for which the criterion follows Σ distance^−q over the pairs of runs, or else 0."""
    return goal.repulsion(**goal.settings) if goal.repulsion else 0.0


def _distances(point: Floats, table: Floats, kinds: Kinds, norm: float) -> Floats:
    if norm == 2:
        return np.sqrt(squared_distances(point[None], table, kinds)[0])
    gaps = np.abs(table - point)
    gaps = np.where([kind.ordered for kind in kinds], gaps, gaps > 0)
    return np.asarray(np.linalg.norm(gaps, norm, axis=1))


def _repelled(
    table: Floats, kinds: Kinds, old: Floats, free: Bools, count: int, goal: Criterion, first: int
) -> tuple[tuple[float, float], Ints]:
    """Each row the farthest from those before, and then exchanges that lower Σ distance^−power."""
    norm, power = goal.settings.get("norm", 2.0), min(_power(goal) or np.inf, _STEEPEST)
    free, chosen, nearest = free.copy(), np.full(count, first), np.full(len(table), np.inf)
    for point in old if len(old) else table[first, None]:
        checkpoint()
        nearest = np.minimum(nearest, _distances(point, table, kinds, norm))
    for place in range(count):
        checkpoint()
        chosen[place] = best = np.where(free, nearest, -1.0).argmax()
        scale, free[best] = max(nearest[best], 1e-9), False
        away = _distances(table[best], table, kinds, norm)
        nearest = np.minimum(nearest, away) if place or len(old) else away

    def potential(point: Floats) -> Floats:
        spans = _distances(point, table, kinds, norm) / scale
        return np.asarray(spans.clip(_MOST_POTENTIAL ** (-1 / power)) ** -power)

    def merit() -> tuple[float, float]:
        runs = np.vstack([old, table[chosen]])
        pairs = (
            _distances(runs[k], runs[:k], kinds, norm) for k in range(max(len(old), 1), len(runs))
        )
        found = [(-d.min(), ((d / scale).clip(1e-3) ** -power).sum()) for d in pairs]
        closeness = max((pair[0] for pair in found), default=0.0)
        total = np.log(sum(pair[1] for pair in found) + 1e-300) - power * np.log(scale)
        return (closeness if _power(goal) == np.inf else total), total

    sums = sum(map(potential, (*old, *table[chosen])), np.zeros(len(table)))
    found = [(merit(), chosen.copy())]
    for _ in range(_sweeps(4 * count, table)):
        if not _sweep(chosen, free, sums, lambda row: potential(table[row]), lambda: 0.0):
            break
        found.append((merit(), chosen.copy()))
    return min(found, key=lambda one: one[0])


def spread_out(
    table: Floats,
    kinds: Kinds,
    old: Floats,
    free: Bools,
    count: int,
    goal: Criterion,
    rng: np.random.Generator,
) -> Ints:
    """Rows that, with the `old` runs, do well under a distance criterion."""
    rows, pairwise = np.flatnonzero(free), goal if _power(goal) else MAXIMIN
    starts = rng.choice(rows, 1 if len(old) else max(_sweeps(12 * count, table) // 2, 1)).tolist()
    tries = (_repelled(table, kinds, old, free, count, pairwise, first) for first in starts)
    chosen = min(tries, key=lambda one: one[0])[1]
    if _power(goal):
        return chosen

    def loss(trial: Ints) -> float:
        return float(goal.score(np.vstack([old, table[trial]]), kinds)) * (-1) ** goal.maximise

    cost = 5e4 + goal.nanoseconds(len(old) + count, len(kinds))
    offers = rng.choice(rows, min(_TRIALS, int(_TRIAL_NANOSECONDS / cost))).tolist()
    best, least = chosen, (current := loss(chosen))
    # Threshold accepting, if there are trials enough to try every exchange again and again.
    slack = _MOST_SLACK / count * min(len(offers) / (count * len(rows)) / _AMPLE_TRIALS, 1)
    for row, threshold in zip(offers, np.linspace(slack, 0, len(offers)), strict=True):
        checkpoint()
        trial = chosen.copy()
        trial[rng.integers(count)] = row
        if row not in chosen and (value := loss(trial)) <= current + threshold * abs(least):
            chosen, current = trial, value
            best, least = (trial, value) if value < least else (best, least)
    return best
