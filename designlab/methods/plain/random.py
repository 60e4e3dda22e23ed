from designlab.engine.job import Job, Progress
from designlab.methods.base import Method


def _build(job: Job) -> Progress:
    return Progress(job.rng.random((job.n, job.p)), "Independent uniform random points.")


RANDOM = Method(
    key="random",
    title="Random points",
    summary="Independent uniform points: the baseline, with clumps and gaps.",
    family="Plain",
    reference="Simple random sampling",
    build=_build,
    sieved=True,
)
