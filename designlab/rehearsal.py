"""Tiny designs and scores that between them use every kernel, and so compile it."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from designlab.analysis import projections, properties
from designlab.api import making, scoring, studies
from designlab.criteria.objective import MAX_CACHED_RUNS
from designlab.errors import DesignError
from designlab.experiments.frontier import frontier
from designlab.methods.base import Method
from designlab.options import Choice

Piece = tuple[str, Callable[[], object]]

_CUT: dict[str, Any] = {"constraints": "x1 + x2 <= 1.4"}
_KINDS = {"x1": (0, 1), "x2": (0, 1), "kind": ["a", "b", "c"]}


def _made(method: str, n: int = 9, **options: Any) -> Any:
    size = {} if "factors" in options else {"p": options.pop("p", 2)}
    return making.generate(method, n=n, seed=0, **size, **options)


def first_page() -> None:
    design = _made("anneal", 16, criterion="centered_l2", iterations=10)
    scoring.report(design)
    properties.checked_properties(design)


def _views() -> None:
    for design in _made("sobol", 16), _made("faure", 16), _made("lhs", 16):
        properties.checked_properties(design)
        scoring.t_value(design)
        for measure in projections.MEASURES:
            deque(projections.pair_map(design.points, measure), maxlen=0)


def _method(method: Method) -> None:
    n, p = method.example
    searches = method.search is not None and method.search.criterion is not None
    budget = {"iterations": 200} if searches else {}
    _made(method.key, n, p=p, **budget)
    for option in method.options:
        for choice in option.choices if isinstance(option, Choice) else ():
            with suppress(DesignError):  # not every choice suits the example's size
                _made(method.key, n, p=p, **budget, **{option.name: choice})
    if method.takes_constraints:
        _made(method.key, **budget, **_CUT)


def _criterion(key: str) -> None:
    for options in {"p": 2}, {"p": 4}, _CUT, {"factors": _KINDS}:
        for method in "anneal", "free_points":
            with suppress(DesignError):  # free_points does not serve every criterion
                scoring.score(_made(method, criterion=key, iterations=4, **options), key)


def _automatic() -> None:
    _made("auto", 12, iterations=10**5)
    _made("auto", 120, iterations=100)
    _made("auto", 64, p=5, iterations=100)
    _made("anneal", MAX_CACHED_RUNS + 1, iterations=1)


def _problems() -> None:
    for method in "auto", "lhs":
        budget = {"iterations": 100} if method == "auto" else {}
        _made(method, 12, p=3, correlation={("x1", "x2"): 0.5}, **budget)
        _made(method, 12, p=3, constraints="x1 + x2 + x3 == 1", **budget)
        _made(method, 12, slices=2, **budget)
        _made(method, 12, weight="x1 * x2", **budget)
    scoring.report(studies.extend(_made("lhs", **_CUT), add=3, seed=0, iterations=100))
    making.select(_made("random", 40), n=5, seed=0)


def _free_points() -> None:
    """The phases that only a longer search, or another norm, comes to."""
    for key in "maximin", "minimax", "star":
        _made("free_points", criterion=key, iterations=400)
    for key in "maximin", "minimax":
        _made("free_points", criterion=scoring.criterion(key, norm=1), iterations=4)
        _made("free_points", criterion=scoring.criterion(key, norm=0.5), iterations=4, **_CUT)


def _experiments() -> None:
    _made("anneal", criterion=lambda x: x[0, 0], iterations=20)
    deque(frontier(6, 2, effort=0.1), maxlen=0)


def pieces() -> Iterator[Piece]:
    """In the order in which people are likely to want them."""
    yield "annealing and scores", first_page
    yield "auto", _automatic
    yield "views", _views
    yield "regions", _problems
    yield from ((key, partial(_method, method)) for key, method in making.methods().items())
    yield from ((key, partial(_criterion, key)) for key in making.criteria())
    yield "free points", _free_points
    yield "experiments", _experiments
