from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.engine.job import Job, Progress
from designlab.errors import DesignError
from designlab.methods.base import Method
from designlab.methods.sequences.common import SCRAMBLE, SKIP, describe, is_scrambled

_BITS = 32
_MAX_SKIPPED_VALUES = 2**29  # SciPy steps through skipped points one by one


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    most = _MAX_SKIPPED_VALUES // p
    if options["skip"] > most:
        message = f"With {p} factors, sobol can skip at most {most:,} points."
        raise DesignError(message, "skip", [{"skip": most}])


def _build(job: Job) -> Progress:
    from scipy.stats import qmc

    engine = qmc.Sobol(job.p, scramble=job.options["scramble"], bits=_BITS, rng=job.rng)
    if job.options["skip"]:
        engine.fast_forward(job.options["skip"])
    # SciPy warns unless its first draw is a power of two; the design carries that warning itself.
    points = np.vstack([engine.random(1), engine.random(job.n - 1)])
    return describe("the Sobol' sequence", job, points, base=2)


SOBOL = Method(
    key="sobol",
    title="Sobol' sequence",
    summary="A base-2 sequence, at its most even when n is a power of 2.",
    family="Sequences",
    reference="Sobol' (1967); direction numbers of Joe and Kuo (2008), through SciPy",
    build=_build,
    sieved=True,
    continues=True,
    options=(SKIP, SCRAMBLE),
    check=_check,
    random=is_scrambled,
)
