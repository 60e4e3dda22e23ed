"""Going on with a design: its emulator, and more runs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from designlab.api.inputs import (
    given_candidates,
    given_correlation,
    is_frame,
    whole_design,
    with_index,
)
from designlab.arrays import Ints
from designlab.design import Design, with_columns
from designlab.emulation.emulator import Emulator
from designlab.engine.pace import Pace
from designlab.errors import DesignError, shown
from designlab.factors.constraints import parse_all
from designlab.factors.space import unit_space
from designlab.hints import (
    Constraints,
    CorrelationLike,
    CriterionLike,
    DesignLike,
    MethodLike,
    Seed,
    TableLike,
)
from designlab.lazy_types import Series
from designlab.run.runner import Run


def extend(
    design: DesignLike,
    *,
    add: int | None = None,
    method: MethodLike | None = None,
    seed: Seed | None = None,
    constraints: Constraints | None = None,
    correlation: CorrelationLike | None = None,
    table: TableLike | None = None,
    guided_by: str | None = None,
    role: Literal["training", "validation"] | str | None = None,
    criterion: CriterionLike | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    weight: str | None = None,
    **options: object,
) -> Design:
    """The design with `add` more runs. The old ones keep their values and numbers.

    A sequence continues. Otherwise new runs fill the empty strata, and `auto` optimises them
    against the old. `method` names another way; its options, `criterion` and budget are keywords.
    `constraints`, `correlation` and `weight` replace the design's.

    A design from `select` gets more rows of its table. `table` gives that again, if the design was
    read from a file that does not keep it.

    `guided_by` names a response. The runs are then those that most reduce its emulator's variance.
    With `role="validation"` they go where the design is not, and are kept out of emulators' fits.

    >>> import designlab as dl
    >>> first = dl.generate("lhs", n=4, p=2, seed=1)
    >>> dl.extend(first, add=2, seed=1).batches.tolist()
    [1, 1, 1, 1, 2, 2]
    """
    from designlab.emulation import next_runs
    from designlab.run import selection
    from designlab.run.extension import extension

    base = whole_design(design)
    if is_frame(design) and constraints is not None:
        if isinstance(constraints, Iterator):  # they are read more than once
            constraints = list(constraints)
        base = _named_as_in(constraints, base)
    options |= {"criterion": criterion, "iterations": iterations, "seconds": seconds}
    options |= {"weight": weight, "method": method}
    options["correlation"] = given_correlation(correlation, base.factors)
    rows = None if table is None else given_candidates(table, base.names)
    if next_runs.is_asked(guided_by, role, options):
        old = selection.with_table(base, rows)
        longer = next_runs.next_runs(old, add, guided_by, seed, constraints, options["correlation"])
    elif rows is not None or (method is None and selection.is_selection(base)):
        longer = selection.more_rows(base, rows, add, seed, constraints, options)
        longer = next_runs.in_role(longer, role)
    else:
        run = Run(extension(base, add, seed, constraints, options), Pace(seconds=0.1))
        longer = next_runs.in_role(run.finish(), role)
    if is_frame(table):
        return with_index(longer, table, np.arange(1, len(table) + 1))
    return longer if base.labels is None else _with_labels(longer, base.labels, base.runs)


def _named_as_in(constraints: Constraints, design: Design) -> Design:
    """Constraints may call a DataFrame's columns x1 … xp, as they do an array's."""
    with suppress(DesignError):
        parse_all(constraints, design.factors)
        return design
    with suppress(DesignError):
        parse_all(constraints, unit_space(design.p))
        return with_columns(design, factors=None)
    return design


def _with_labels(longer: Design, labels: Series, old: Ints) -> Design:
    """An extension, under the index of the DataFrame that its `old` runs came from."""
    from designlab.tables.frames import labels_after

    if longer.candidates is not None:  # every row of its table has a label
        return replace(longer, labels=labels)
    after = labels_after(labels, old, longer.runs[len(old) :])
    note = "A new run's number is in the index already, so run numbers replace the index."
    return replace(longer, labels=after, warnings=(*longer.warnings, *[note] * (after is None)))


def emulate(study: Design, response: str | None = None) -> Emulator:
    """Fit a Gaussian process to one response of a design that has results.

    Its `validation` says how far to trust it. `response` may be left out if there is only one.
    Too few results or a constant response are a `DesignError`.

    >>> import designlab as dl
    >>> design = dl.generate("lhs", n=20, factors={"T": (300, 400), "P": (1, 5)}, seed=1)
    >>> runs = design.to_frame()
    >>> fit = dl.emulate(design.with_results({"density": 348 * runs.P / runs["T"]}))
    >>> fit.validation.q2 > 0.99
    True
    >>> fit.predict({"T": 348, "P": 3})["mean"].round(1).tolist()
    [3.0]
    >>> fit.sensitivity()["total"].idxmax()
    'P'
    """
    from designlab.emulation.fitting import emulator_of

    if not isinstance(study, Design):
        message = f"emulate takes a Design with results, from with_results, not {shown(study)}."
        raise DesignError(message, "study")
    return emulator_of(study, response)
