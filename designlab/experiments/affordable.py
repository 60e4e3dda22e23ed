"""Which criteria and sizes an experiment of searches can take."""

from collections.abc import Callable
from typing import Any

from designlab.criteria.base import Criterion
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.errors import DesignError, listed, size_words
from designlab.methods.sizes import largest
from designlab.run.request import N, P

FEWEST_RUNS, FEWEST_FACTORS = 3, 2  # below these, all Latin hypercubes are alike
MOST_RUNS = 1000  # each search holds an n × n table
LONGEST_SECONDS = 30.0
_LONGEST_SCORE_SECONDS = 0.05  # a slice cannot end in the middle of one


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
    otherwise: str = "",
) -> None:
    """Refuse a size that would take too many `seconds`, and name one that works."""
    N.check(n)
    P.check(p)
    for name, word, size, least in (
        ("n", "runs", n, FEWEST_RUNS),
        ("p", "factors", p, FEWEST_FACTORS),
    ):
        if size < least:
            message = f"{experiment} needs at least {least} {word}, not {size}."
            raise DesignError(message, name, [{name: least}])

    def fits(runs: int, factors: int) -> bool:
        return (
            runs <= MOST_RUNS
            and all(factors <= c.max_factors for c in criteria)
            and all(c.nanoseconds(runs, factors) <= _LONGEST_SCORE_SECONDS * 1e9 for c in criteria)
            and seconds(runs, factors) <= LONGEST_SECONDS
        )

    if fits(n, p):
        return
    refusal = f"{experiment} would be too slow for {size_words(n, p)}."
    otherwise = otherwise if fits(FEWEST_RUNS, p) and n <= MOST_RUNS else ""
    if (runs := largest(lambda size: fits(size, p), min(n, MOST_RUNS))) >= FEWEST_RUNS:
        raise DesignError(f"{refusal} Use up to {runs:,} runs{otherwise}.", "n", [{"n": runs}])
    runs = min(n, 20)
    if (factors := largest(lambda size: fits(runs, size), p)) >= FEWEST_FACTORS:
        message = f"{refusal} Use {runs} runs of up to {factors:,} factors."
        raise DesignError(message, "p", [{"n": runs, "p": factors}])
    raise DesignError(f"{refusal} Leave the evaluations automatic.", "evaluations")
