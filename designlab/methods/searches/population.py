"""What the searches that keep many designs, and evaluate each in full, have in common."""

from collections.abc import Mapping
from math import isqrt
from typing import Any

from designlab.criteria.base import Criterion
from designlab.engine.budgets import round_budget
from designlab.engine.options import check_start
from designlab.errors import DesignError

_MAX_PAIR_TERMS = 4 * 10**7  # n²p: one evaluation of this many fills a slice
_MAX_VALUES = 2**24  # population × n × p: two copies take 256 MiB

SIZE_NOTE = (
    f"Each candidate is evaluated in full, so n²p is limited to {_MAX_PAIR_TERMS:,}, and "
    f"population × n × p to {_MAX_VALUES:,}."
)


def check_population(n: int, p: int, options: Mapping[str, Any]) -> None:
    if n * n * p > _MAX_PAIR_TERMS:
        most = isqrt(_MAX_PAIR_TERMS // p)
        raise DesignError(
            f"This search evaluates every candidate in full, so at p = {p:,} it takes at most "
            f"{most:,} runs, not {n:,}. anneal can serve this size.",
            "n",
            [{"n": most}],
        )
    if options["population"] * n * p > _MAX_VALUES:
        most = _MAX_VALUES // (n * p)
        raise DesignError(
            f"A population of {options['population']:,} designs of {n:,} × {p:,} needs too much "
            f"memory. Use at most {most:,}, or anneal, which keeps one design.",
            "population",
            [{"population": most}],
        )
    check_start(n, p, options)


def population_budget(n: int, p: int, criterion: Criterion) -> int:
    """Under a second, or up to five where that is under 5,000 candidates."""
    cost = criterion.nanoseconds(n, p)
    return round_budget(min(max(3.5e8 / cost, 5000), 1000 * n * p, 5e9 / cost))
