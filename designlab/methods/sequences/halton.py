from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.maths.digital import precision
from designlab.maths.primes import digits_needed, first_primes, is_prime, next_prime
from designlab.methods.base import Method
from designlab.methods.sequences.common import SCRAMBLE, SKIP, describe, is_scrambled
from designlab.options import Integers


def radical_inverse(
    first: int, n: int, base: int, rng: np.random.Generator | None = None
) -> Floats:
    """Mirror the digits of n successive indices about the point: 10 = 1010₂ gives 0.0101₂.

    With `rng`, each digit place is permuted at random (Owen 2017).
    """
    used = digits_needed(first + n, base)
    places = used if rng is None else precision(base)
    rest, mirrored = np.arange(first, first + n), np.zeros(n, np.int64)
    for place in range(places):
        rest, digit = np.divmod(rest, base) if place < used else (rest, np.zeros(1, np.int64))
        mirrored = mirrored * base + (digit if rng is None else rng.permutation(base)[digit])
    return mirrored / base**places


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    generators = options["generators"]
    if generators is None:
        return
    if len(generators) != p:
        message = f"{p} factors need {p} generators, not {len(generators)}."
        raise DesignError(message, "generators", [{"p": len(generators)}])
    for index, number in enumerate(generators):
        if not is_prime(number):
            message = f"Generators must be prime, and {number} is not: try {next_prime(number)}."
            raise DesignError(message, "generators")
        if number in generators[:index]:
            message = f"The generator {number} is given twice, which makes two factors equal."
            raise DesignError(message, "generators")


def _build(job: Job) -> Progress:
    bases = job.options["generators"] or first_primes(job.p)
    rng = job.rng if job.options["scramble"] else None
    points = np.empty((job.n, job.p))
    for k, base in enumerate(bases):
        points[:, k] = radical_inverse(job.options["skip"], job.n, base, rng)
    named = listed(bases, "and") if job.p <= 8 else f"{bases[0]} … {bases[-1]}"
    return describe(f"the Halton sequence on {named}", job, points)


HALTON = Method(
    key="halton",
    title="Halton sequence",
    summary="Mirrors the digits of the run number, in a different prime base for each factor.",
    family="Sequences",
    reference="Halton (1960)",
    build=_build,
    sieved=True,
    continues=True,
    options=(
        Integers(
            "generators",
            None,
            "A different prime for each factor; by default the first p.",
            low=2,
            high=100_000,
        ),
        replace(SKIP, default=1),
        SCRAMBLE,
    ),
    check=_check,
    random=is_scrambled,
    note="It starts at index 1. SciPy starts at 0, which is `skip=0`.",
)
