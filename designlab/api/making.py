"""Making a design, and the methods and criteria to make it by."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ForwardRef

import numpy as np

from designlab.api.inputs import (
    given_candidates,
    given_correlation,
    given_space,
    given_table,
    is_frame,
    is_path,
    with_index,
)
from designlab.criteria.base import Criterion
from designlab.criteria.registry import all_criteria
from designlab.design import Design
from designlab.engine.pace import Pace
from designlab.errors import DesignError, shown
from designlab.hints import (
    Constraints,
    CorrelationLike,
    CriterionLike,
    DesignLike,
    FactorsLike,
    FilePath,
    MethodLike,
    Seed,
    TableLike,
)
from designlab.methods.base import Method
from designlab.methods.registry import all_methods, as_method
from designlab.options import Table
from designlab.run.request import make_request, plain_space, problem_of
from designlab.run.runner import Run, Step

if TYPE_CHECKING:
    from designlab.api.qmc import Engine
else:  # as in lazy_types
    Engine = ForwardRef("__import__('designlab').Engine")


def _run(arguments: Mapping[str, Any], pace: Pace) -> Run:
    """From the arguments of `generate` or `search`, by name."""
    options = dict(arguments)
    options |= options.pop("options")
    method, n, p, seed, executor = map(options.pop, ("method", "n", "p", "seed", "executor"))
    if executor is not None and not callable(getattr(executor, "submit", None)):
        message = f"executor must be a concurrent.futures executor, not {shown(executor)}."
        raise DesignError(message, "executor")
    tables = [option for option in as_method(method).options if isinstance(option, Table)]
    space, correlation = given_space(options.pop("factors")), options.pop("correlation")
    options |= {o.name: given_table(o, options.get(o.name), space) for o in tables}
    if correlation is not None:
        correlation = given_correlation(correlation, space or plain_space(p))
    problem = problem_of(space, options.pop("constraints"), p, correlation)
    return Run(make_request(method, n, p, seed, options, problem=problem), pace, executor)


def generate(
    method: MethodLike,
    *,
    n: int | None = None,
    p: int | None = None,
    factors: FactorsLike | None = None,
    constraints: Constraints | None = None,
    correlation: CorrelationLike | None = None,
    seed: Seed | None = None,
    criterion: CriterionLike | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    restarts: int | None = None,
    executor: Executor | None = None,
    start: FilePath | DesignLike | None = None,
    slices: int | str | None = None,
    weight: str | None = None,
    centered: bool | None = None,
    scramble: bool | None = None,
    **options: object,
) -> Design:
    """Make a design of `n` runs and `p` factors by one of `methods()`.

    The method's options are keywords, and None leaves any of them at its default. Searches also
    take `criterion` (a key, a `criterion(...)`, or a function to minimise), `iterations` or
    `seconds`, and `restarts`, which run on `executor` if there is one. `seed` is an integer or a
    NumPy Generator. Without one, or from a Generator, an integer is drawn and recorded.

    `factors` stands in for `p`. `constraints` are inequalities over them, or a mixture's linear
    equalities, and the design fills the region that they leave. `correlation` gives Spearman
    correlations, as in ``{("cost", "flow"): 0.7}``, or as a matrix or its file.
    `slices`, a count or a categorical factor's name, makes each slice a Latin hypercube too.
    `weight`, an expression such as ``"exp(-3*x1)"``, makes the runs' density proportional to it.

    >>> import designlab as dl
    >>> dl.generate("auto", n=20, p=3, seed=1)
    <Design: 20 runs of 3 factors, from auto>
    >>> factors = {"T": (300, 400), "P": (1, 5), "gas": ["Ar", "He"]}
    >>> dl.generate("lhs", n=12, factors=factors, constraints="T * P <= 1500", seed=1).names
    ['T', 'P', 'gas']
    """
    design = _run(locals(), Pace(seconds=0.1)).finish()
    if is_path(factors):
        from designlab.io import files

        return replace(design, source=files.source_of(factors))
    return design


def search(
    method: MethodLike,
    *,
    n: int | None = None,
    p: int | None = None,
    factors: FactorsLike | None = None,
    constraints: Constraints | None = None,
    correlation: CorrelationLike | None = None,
    seed: Seed | None = None,
    criterion: CriterionLike | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    restarts: int | None = None,
    executor: Executor | None = None,
    start: FilePath | DesignLike | None = None,
    slices: int | str | None = None,
    weight: str | None = None,
    centered: bool | None = None,
    scramble: bool | None = None,
    **options: object,
) -> Iterator[Step]:
    """Like `generate`, but it yields its progress. Break to stop; `step.design` is the best so far.

    >>> import designlab as dl
    >>> for step in dl.search("anneal", n=20, p=3, criterion="maximin", seed=1):
    ...     if step.best > 0.35:
    ...         break
    >>> dl.score(step.design, "maximin") > 0.35
    True
    """
    return _run(locals(), Pace(frames=50)).steps()


def select(
    table: TableLike,
    n: int | None = None,
    *,
    criterion: CriterionLike | None = None,
    columns: Sequence[str] | None = None,
    constraints: Constraints | None = None,
    seed: Seed | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Design:
    """Choose `n` rows of a DataFrame, an array or a file. Its `runs` are their numbers, from 1.

    By default they are the most representative, by energy distance. With a distance `criterion`,
    such as "maximin", they are the most spread out. `columns` names those that count, and
    `constraints` leaves rows out. `encoding` and `decimal` are as in `load`.

    >>> import designlab as dl
    >>> import pandas as pd
    >>> wells = pd.DataFrame({"depth": [10, 11, 50, 89, 90]}, index=list("ABCDE"))
    >>> dl.select(wells, n=3, criterion="maximin", seed=1).to_frame().index.tolist()
    ['A', 'C', 'E']
    """
    from designlab.io import files
    from designlab.run.selection import selection

    rows = given_candidates(table, columns, encoding, decimal)
    design = selection(rows, n, seed, criterion, constraints)
    if is_frame(table):
        return with_index(design, table, np.arange(1, len(table) + 1))
    return replace(design, source=files.source_of(table)) if is_path(table) else design


def engine(
    method: MethodLike,
    d: int,
    *,
    seed: Seed | None = None,
    criterion: CriterionLike | None = None,
    iterations: int | None = None,
    centered: bool | None = None,
    scramble: bool | None = None,
    **options: object,
) -> Engine:
    """One of `methods()` in `d` dimensions, as a `scipy.stats.qmc.QMCEngine`.

    The keywords are those of `generate`, but sequences are scrambled by default, as in SciPy. The
    first `random(n)` gives the points of `generate`. After that a sequence goes on, and any other
    method makes a new design, as SciPy's `LatinHypercube` does.

    >>> import designlab as dl
    >>> from scipy.stats import qmc
    >>> sampler = dl.engine("anneal", d=3, seed=1)
    >>> qmc.scale(sampler.random(20), [0, 0, 1], [10, 5, 2]).shape
    (20, 3)
    """
    from designlab.api.qmc import Engine

    common = {"criterion": criterion, "iterations": iterations}
    common |= {"centered": centered, "scramble": scramble}
    return Engine(d, method=method, options=common | options, seed=seed)


def methods() -> Mapping[str, Method]:
    """Every method by key, each with a `title`, `summary`, `options` and `reference`.

    >>> import designlab as dl
    >>> [option.name for option in dl.methods()["sobol"].options]
    ['skip', 'scramble']
    """
    return MappingProxyType(all_methods())


def criteria() -> Mapping[str, Criterion]:
    """Every criterion by key, each with a `title`, `summary`, `options` and `reference`.

    >>> import designlab as dl
    >>> [option.name for option in dl.criteria()["phi_p"].options]
    ['power', 'norm']
    """
    return MappingProxyType(all_criteria())
