"""Refusals of sizes, which name the nearest that exist."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from designlab.arrays import Ints
from designlab.errors import DesignError, counted, listed
from designlab.limits import LIBRARY

Alternative = tuple[str, Mapping[str, Any]]  # in words, and as a fix


def refuse_runs(
    cause: str, p: int, nearest: Iterable[int], alternatives: Sequence[Alternative] = ()
) -> DesignError:
    sizes = [int(size) for size in nearest if LIBRARY.allows(size, p)]
    ways = [f"{listed(f'{size:,}' for size in sizes)} runs"] if sizes else []
    ways += [words for words, _ in alternatives]
    fixes = [*({"n": size} for size in sizes), *(fix for _, fix in alternatives)]
    return DesignError(f"{cause} Use {', or '.join(ways) or 'fewer factors'}.", "n", fixes)


def next_method(n: int, p: int) -> Alternative:
    """The method to turn to when no exact design of this size is known."""
    key = "nearly_orthogonal_lhs" if p < n else "lhs"
    return key, {"method": key}


def check_more_runs_than_factors(key: str, n: int, p: int) -> None:
    if p >= n:
        fewer: list[Alternative] = [(counted(n - 1, "factor"), {"p": n - 1})] if n > 1 else []
        raise refuse_runs(
            f"{key} needs more runs than factors, not {n:,} for {p:,}.",
            p,
            [p + 1],
            [*fewer, next_method(n, p)],
        )


def neighbours(n: int, sizes: Ints) -> list[int]:
    """The sizes next below and next above n."""
    sides = (sizes[sizes < n], np.max), (sizes[sizes > n], np.min)
    return [int(nearest(side)) for side, nearest in sides if len(side)]


def multiples_near(n: int, units: Ints) -> Ints:
    """The positive multiples of each unit on either side of n."""
    multiples = np.concatenate([(n - 1) // units * units, (n // units + 1) * units])
    return multiples[multiples > 0]
