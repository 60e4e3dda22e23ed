"""Results from a file in any format, joined to a design."""

from collections.abc import Sequence
from typing import Any

from designlab.design import Design, with_columns
from designlab.errors import DesignError
from designlab.io import delimited, reading
from designlab.io.text import AS_FOUND, Dialect
from designlab.limits import LIBRARY, Limits
from designlab.results import DONE, Results, merged, runs_in_words
from designlab.tables.layout import Wanted
from designlab.tables.names import some
from designlab.tables.responses import reported
from designlab.tables.table import Table


def _of_new_responses(design: Design, results: Results) -> list[str]:
    """A misspelt title, or a stray column, shows as finished runs that are pending again."""
    old = design.table.results
    if not (reopened := design.runs[(old.status == DONE) & results.pending].tolist()):
        return []
    new = some(results.names[len(old.names) :])
    return [
        f"Beside {some(old.names)} there is now {new}, still pending in {runs_in_words(reopened)}."
    ]


def joined(
    design: Design, table: Table, responses: Any, replace: bool, trust_numbers: bool = True
) -> tuple[Design, list[str]]:
    """The design with a table's results, and the warnings."""
    names = reading.checked_names(responses, "responses")
    new, said = reported(table, design, names, trust_numbers)
    results, notes = merged(design.table.results, new, design.runs, replace)
    return with_columns(design, results=results), said + notes + _of_new_responses(design, results)


def attached(
    design: Design,
    data: bytes,
    responses: Sequence[str] | str | None = None,
    replace: bool = False,
    within: Limits = LIBRARY,
    dialect: Dialect = AS_FOUND,
) -> tuple[Design, list[str]]:
    """`joined`, for a file. That may be another copy of the study."""
    labels = (label for factor in design.factors for label in factor.labels)
    wanted = Wanted.of(["run", *design.names, *design.table.results.names], labels)
    found, notes = reading.opened(data, dialect, within, wanted), list[str]()
    if isinstance(found, Design):
        if not found.table.results.names:
            raise DesignError("It holds a design, but no results.", "results")
        notes = reading.losses_in(found)
        found = reading.opened(delimited.write(found), Dialect(decimal="."), LIBRARY, wanted)
        assert isinstance(found, Table)
    # Dakota counts its own evaluations from 1, whichever runs it was given.
    is_dakota = data[:200].lstrip().startswith(b"%eval_id")
    design, said = joined(design, found, responses, replace, not is_dakota)
    return design, notes + said
