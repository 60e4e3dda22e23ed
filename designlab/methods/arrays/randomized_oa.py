import numpy as np

from designlab.engine.job import Job, Progress
from designlab.maths.cells import place
from designlab.methods.arrays.common import ARRAY_OPTIONS, check_array, chosen_plan, planned_array
from designlab.methods.base import Method
from designlab.options import Flag


def _build(job: Job) -> Progress:
    plan, centered = chosen_plan(job.n, job.p, job.options), job.options["centered"]
    array = planned_array(plan, job)
    rng = None if centered else job.rng
    points = np.array([place(array[:, j], s, rng) for j, s in enumerate(plan.levels)]).T
    labels = "its levels relabelled at random and " if job.options["relabel"] else ""
    where = "at the centres of" if centered else "at random within"
    repeats = job.n - len(np.unique(array, axis=0)) if centered else 0
    warning = f"{repeats:,} of the runs repeat another. Set centered to false, or use oa_lhs."
    return Progress(
        points,
        f"{plan}, with {labels}runs {where} their cells.",
        (warning,) if repeats else (),
        {"cells": plan.levels},
    )


RANDOMIZED_OA = Method(
    key="randomized_oa",
    title="Randomized orthogonal array",
    summary="An orthogonal array, relabelled at random, with a random point in each run's cell.",
    family="Array-based",
    reference="Owen (1992)",
    build=_build,
    options=(
        *ARRAY_OPTIONS,
        Flag("centered", False, "Put runs at the centres of cells.", label="Cell centres"),
    ),
    check=check_array,
    random=lambda options: options["relabel"] or not options["centered"],
    note=(
        "It chooses its array as `oa_lhs` does, but is not a Latin hypercube. With "
        "`centered=True` and `relabel=False`, it is the array itself."
    ),
)
