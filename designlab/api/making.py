"""Making a design."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from designlab.api.inputs import (
    given_candidates,
    given_correlation,
    given_space,
)
from designlab.design import Design
from designlab.engine.pace import Pace
from designlab.errors import DesignError, shown
from designlab.factors.space import as_space
from designlab.methods.base import Method
from designlab.methods.registry import all_methods, as_method
from designlab.options import Table
from designlab.run.request import make_request, plain_space, problem_of
from designlab.run.runner import Run, Step

if TYPE_CHECKING:
    pass


def _start(
    method: str, n: Any, p: Any, seed: Any, executor: Any, options: dict[str, Any], pace: Pace
) -> Run:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        message = f"executor must be a concurrent.futures executor, not {shown(executor)}."
        raise DesignError(message, "executor")
    for option in as_method(method).options:
        if isinstance(option, Table) and isinstance(options.get(option.name), str | os.PathLike):
            from designlab.io import files

            read = files.TABLE_READERS[option.reader]
            options[option.name] = read(files.read_bytes(options[option.name]))
    factors, correlation = given_space(options.pop("factors")), options.pop("correlation")
    space = None if factors is None else as_space(factors)
    if correlation is not None:
        correlation = given_correlation(correlation, space or plain_space(p))
    problem = problem_of(space, options.pop("constraints"), p, correlation)
    return Run(make_request(method, n, p, seed, options, problem=problem), pace, executor)


def generate(
    method: str,
    *,
    n: int | None = None,
    p: int | None = None,
    factors: Any = None,
    constraints: str | Iterable[str] | None = None,
    correlation: Any = None,
    seed: int | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Design:
    """Make a design of `n` runs and `p` factors by one of `methods()`.

    The method's options are keywords. Searches also take `criterion` (a key, a `criterion(...)`, or
    a function to minimise), `iterations` or `seconds`, and `restarts`, which run on `executor` if
    there is one. Without a `seed`, one is drawn and recorded in the design's recipe.

    `factors`, from `read_factors`, stands in for `p`. `constraints` are inequalities over them, or
    a mixture's linear equalities, and the design fills the region that they leave. `correlation`
    gives Spearman correlations, as in ``{("cost", "flow"): 0.7}``, or as a matrix or its file.
    `slices`, a count or a categorical factor's name, makes each slice a Latin hypercube too.
    `weight`, an expression such as ``"exp(-3*x1)"``, makes the runs' density proportional to it.
    """
    options |= {"factors": factors, "constraints": constraints, "correlation": correlation}
    design = _start(method, n, p, seed, executor, options, Pace(seconds=0.1)).finish()
    if isinstance(factors, str | os.PathLike):
        from designlab.io import files

        return replace(design, source=files.source_of(factors))
    return design


def search(
    method: str,
    *,
    n: int | None = None,
    p: int | None = None,
    factors: Any = None,
    constraints: str | Iterable[str] | None = None,
    correlation: Any = None,
    seed: int | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[Step]:
    """Like `generate`, a slice at a time. Break to stop; `step.design` is the best so far."""
    options |= {"factors": factors, "constraints": constraints, "correlation": correlation}
    return _start(method, n, p, seed, executor, options, Pace(frames=50)).steps()


def select(
    table: Any,
    n: int | None = None,
    *,
    criterion: Any = None,
    columns: Sequence[str] | None = None,
    constraints: str | Iterable[str] | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Design:
    """Choose `n` rows of a DataFrame, an array or a file. Its `runs` are their numbers, from 1.

    By default they are the most representative, by energy distance. With a distance `criterion`,
    such as "maximin", they are the most spread out. `columns` names those that count, and
    `constraints` leaves rows out. `encoding` and `decimal` are as in `load`.
    """
    from designlab.io import files
    from designlab.run.selection import selection

    rows = given_candidates(table, columns, encoding, decimal)
    design = selection(rows, n, seed, criterion, constraints)
    is_file = isinstance(table, str | os.PathLike)
    return replace(design, source=files.source_of(table)) if is_file else design


def methods() -> Mapping[str, Method]:
    """Every method by key, each with a `title`, `summary`, `options` and `reference`."""
    return MappingProxyType(all_methods())
