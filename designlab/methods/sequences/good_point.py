from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.engine.job import Job, Progress
from designlab.maths.primes import first_primes, next_prime
from designlab.methods.base import Method
from designlab.methods.sequences.common import SCRAMBLE, SKIP, describe, is_scrambled
from designlab.options import Choice


def _good_point(kind: str, p: int) -> tuple[Floats, str]:
    """p numbers that, with 1, are independent over the rationals; and their name."""
    j = np.arange(1, p + 1)
    if kind == "cyclotomic":
        prime = next_prime(2 * p + 3)
        return 2 * np.cos(2 * np.pi * j / prime), f"2 cos(2πj/{prime})"
    if kind == "powers":
        return 2 ** (j / (p + 1)), f"2^(j/{p + 1})"
    return np.sqrt(first_primes(p)), "the square root of the j-th prime"


def _build(job: Job) -> Progress:
    point, name = _good_point(job.options["irrationals"], job.p)
    # In 64-bit fixed point, overflow drops the whole part and no digits are lost at a large index.
    steps = (point % 1 * 2.0**64).astype(np.uint64)
    skip = job.options["skip"]
    multiples = np.arange(skip, skip + job.n, dtype=np.uint64)[:, None] * steps
    if job.options["scramble"]:
        multiples += job.rng.bit_generator.random_raw(job.p)
    points = (multiples >> np.uint64(11)) / 2.0**53
    return describe(f"the good point sequence iγ mod 1, where γ_j is {name}", job, points)


GOOD_POINT = Method(
    key="good_point",
    title="Good point sequence",
    summary="The fractional parts of the multiples of one irrational point; any n will do.",
    family="Sequences",
    reference="Hua and Wang (1981); Fang and Wang (1994)",
    build=_build,
    continues=True,
    options=(
        Choice(
            "irrationals",
            "square_roots",
            "The point: square roots of primes, cosines of a prime's angles, or powers of a root "
            "of 2.",
            choices=("square_roots", "cyclotomic", "powers"),
        ),
        replace(SKIP, default=1),
        replace(SCRAMBLE, help="Shift each factor by a random amount, modulo 1."),
    ),
    random=is_scrambled,
    note="It starts at index 1. The point is rounded to 53 bits, and its multiples are exact.",
)
