"""Going on with a design: its emulator, and more runs."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from designlab.api.inputs import given_candidates, given_correlation
from designlab.design import Design, unit_points
from designlab.emulation.emulator import Emulator
from designlab.engine.pace import Pace
from designlab.errors import DesignError, shown
from designlab.run.runner import Run

if TYPE_CHECKING:
    pass


def extend(
    design: Any,
    *,
    add: int | None = None,
    method: str | None = None,
    seed: int | None = None,
    constraints: str | Iterable[str] | None = None,
    correlation: Any = None,
    table: Any = None,
    guided_by: str | None = None,
    role: str | None = None,
    **options: Any,
) -> Design:
    """The design with `add` more runs. The old ones keep their values and numbers.

    A sequence continues. Otherwise new runs fill the empty strata, and `auto` optimises them
    against the old. `method` names another way; its options, `criterion` and budget are keywords.
    `constraints`, `correlation` and `weight` replace the design's.

    A design from `select` gets more rows of its table. `table` gives that again, if the design was
    read from a file that does not keep it.

    `guided_by` names a response. The runs are then those that most reduce its emulator's variance.
    With `role="validation"` they go where the design is not, and are kept out of emulators' fits.
    """
    from designlab.emulation import next_runs
    from designlab.run import selection
    from designlab.run.extension import extension

    base = design if isinstance(design, Design) else Design(unit_points(design))
    options |= {"method": method, "correlation": given_correlation(correlation, base.factors)}
    rows = None if table is None else given_candidates(table, base.names)
    if next_runs.is_asked(guided_by, role, options):
        base = selection.with_table(base, rows)
        return next_runs.next_runs(base, add, guided_by, seed, constraints, options["correlation"])
    if rows is not None or (method is None and selection.is_selection(base)):
        longer = selection.more_rows(base, rows, add, seed, constraints, options)
    else:
        longer = Run(extension(base, add, seed, constraints, options), Pace(seconds=0.1)).finish()
    return next_runs.in_role(longer, role)


def emulate(study: Design, response: str | None = None) -> Emulator:
    """Fit a Gaussian process to one response of a design that has results.

    Its `validation` says how far to trust it. `response` may be left out if there is only one.
    Too few results or a constant response are a `DesignError`.
    """
    from designlab.emulation.fitting import emulator_of

    if not isinstance(study, Design):
        message = f"emulate takes a Design with results, from with_results, not {shown(study)}."
        raise DesignError(message, "study")
    return emulator_of(study, response)
