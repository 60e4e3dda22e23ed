"""Latin hypercubes whose factors have a correlation of exactly zero."""

from collections.abc import Mapping
from typing import Any

from designlab.engine.job import Job, Progress
from designlab.errors import counted
from designlab.methods.base import Method
from designlab.methods.orthogonal.layout import Chance, centres
from designlab.methods.orthogonal.planner import (
    CONSTRUCTIONS,
    MAX_TABULATED,
    most_columns,
    nearest_runs,
    plans,
)
from designlab.methods.orthogonal.refusals import Alternative, next_method, refuse_runs
from designlab.methods.orthogonal.spread import MAX_RUNS, SPREAD, spread
from designlab.methods.orthogonal.twins import is_crowded, parted
from designlab.options import Choice, Flag

_CHOICES = " Its free choices, such as columns and signs, were made to improve the separation."


def orthogonal_hypercube(
    n: int, p: int, rng: Chance, second_order: bool = False, construction: str = "auto"
) -> Progress:
    """The design of a size that exists, with a warning if it fills space badly."""
    draws = [plan.layout for plan in plans(n, p, second_order, construction)]
    if rng is None:
        layout = draws[0](p, None)
        levels, origin, choices = layout.levels(p), layout.description, ""
    else:
        levels, origin = (parted if n > MAX_RUNS and p > 1 else spread)(draws, n, p, rng)
        choices = _CHOICES * (p > 1)
    points = centres(levels, n)
    warnings: tuple[str, ...] = ()
    if is_crowded(points):
        warnings = (
            "Some runs are closer together than is usual in a random design. "
            "nearly_orthogonal_lhs gives up exact orthogonality to avoid that.",
        )
    kind = "A second-order orthogonal" if second_order else "An orthogonal"
    return Progress(points, f"{kind} Latin hypercube, from {origin}.{choices}", warnings)


def _build(job: Job) -> Progress:
    options = job.options
    rng = job.rng if options["spread"] else None
    return orthogonal_hypercube(job.n, job.p, rng, options["second_order"], options["construction"])


def _cause(n: int, p: int, most: int, second_order: bool, construction: str) -> str:
    kind = "second-order orthogonal" if second_order else "orthogonal"
    if p > 1 and (n % 4 == 2 or n == 3):
        rule = "3" if n == 3 else "of the form 4m + 2"
        return (
            f"No orthogonal Latin hypercube has {n:,} runs: when n is {rule}, "
            "two factors are never exactly uncorrelated."
        )
    if p >= n and p > 1:
        return f"Orthogonal factors need more runs than factors, not {n:,} for {p:,}."
    if n > MAX_TABULATED and construction not in ("auto", "stacking"):
        return f"{construction} takes at most {MAX_TABULATED:,} runs, not {n:,}."
    source = "The known constructions give" if construction == "auto" else f"{construction} gives"
    if not most:
        return f"{source} no {kind} Latin hypercube of {counted(n, 'run')}."
    return f"{source} at most {counted(most, kind + ' factor')} in {n:,} runs, not {p:,}."


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    second_order, construction = options["second_order"], options["construction"]
    most = most_columns(n, second_order, construction)
    if p <= most:
        return
    alternatives: list[Alternative] = []
    if most > 1:
        alternatives.append((counted(most, "factor"), {"p": most}))
    if p <= most_columns(n, second_order):
        alternatives.append(("the construction auto", {"construction": "auto"}))
    elif p <= most_columns(n, False, construction):
        alternatives.append(("first-order orthogonality alone", {"second_order": False}))
    raise refuse_runs(
        _cause(n, p, most, second_order, construction),
        p,
        nearest_runs(n, p, second_order, construction),
        [*alternatives, next_method(n, p)],
    )


ORTHOGONAL_LHS = Method(
    key="orthogonal_lhs",
    title="Orthogonal Latin hypercube",
    summary="Every two factors have a correlation of exactly zero.",
    family="Orthogonal",
    reference="Ye (1998); Steinberg and Lin (2006); Cioppa and Lucas (2007); Pang, Liu and Lin "
    "(2009); Lin, Mukerjee and Tang (2009); Sun, Liu and Lin (2009, 2010); Lin, Bingham, Sitter "
    "and Tang (2010)",
    build=_build,
    options=(
        Flag(
            "second_order",
            False,
            "Also make every factor uncorrelated with all squares and products of two factors.",
            label="Second-order",
        ),
        Choice(
            "construction",
            "auto",
            "auto tries those that reach this size. In Lin and Tang, kronecker is Theorems 19.2.6 "
            "and 19.2.8, and kronecker_pair is Theorem 19.2.7.",
            choices=CONSTRUCTIONS,
            advanced=True,
        ),
        SPREAD,
    ),
    check=_check,
    random=lambda options: options["spread"],
    latin=True,
    example=(16, 3),
    note="None exists at n = 3 or n = 4m + 2. Every other n from 11 takes at least 6 factors, and "
    "some take far more: 25 × 12, 49 × 24, 81 × 50, 121 × 84, 256 × 248. Runs lie on cell "
    "centres. The separation is improved at every size, and a design whose closest runs are still "
    "closer than random ones carries a warning. In very large, wide designs, only runs that are "
    f"far too close are sure to be noticed. Beyond {MAX_TABULATED:,} runs the only construction "
    "is `stacking`. That one, `ye`, `cioppa_lucas` and the rotation methods are reconstructed "
    "without the papers.",
)
