from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np

from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.maths.digital import niederreiter_matrices
from designlab.maths.fields import MAX_TABLE_ORDER, finite_field, has_field
from designlab.maths.polynomials import irreducibles
from designlab.methods.base import Method
from designlab.methods.sequences.common import SCRAMBLE, SKIP, digital_sequence, is_scrambled
from designlab.options import Integer


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    base = options["base"]
    if base is not None and not has_field(base):
        nearest = [next(filter(has_field, count(base, step))) for step in (-1, 1)]
        raise DesignError(
            f"niederreiter needs a base that is a prime, or a prime power up to "
            f"{MAX_TABLE_ORDER:,}, not {base}: try {listed(nearest)}.",
            "base",
            [{"base": order} for order in nearest],
        )


def _build(job: Job) -> Progress:
    base = job.options["base"] or next(filter(has_field, count(job.p)))
    field = finite_field(base)
    by_degree = irreducibles(field, job.p)
    t = sum(rules.size - len(rules) for rules in by_degree)
    return digital_sequence(
        f"the Niederreiter sequence in base {base} (t {'≤' if t else '='} {t})",
        job,
        base,
        lambda size: np.vstack([niederreiter_matrices(field, rules, size) for rules in by_degree]),
    )


NIEDERREITER = Method(
    key="niederreiter",
    title="Niederreiter sequence",
    summary="A sequence in any prime-power base, with t = 0 if the base is at least p.",
    family="Sequences",
    reference="Niederreiter (1987, 1988)",
    build=_build,
    continues=True,
    options=(
        Integer(
            "base",
            None,
            "A prime power; by default the smallest that is at least p.",
            low=2,
            high=4099,
        ),
        SKIP,
        SCRAMBLE,
    ),
    check=_check,
    random=is_scrambled,
    example=(64, 4),
    note=(
        "Each factor takes a monic irreducible polynomial, lowest degrees first, and t is at most "
        "the sum of the degrees less p. In a prime base of at least p it is the Faure sequence. "
        "Other programs choose other numerators, so their points differ."
    ),
)
