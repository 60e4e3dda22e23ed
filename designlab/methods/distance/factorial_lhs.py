"""Tang's Latin hypercube on a full factorial."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.arrays import Ints
from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.limits import LIBRARY
from designlab.maths.cells import place
from designlab.methods.base import Method
from designlab.methods.sizes import largest


def factorial_levels(s: int, p: int) -> Ints:
    """For each run a of the s^p factorial, column j is a number in base s.

    Its digits, most significant first, are a_j, a_1 … a_(j−1), s − 1 − a_(j+1) … s − 1 − a_p.
    """
    runs = np.arange(s**p)
    levels = np.empty((s**p, p), np.int64)
    for j in range(p):
        block = s ** (p - 1 - j)
        before, own, after = runs // (block * s), runs // block % s, runs % block
        levels[:, j] = own * s ** (p - 1) + before * block + (block - 1 - after)
    return levels


def _root(n: int, p: int) -> int:
    return largest(lambda s: s**p <= n, n)


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    s = _root(n, p)
    if s**p == n:
        return
    most = min(LIBRARY.runs, LIBRARY.cells // p)
    near = [size for size in (s**p, (s + 1) ** p) if 1 < size <= most]
    advice = f"Use {listed(f'{size:,}' for size in near)} runs" if near else "Use fewer factors"
    raise DesignError(
        f"factorial_lhs needs n = s^{p} for a whole number s, not {n:,}. "
        f"{advice}; anneal takes any n.",
        "n",
        [*({"n": size} for size in near), {"method": "anneal"}],
    )


def _build(job: Job) -> Progress:
    s = _root(job.n, job.p)
    description = f"A Latin hypercube that collapses to the {s}^{job.p} factorial."
    if s > 1:
        description += f" Its L∞ separation is 1/{s}, the factorial's own."
    return Progress(place(factorial_levels(s, job.p), job.n), description)


FACTORIAL_LHS = Method(
    key="factorial_lhs",
    title="Factorial-based hypercube",
    summary="A full factorial, tilted into a Latin hypercube with the same spacing.",
    family="Distance constructions",
    reference="Tang (1994)",
    build=_build,
    check=_check,
    random=lambda options: False,
    latin=True,
    example=(27, 3),
    note="Reconstructed without the paper. It needs n = s^p. The L∞ separation is 1/s, which no "
    "Latin hypercube exceeds. It is not maximin under L1: at 25 × 2 its separation is 6 cells, "
    "and that of `van_dam` is 7.",
)
