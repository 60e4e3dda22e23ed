"""Orthogonal designs whose factors have s levels, each used n/s times."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.engine.job import Job, Progress
from designlab.errors import counted
from designlab.methods.base import Method
from designlab.methods.orthogonal.layout import centres
from designlab.methods.orthogonal.many_levels import (
    MAX_LEVELS,
    largest_correlation,
    near_order,
    near_tiling,
    nearest_runs,
    tilings,
)
from designlab.methods.orthogonal.refusals import (
    Alternative,
    neighbours,
    next_method,
    refuse_runs,
)
from designlab.methods.orthogonal.spread import SPREAD, Draw, spread
from designlab.options import Integer


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    levels = options["levels"]
    if tilings(n, p, levels) or near_order(n, p, levels):
        return
    alternatives: list[Alternative] = []
    if levels is not None:
        for other in neighbours(levels, np.array([t.levels for t in tilings(n, p, None)])):
            alternatives.append((f"{other:,} levels", {"levels": other}))
    if levels is not None and n % levels:
        cause = f"{levels:,} levels cannot be used equally often in {counted(n, 'run')}."
    else:
        kind = counted(p, "orthogonal factor") + (f" of {levels:,} levels" if levels else "")
        cause = f"The known constructions do not give {kind} in {counted(n, 'run')}."
    raise refuse_runs(cause, p, nearest_runs(n, p, levels), [*alternatives, next_method(n, p)])


def _build(job: Job) -> Progress:
    n, p, asked = job.n, job.p, job.options["levels"]
    rng = job.rng if job.options["spread"] else np.random.default_rng(0)
    found = tilings(n, p, asked) or [near_tiling(n, p, asked, rng)]
    s = max((tiling.levels for tiling in found), key=lambda levels: (levels < n, levels))
    found = [tiling for tiling in found if tiling.levels == s]
    if job.options["spread"]:
        # Few columns of a large A repeat their rows, so each D₀ gets the smallest A that will do.
        smallest = {tiling.runs: tiling for tiling in reversed(found)}
        draws: list[Draw] = [smallest[runs].layout for runs in sorted(smallest, reverse=True)]
        if found[0].searched is not None:  # the plain form has pairs of factors on the diagonals
            draws = [lambda width, _: found[0].layout(width, rng)]
        levels, origin = spread(draws, n, p, job.rng)
    else:
        layout = max(found, key=lambda t: (t.runs * t.order, t.order)).layout(p)
        levels, origin = layout.levels(p), layout.description
    runs = np.ascontiguousarray(levels).view(f"V{levels.itemsize * p}")
    repeats = n - len(np.unique(runs))
    warning = (
        f"Only {n - repeats:,} of the runs differ, and a repeat tells nothing new about a "
        "deterministic model. More levels or more factors make repeats rarer."
    )
    kind, warnings = "An orthogonal", [warning] * bool(repeats)
    if found[0].searched is not None and (largest := largest_correlation(levels)):
        kind = "A nearly orthogonal"
        warnings.append(
            f"No exactly orthogonal design of {s:,} levels is known at this size, so this one is "
            f"nearly orthogonal: its largest correlation is {largest:.2g}."
        )
    description = f"{kind} design with {s:,} levels, from {origin}."
    return Progress(centres(levels, s), description, tuple(warnings))


ORTHOGONAL_DESIGN = Method(
    key="orthogonal_design",
    title="Orthogonal design",
    summary="Uncorrelated factors with fewer levels than runs, which leaves room for more factors.",
    family="Orthogonal",
    reference="Bingham, Sitter and Tang (2009)",
    build=_build,
    options=(
        Integer(
            "levels",
            None,
            "Levels of each factor. By default, the most below n that the size allows, or else n.",
            low=2,
            high=MAX_LEVELS,
        ),
        SPREAD,
    ),
    check=_check,
    random=lambda options: options["spread"],
    example=(32, 20),
    note="The design is the Kronecker product of a Hadamard matrix and a small orthogonal design, "
    "so that 16m runs take 12m factors of 16 levels. With `spread` off this is Lin and Tang's "
    "equation (19.18). With it on, it is (19.19), with the small design's rows reordered in each "
    "block of columns. Levels lie at (level − ½)/s. If `levels` is given and no exact design is "
    "known, the small one is an annealed hypercube of up to s − 1 factors, and a warning gives "
    "the largest correlation, which is at most the small design's (Theorem 19.3.1). That takes 32 "
    "runs of 16 levels to 30 factors. Reconstructed from Lin and Tang's account, without the "
    "paper.",
)
