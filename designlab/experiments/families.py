"""One design of every family that exists at a size."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from designlab import limits
from designlab.engine.problem import Problem
from designlab.errors import DesignError
from designlab.run.request import Request, make_request

# Each row's first method that exists stands for it.
MEMBERS: tuple[dict[str, tuple[str, dict[str, Any]]], ...] = (
    {"Random": ("random", {})},
    {"Latin hypercube": ("lhs", {})},
    {"Maximin": ("auto", {"criterion": "maximin"})},
    {"MaxPro": ("anneal", {"criterion": "maxpro"})},
    {"Sobol'": ("sobol", {"scramble": True})},
    {"Uniform": ("uniform_design", {})},
    {"Array-based": ("oa_lhs", {})},
    {"Orthogonal": ("orthogonal_lhs", {}), "Nearly orthogonal": ("nearly_orthogonal_lhs", {})},
    {"Periodic": ("periodic", {})},
    {"Good lattice": ("good_lattice", {})},
    {"Halton": ("halton", {"scramble": True})},
)
_SHARE_OF_BUDGET = 3


def every_family(
    n: int,
    p: int,
    seed: int,
    problem: Problem | None = None,
    within: limits.Limits = limits.LIBRARY,
) -> Iterator[tuple[str, Request | DesignError]]:
    """Each family's title, with the request for its design or else why there is none."""
    for member in MEMBERS:
        refusals = []
        for title, (method, options) in member.items():
            try:
                request = make_request(method, n, p, seed, options, within, problem)
            except DesignError as error:
                refusals.append((title, error))
                continue
            if request.iterations > 100_000:
                request = replace(request, iterations=request.iterations // _SHARE_OF_BUDGET)
            yield title, request
            break
        else:
            yield refusals[0]
