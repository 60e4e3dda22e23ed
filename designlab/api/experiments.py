"""Experiments on the methods themselves, each run to its end."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import Literal, TypeAlias, TypeVar

from designlab.engine.pace import Pace
from designlab.errors import DesignError, shown
from designlab.experiments import accuracy as accuracies
from designlab.experiments import frontier as frontiers
from designlab.experiments import race as races
from designlab.experiments.accuracy import Accuracy
from designlab.experiments.affordable import LIBRARY
from designlab.experiments.frontier import Frontier
from designlab.experiments.race import Race
from designlab.hints import CriterionLike, MethodLike, Seed
from designlab.run.request import seed_or_drawn

FunctionKey: TypeAlias = Literal["borehole", "ishigami", "additive", "interaction"]
T = TypeVar("T")
_PACE = Pace(seconds=0.1)


def _last(results: Iterable[T]) -> T:
    return deque(results, maxlen=1)[0]


def race(
    n: int,
    p: int,
    *,
    searches: Iterable[MethodLike] = races.USUAL_SEARCHES,
    criterion: CriterionLike = "phi_p",
    evaluations: int | None = None,
    seed: Seed | None = None,
) -> Race:
    """Run several searches from one random Latin hypercube, each for as many `evaluations`.

    By default there are enough for the whole race to take a second or two. The `criterion` must
    have a quick swap update. Without a `seed`, one is drawn and recorded on the result.

    >>> import designlab as dl
    >>> result = dl.race(10, 2, searches=["anneal", "best_of_n"], evaluations=500, seed=1)
    >>> result.to_frame().groupby("search")["evaluations"].max().tolist()
    [500, 500]
    """
    several = isinstance(searches, Iterable) and not isinstance(searches, str)
    given: list[object] = list(searches) if several else [searches]
    keys = [key for key in given if isinstance(key, str)]
    if len(keys) < len(given):
        raise DesignError(f"searches must be a list of keys, not {shown(searches)}.", "searches")
    settings = keys, criterion, evaluations, seed_or_drawn(seed)
    return _last(races.race(n, p, *settings, pace=_PACE, within=LIBRARY))


def frontier(
    n: int,
    p: int,
    first: CriterionLike = "maximin",
    second: CriterionLike = "centered_l2",
    *,
    effort: float = 1.0,
    seed: Seed | None = None,
) -> Frontier:
    """Find the Latin hypercubes that no other beats in both of two criteria.

    A small search takes about two seconds, which `effort` multiplies. Both criteria must have a
    quick swap update. Without a `seed`, one is drawn and recorded on the result.

    >>> import designlab as dl
    >>> found = dl.frontier(10, 2, "maximin", "max_correlation", effort=0.1, seed=1)
    >>> found.design(found.compromise)
    <Design: 10 runs of 2 factors>
    """
    given = first, second, effort, seed_or_drawn(seed)
    return _last(frontiers.frontier(n, p, *given, pace=_PACE, within=LIBRARY))


def accuracy(
    function: FunctionKey = "borehole",
    n: int = 64,
    *,
    repeats: int = 30,
    seed: Seed | None = None,
) -> Accuracy:
    """Measure how well five kinds of design, of `n` runs, integrate and predict a test function.

    Each kind is made `repeats` times. Without a `seed`, one is drawn and recorded on the result.

    >>> import designlab as dl
    >>> dl.accuracy("ishigami", n=8, repeats=2, seed=1).to_frame().shape
    (10, 4)
    """
    return _last(accuracies.accuracy(function, n, repeats, seed_or_drawn(seed), pace=_PACE))
