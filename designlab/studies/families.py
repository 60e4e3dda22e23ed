"""One design of every family that exists at a size."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any

from designlab import limits
from designlab.design import Design
from designlab.errors import DesignError
from designlab.methods.pace import Pace
from designlab.methods.setting import Setting
from designlab.run.request import make_request
from designlab.run.runner import Run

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
    setting: Setting | None = None,
    within: limits.Limits = limits.LIBRARY,
) -> Generator[tuple[str, Design | DesignError] | None, None, None]:
    """Yields None while it works, and each family's design or else why there is none."""
    for member in MEMBERS:
        result: tuple[str, Design | DesignError] | None = None
        for title, (method, options) in member.items():
            try:
                request = make_request(method, n, p, seed, options, within, setting)
                if request.iterations > 100_000:
                    request = replace(request, iterations=request.iterations // _SHARE_OF_BUDGET)
                for step in Run(request, Pace(threads=1)).steps():  # noqa: B007
                    yield None
                result = title, step.design
                break
            except DesignError as error:
                result = result or (title, error)
        yield result
