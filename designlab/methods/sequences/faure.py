from collections.abc import Mapping
from typing import Any

from designlab.engine.job import Job, Progress
from designlab.errors import DesignError
from designlab.maths.digital import pascal_matrices
from designlab.maths.fields import finite_field
from designlab.maths.primes import is_prime, next_prime
from designlab.methods.base import Method
from designlab.methods.sequences.common import SCRAMBLE, SKIP, digital_sequence, is_scrambled
from designlab.options import Integer


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    base = options["base"]
    if base is not None and (base < p or not is_prime(base)):
        nearest = next_prime(max(base, p))
        message = f"faure needs a prime base of at least p = {p}, not {base}: try {nearest}."
        raise DesignError(message, "base", [{"base": nearest}])


def _build(job: Job) -> Progress:
    base = job.options["base"] or next_prime(job.p)
    return digital_sequence(
        f"the Faure sequence in base {base}",
        job,
        base,
        lambda columns: pascal_matrices(finite_field(base), job.p, columns),
    )


FAURE = Method(
    key="faure",
    title="Faure sequence",
    summary="A sequence with t = 0 in a prime base of at least p; n should be a power of the base.",
    family="Sequences",
    reference="Faure (1982)",
    build=_build,
    continues=True,
    options=(
        Integer("base", None, "A prime of at least p; by default the smallest.", low=2, high=4099),
        SKIP,
        SCRAMBLE,
    ),
    check=_check,
    random=is_scrambled,
    example=(27, 3),
)
