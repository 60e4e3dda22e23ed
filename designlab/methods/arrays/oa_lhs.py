from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.engine import cooling
from designlab.engine.budgets import swap_budget
from designlab.engine.job import Job, Progress
from designlab.engine.options import CENTERED, START, check_start
from designlab.engine.walker import Walker
from designlab.errors import DesignError
from designlab.maths.cells import cells_of, is_latin, place
from designlab.methods.arrays.common import ARRAY_OPTIONS, chosen_plan, latin_levels, planned_array
from designlab.methods.arrays.own_array import check_strength
from designlab.methods.arrays.planner import Plan
from designlab.methods.base import Method, Search
from designlab.methods.searches.columnwise_pairwise import descend
from designlab.options import Choice


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_start(n, p, options)
    plan = chosen_plan(n, p, options)
    if options["start"] is not None:
        start = np.array(options["start"], float)
        if not is_latin(start):
            raise DesignError("The start design is not a Latin hypercube.", "start")
        cells = cells_of(start, n) // (n // np.array(plan.levels))
        check_strength(cells, plan.levels, plan.strength, "The start design's array", "start")


def _first_design(job: Job, plan: Plan) -> tuple[Floats, str]:
    centered = job.options["centered"]
    if job.options["start"] is not None:
        start = np.array(job.options["start"], float)
        points = place(cells_of(start, job.n), job.n) if centered else start
        return points, f"The given Latin hypercube on {plan.notation}."
    levels = latin_levels(planned_array(plan, job), job.rng)
    return place(levels, job.n, None if centered else job.rng), f"A Latin hypercube on {plan}."


def _build(job: Job) -> Progress | Iterator[Progress]:
    plan = chosen_plan(job.n, job.p, job.options)
    points, description = _first_design(job, plan)
    structure, search = {"cells": plan.levels}, job.options["search"]
    if job.criterion is None:
        idle = (f"Without a criterion, the search {search} has no effect.",) * (search != "anneal")
        return Progress(points, description, idle, structure)
    walker = Walker.begin(job, points)
    how = "Annealed by swaps" if search == "anneal" else "Improved by each factor's best swap"
    walker.description = f"{description} {how} within the array's levels."
    walker.structure = structure
    walker.walk.block[:] = job.n // np.array(plan.levels)
    walker.finished = max(plan.levels) == job.n  # no two runs share a level
    if search != "anneal":
        return descend(walker, job)
    return cooling.anneal(walker, warm=job.options["start"] is not None)


OA_LHS = Method(
    key="oa_lhs",
    title="Array-based Latin hypercube",
    summary="A Latin hypercube in which any two or more factors also fill a coarse grid evenly.",
    family="Array-based",
    reference="Tang (1993); the searches of Leary, Bhaskar and Keane (2003)",
    build=_build,
    options=(
        *ARRAY_OPTIONS,
        Choice(
            "search",
            "anneal",
            "How a criterion is optimised. Either way, each run keeps its cell of the array.",
            choices=("anneal", "columnwise_pairwise"),
        ),
        CENTERED,
        replace(START, help="A Latin hypercube of the same levels and strength, to search from."),
    ),
    search=Search(None, swap_budget),
    check=_check,
    latin=True,
    note=(
        "It takes the most levels that reach the strength, and then the highest strength at those "
        "levels. Levels are equal, unless a mixed full factorial gives every factor at least as "
        "many. The arrays are full factorials and their zero-sum fractions; those of Bose, Bush, "
        "Rao–Hamming and Addelman–Kempthorne; Hadamard and difference matrices; ovoids; greedy "
        "linear codes of up to 16,384 runs; and products and copies of these. To use any other, "
        "give `array` a text file with a run on each line, as in Sloane's library, or a CSV file. "
        "With a criterion, swaps keep every run in its coarse cell, so use `restarts` to try "
        "other labellings. To estimate a mean, set `centered=False`. The searches are "
        "reconstructed without the paper, whose criterion is `audze_eglais`."
    ),
)
