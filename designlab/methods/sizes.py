"""Refusals of sizes that several methods share."""

from bisect import bisect_left
from collections.abc import Callable

from designlab.errors import DesignError


def check_planar(key: str, p: int, instead: str) -> None:
    if p > 2:
        message = f"{key} takes at most 2 factors, not {p:,}. {instead} takes more."
        raise DesignError(message, "p", [{"p": 2}, {"method": instead}])


def check_runs(key: str, n: int, p: int, least: int, most: int, instead: str) -> None:
    """Refuse an n outside least … most, and name a method that takes it."""
    if n < least:
        message = f"{key} needs at least {least} runs, not {n}. lhs takes any number."
        raise DesignError(message, "n", [{"n": least}, {"method": "lhs"}])
    if n > most:
        raise DesignError(
            f"{key} takes at most {most:,} runs when p is {p:,}, not {n:,}. {instead} takes more.",
            "n",
            [{"n": most}, {"method": instead}],
        )


def largest(holds: Callable[[int], bool], high: int) -> int:
    """The last of 1 … high for which a condition holds, or 0; once false, it must stay false."""
    return bisect_left(range(1, high + 1), True, key=lambda size: not holds(size))
