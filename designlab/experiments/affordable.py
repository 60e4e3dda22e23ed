"""Which criteria and sizes an experiment of searches can take."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from designlab import limits
from designlab.criteria.base import Criterion
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.errors import DesignError, listed, size_words
from designlab.methods.sizes import largest

FEWEST_RUNS, FEWEST_FACTORS = 3, 2  # below these, all Latin hypercubes are alike


@dataclass(frozen=True)
class Allowance:
    runs: int  # each search holds an n × n table
    seconds: float
    score_seconds: float  # a slice cannot end in the middle of a score


APP = Allowance(runs=1000, seconds=30.0, score_seconds=0.05)
LIBRARY = Allowance(runs=4096, seconds=3600.0, score_seconds=5.0)


def swappable() -> dict[str, Criterion]:
    """The criteria that have a compiled swap update."""
    return {key: criterion for key, criterion in all_criteria().items() if criterion.swaps}


def as_swappable(choice: Any) -> Criterion:
    criterion = as_criterion(choice)
    if criterion.swaps is None:
        message = f"{criterion.key} has no quick swap update. Choose from {listed(swappable())}."
        raise DesignError(message, "criterion", [{"criterion": "maximin"}])
    return criterion


def check_size(
    experiment: str,
    n: int,
    p: int,
    criteria: list[Criterion],
    seconds: Callable[[int, int], float],
    otherwise: str,
    within: Allowance,
) -> None:
    """Refuse a size that would take too many `seconds`, and name one that works."""
    for name, word, size, least in (
        ("n", "runs", n, FEWEST_RUNS),
        ("p", "factors", p, FEWEST_FACTORS),
    ):
        if size < least:
            message = f"{experiment} needs at least {least} {word}, not {size}."
            raise DesignError(message, name, [{name: least}])

    def fits(runs: int, factors: int) -> bool:
        return (
            runs <= within.runs
            and limits.LIBRARY.allows(runs, factors)
            and all(factors <= c.max_factors for c in criteria)
            and all(c.nanoseconds(runs, factors) <= within.score_seconds * 1e9 for c in criteria)
            and seconds(runs, factors) <= within.seconds
        )

    if fits(n, p):
        return
    refusal = f"{experiment} would be too slow for {size_words(n, p)}."
    otherwise = otherwise if fits(FEWEST_RUNS, p) and n <= within.runs else ""
    if (runs := largest(lambda size: fits(size, p), min(n, within.runs))) >= FEWEST_RUNS:
        raise DesignError(f"{refusal} Use up to {runs:,} runs{otherwise}.", "n", [{"n": runs}])
    runs = min(n, 20)
    if (factors := largest(lambda size: fits(runs, size), p)) >= FEWEST_FACTORS:
        message = f"{refusal} Use {runs} runs of up to {factors:,} factors."
        raise DesignError(message, "p", [{"n": runs, "p": factors}])
    raise DesignError(f"{refusal} Leave the evaluations automatic.", "evaluations")
