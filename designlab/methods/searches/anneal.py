from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from designlab.engine import cooling
from designlab.engine.budgets import swap_budget
from designlab.engine.job import Job, Progress
from designlab.engine.options import SWAP_OPTIONS, check_start
from designlab.engine.walker import Walker
from designlab.errors import DesignError
from designlab.methods.base import Method, Search
from designlab.options import Choice, Real

_MANUAL_RANGE = 20.0  # first temperature over last, when only one is given


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_start(n, p, options)
    hot, cold = options["start_temperature"], options["end_temperature"]
    if hot is not None and cold is not None and cold > hot:
        message = f"end_temperature ({cold:g}) must not be above start_temperature ({hot:g})."
        raise DesignError(message, "end_temperature")


def _build(job: Job) -> Iterator[Progress]:
    walker = Walker.begin(job)
    schedule, warm = job.options["schedule"], job.options["start"] is not None
    hot, cold = job.options["start_temperature"], job.options["end_temperature"]
    manual = None
    if (hot or cold) and not walker.finished:
        manual = replace(
            cooling.automatic(walker, job.iterations),
            hot=hot or cold * _MANUAL_RANGE,
            cold=cold or hot / _MANUAL_RANGE,
            linear=schedule == "linear",
        )
    origin = (
        "the given design"
        if warm
        else "a random start"
        if job.restricted
        else "a random Latin hypercube"
    )
    walker.description = f"Annealed from {origin}, with {schedule} cooling."
    return cooling.anneal(walker, manual, schedule == "linear", warm)


ANNEAL = Method(
    key="anneal",
    title="Simulated annealing",
    summary="Swaps two runs' values at a time, and takes some bad swaps while it is hot.",
    family="Searches",
    reference="Morris and Mitchell (1995); swap updates of Jin, Chen and Sudjianto (2005)",
    build=_build,
    options=(
        Choice(
            "schedule",
            "geometric",
            "How the temperature falls.",
            choices=("geometric", "linear"),
            advanced=True,
        ),
        Real(
            "start_temperature",
            None,
            "At first, a swap that worsens the criterion by this fraction has a 37% chance.",
            low=1e-15,
            high=1e6,
            advanced=True,
        ),
        Real(
            "end_temperature",
            None,
            "The same, at the last step.",
            low=1e-15,
            high=1e6,
            advanced=True,
        ),
        *SWAP_OPTIONS,
    ),
    search=Search("phi_p", swap_budget),
    check=_check,
    latin=True,
    fills_region=True,
)
