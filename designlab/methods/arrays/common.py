"""What the array-based methods share: the choice of an array, and the steps from it to a design."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Ints
from designlab.engine.job import Job
from designlab.errors import DesignError
from designlab.methods.arrays.catalogue import Levels
from designlab.methods.arrays.nearest import fewest_runs, nearest_runs, no_such_size
from designlab.methods.arrays.own_array import own_plan
from designlab.methods.arrays.planner import Plan, best_plan, level_powers, runs_unit
from designlab.options import Flag, Integer, Integers, Table

MAX_STRENGTH = limits.LIBRARY.runs.bit_length() - 1

ARRAY_OPTIONS = (
    Integers(
        "levels",
        None,
        "The array's levels: one number, or one for each factor. By default, the most that fit.",
        low=2,
        high=limits.LIBRARY.runs,
    ),
    Integer(
        "strength",
        None,
        "Any this many factors, at least, fill their cells evenly. By default, 2 or more.",
        low=2,
        high=MAX_STRENGTH,
    ),
    Table(
        "array",
        None,
        "Your own orthogonal array, a row for each run. Its first p columns are verified and used.",
        label="Your own array",
        reader="array",
        advanced=True,
    ),
    Flag(
        "relabel",
        True,
        "Permute each factor's levels at random, as an unbiased estimate of a mean requires.",
        label="Relabel levels",
        advanced=True,
    ),
)


def _levels(p: int, given: list[int] | None) -> Levels | None:
    if given is None:
        return None
    if len(given) not in (1, p):
        message = f"levels needs one number, or one for each factor: p is {p}, not {len(given)}."
        raise DesignError(message, "levels", [{"p": len(given)}, {"levels": given[:1]}])
    return tuple(given) * (p // len(given))


def chosen_plan(n: int, p: int, options: Mapping[str, Any]) -> Plan:
    """The array that the options ask for, or a refusal."""
    levels, least = _levels(p, options["levels"]), options["strength"] or min(p, 2)
    if least > p:
        message = f"Strength {least} needs at least {least} factors, but p is {p}."
        raise DesignError(message, "strength", [{"p": least}] + [{"strength": p}] * (p > 1))
    if options["array"] is not None:
        return own_plan(options["array"], n, p, levels, least)
    if plan := best_plan(n, p, levels, least):
        return plan
    unit = runs_unit(levels, least) if levels else 1
    fewest = max(fewest_runs(p, least), sum(levels or ()) - p + 1)
    sizes = nearest_runs(n, p, lambda size: best_plan(size, p, levels, least), unit, fewest)
    factors = f"levels {level_powers(levels)}" if levels else f"{p:,} factors"
    raise no_such_size(f"orthogonal array of strength {least} with {factors}", n, sizes)


def check_array(n: int, p: int, options: Mapping[str, Any]) -> None:
    chosen_plan(n, p, options)


def relabelled(array: Ints, levels: Levels, copies: int, rng: np.random.Generator) -> Ints:
    """Copies of the array, stacked, with each column of each copy relabelled at random."""
    columns = np.empty((len(levels), copies * len(array)), np.int64)
    for j, s in enumerate(levels):
        labels = rng.permuted(np.tile(np.arange(s), (copies, 1)), axis=1)
        columns[j] = labels[:, array[:, j]].ravel()
    return columns.T


def planned_array(plan: Plan, job: Job) -> Ints:
    if job.options["relabel"]:
        return relabelled(plan.source.build(), plan.levels, plan.copies, job.rng)
    return np.tile(plan.source.build(), (plan.copies, 1))


def latin_levels(array: Ints, rng: np.random.Generator) -> Ints:
    """Tang's step: the n/s runs at a column's level m take m·n/s … (m + 1)·n/s − 1, shuffled."""
    n = len(array)
    levels = np.empty(array.shape[::-1], np.int64)
    for j, column in enumerate(array.T):
        levels[j, np.argsort(column * n + rng.permutation(n))] = np.arange(n)
    return levels.T
