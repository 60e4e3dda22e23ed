from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.maths.curves import CURVES, Curve, curve_matrices
from designlab.methods.base import Method
from designlab.methods.sequences.common import SCRAMBLE, SKIP, digital_sequence, is_scrambled
from designlab.methods.sequences.published_net import MATRICES, check_matrices, from_matrices
from designlab.options import Integer


def _smallest_curve(p: int) -> Curve:
    return next(curve for curve in CURVES.values() if curve.places >= p)


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    if options["matrices"] is not None:
        return check_matrices(n, p, options)
    base, fitting = options["base"], _smallest_curve(p).base
    if base is not None and base not in CURVES:
        raise DesignError(
            f"niederreiter_xing has curves in base {listed(CURVES)}, not {base}. "
            "niederreiter takes any prime power.",
            "base",
            [{"base": fitting}, {"method": "niederreiter"}],
        )
    if base is not None and p > (most := CURVES[base].places):
        raise DesignError(
            f"The curve in base {base} gives at most {most} factors, not {p:,}. Use base "
            f"{fitting}, or give published matrices as an LDData file (matrices).",
            "p",
            [{"base": fitting}, {"p": most}],
        )


def _build(job: Job) -> Progress:
    if job.options["matrices"] is not None:
        return from_matrices(job)
    curve = CURVES.get(job.options["base"]) or _smallest_curve(job.p)
    base, genus = curve.base, curve.genus
    name = (
        f"a Niederreiter–Xing sequence in base {base}: the function-field variant on the curve "
        f"{curve.equation} (t ≤ {genus}), not the matrices of 1996"
    )
    made = digital_sequence(name, job, base, partial(curve_matrices, curve, job.p))
    if job.n >= base ** (genus + 1):
        return made
    empty = (
        f"t ≤ {genus} promises nothing below {base}^{genus + 1} runs. "
        "At this size, sobol or niederreiter may be more even."
    )
    return replace(made, warnings=(*made.warnings, empty))


NIEDERREITER_XING = Method(
    key="niederreiter_xing",
    title="Niederreiter–Xing sequence (variant)",
    summary="A sequence from an algebraic curve, with a small t for more factors than its base. "
    "It also takes published generating matrices.",
    family="Sequences",
    reference="After Niederreiter and Xing (1996)",
    build=_build,
    continues=True,
    options=(
        Integer(
            "base",
            None,
            "2, 3, 5 or the square of a prime power; by default the smallest that serves p.",
            low=2,
            high=2**20,
        ),
        SKIP,
        SCRAMBLE,
        MATRICES,
    ),
    check=_check,
    random=is_scrambled,
    example=(64, 4),
    note=(
        "This is a function-field variant, and does not give the matrices of the paper. Bases 2, "
        "3, 4 and 5 have elliptic curves, with t ≤ 1 for up to 4, 6, 8 and 9 factors. A base h² "
        "up to 256 has the Hermitian curve, with t ≤ h(h − 1)/2 for up to h³ factors. For more "
        "than 4 factors in base 2, give published `matrices`; any LDData `dnet` file in a prime "
        "base will do."
    ),
)
