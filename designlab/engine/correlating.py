"""Pair the factors' values so that they have the declared rank correlations.

Iman and Conover's (1982) method gives the shape of the Gaussian copula, and swaps of nearby ranks
remove the error that it leaves. Only the pairing changes, so a Latin hypercube stays one.
"""

from functools import lru_cache

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import exchange
from designlab.engine.bands import Bands, new_bands
from designlab.engine.chance import State, below, new_state
from designlab.engine.descent import descended
from designlab.engine.metropolis import nearby_ranks
from designlab.engine.problem import Problem
from designlab.factors.correlation import matrix_of
from designlab.factors.exploration import even_points, pool_size
from designlab.maths.cells import place, random_levels, ranks
from designlab.maths.correlation import matrix_power, mean_ranks, spearman, standardised

PROMISE, PROMISED_RUNS = 0.01, 50  # how near its target each pair comes, from so many runs
_BAND, _NARROWEST_BAND = 0.007, 0.002  # what a search may use of that
_MOST_MADE_UP = 0.05  # by which new runs depart from the target, to make up for the old
_LEASH = 0.25  # of the spacing of the runs: how far a search may move a correlated value
_MOST_EVEN_WIDTH = 32
_SWAPS_A_VALUE, _MOST_WORK = 3000, 3e8


def target_of(problem: Problem) -> Floats:
    names = [problem.space[k].name for k in problem.correlated]
    return matrix_of(dict(problem.correlation), names)


def _tolerance(problem: Problem) -> float:
    """For the whole design. It is narrower in an extension, whose new runs cause all the error."""
    band = max(_BAND * (PROMISED_RUNS / problem.n) ** 0.5, _NARROWEST_BAND)
    return float(band * (problem.added / problem.n) ** 0.5)


def _scores_and_errors(problem: Problem, new: Floats) -> tuple[Floats, Floats]:
    """The new runs' ranks among all, factor-major, and by how much each pair misses its aim."""
    old, target = problem.old_points[:, problem.correlated], target_of(problem)
    scores = standardised(mean_ranks(np.vstack([old, new[:, problem.correlated]])))
    aim, made_up = target, _MOST_MADE_UP * problem.added / problem.n
    if problem.kept > 1:
        miss = (spearman(old) - target) * problem.kept / problem.n
        aim = (
            target
            + miss
            - (miss - miss.clip(-_NARROWEST_BAND, _NARROWEST_BAND)).clip(-made_up, made_up)
        )
    errors = scores.T @ scores - aim
    np.fill_diagonal(errors, 0.0)
    return np.array(scores[problem.kept :].T, order="C"), errors


def _mixing(problem: Problem) -> Floats:
    """What turns independent normal scores into those of the copula."""
    return matrix_power(2 * np.sin(np.pi / 6 * target_of(problem)), 0.5)


def _iman_conover(problem: Problem, levels: Ints) -> Ints:
    from scipy.special import ndtri

    scores = ndtri(place(levels, len(levels)))
    if len(levels) > levels.shape[1]:  # with fewer runs, chance correlations cannot be removed
        scores = scores @ matrix_power(scores.T @ scores, -0.5)
    return ranks(np.round(scores @ _mixing(problem), 12))


@lru_cache(maxsize=4)
def _even_ranks(problem: Problem) -> Ints:
    """Those of the copula's support points, given the old runs."""
    from scipy.special import ndtr, ndtri

    width, rng = len(problem.correlated), np.random.default_rng(problem.seed)
    levels = _iman_conover(problem, random_levels(problem.added, width, rng))
    if width > _MOST_EVEN_WIDTH:
        return levels
    normal = ndtri(even_points(range(width), 0, pool_size(width)).clip(1e-9)) @ _mixing(problem)
    sample, old = ndtr(normal / normal.std(axis=0)), problem.old_points[:, problem.correlated]
    runs = descended(place(levels, len(levels)), old, sample, lambda _, trial: trial)
    return ranks(np.round(runs, 6))


def paired(problem: Problem, new: Floats, even: bool) -> Floats:
    """The new runs, with about their correlations."""
    new, columns = new.copy(), problem.correlated
    order = _even_ranks(problem) if even else _iman_conover(problem, ranks(new[:, columns]))
    new[:, columns] = np.take_along_axis(np.sort(new[:, columns], axis=0), order, axis=0)
    return new


@jit.lean
def _mend(
    scores: Floats, order: Ints, errors: Floats, slices: Ints, chance: State, reach: int, steps: int
) -> None:
    """Make those swaps within a slice that lower the sum of the errors' fourth powers."""
    p, n = scores.shape
    for _ in range(steps):
        k = below(chance, p)
        low, gap = nearby_ranks(chance, n, 1 + below(chance, reach))
        a, b = order[k, low], order[k, low + gap]
        shift, rise = scores[k, b] - scores[k, a], 0.0
        for other in range(p):
            after = errors[k, other] + shift * (scores[other, a] - scores[other, b])
            rise += after**4 - errors[k, other] ** 4 if other != k else 0.0
        if rise < 0 and slices[a] == slices[b]:
            for other in range(p):
                if other != k:
                    errors[k, other] += shift * (scores[other, a] - scores[other, b])
                    errors[other, k] = errors[k, other]
            exchange(scores, k, a, b)
            order[k, low], order[k, low + gap] = b, a


def mended(problem: Problem, new: Floats, rng: np.random.Generator) -> Floats:
    """The new runs, with every pair as near its aim as swaps can bring it."""
    new, columns, n = new.copy(), problem.correlated, len(new)
    scores, errors = _scores_and_errors(problem, new)
    order, slices = np.argsort(scores, axis=1, kind="stable"), problem.new_slices(new)
    chance, enough, steps = new_state(rng), _tolerance(problem) / 3, max(scores.size // 8, 16)
    rounds = int(min(_SWAPS_A_VALUE * scores.size, _MOST_WORK / (len(columns) + 8)) / steps)
    for turn in range(rounds if n > 1 else 0):
        if np.abs(errors).max() <= enough:
            break
        reach = max(n * min(1 + turn // 100, 10) // 20, 3 * problem.slices)  # far ones come last
        _mend(scores, order, errors, slices, chance, reach, steps)
    for k, runs in zip(columns, order, strict=True):
        new[runs, k] = np.sort(new[:, k])
    return new


def bands_for(problem: Problem, new: Floats, x: Floats, may_stray: bool) -> Bands:
    """For a search from these new runs, whose moved factors are the rows of `x`.

    Pushing runs apart would flatten the copula, so correlated values stay near their start.
    """
    is_free = np.count_nonzero(target_of(problem), axis=1) == 1
    spacing = problem.n ** (-1 / max(len(is_free) - is_free.sum(), 1))
    leash = np.where(is_free, 1.0, _LEASH * spacing * may_stray)
    rows = [problem.moved.index(k) for k in problem.correlated]
    return new_bands(x, rows, *_scores_and_errors(problem, new), leash, _tolerance(problem))
