from designlab.engine.job import Job, Progress
from designlab.engine.options import LATIN, SLICES, WEIGHT
from designlab.engine.start import new_design
from designlab.maths.cells import place, random_levels
from designlab.methods.base import Method
from designlab.options import Flag


def _build(job: Job) -> Progress:
    centered = job.options["centered"]
    if problem := job.restricted:
        return Progress(
            new_design(problem, centered, job.rng, even=False), "A random Latin hypercube."
        )
    points = place(random_levels(job.n, job.p, job.rng), job.n, None if centered else job.rng)
    where = "at the centres of" if centered else "at random within"
    return Progress(points, f"A random Latin hypercube, with runs {where} their cells.")


LHS = Method(
    key="lhs",
    title="Latin hypercube",
    summary="One run in each of n equal parts of every factor, paired at random.",
    family="Plain",
    reference="McKay, Beckman and Conover (1979)",
    build=_build,
    options=(
        Flag("centered", False, "Put runs at the centres of cells.", label="Cell centres"),
        SLICES,
        WEIGHT,
        LATIN,
    ),
    latin=True,
    fills_region=True,
)
