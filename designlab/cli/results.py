"""`designlab results STUDY FILE…`: attach results, and say which runs are still to do."""

import sys

import click

from designlab.cli.making import LEVELS, OUTPUT, PENDING_ONLY, UNIT, check_output, deliver
from designlab.cli.output import note
from designlab.cli.reading import Reader, with_reader
from designlab.errors import DesignError
from designlab.io import files
from designlab.io.extracts import to_write
from designlab.results import FAILED, runs_in_words


@click.command(
    params=[
        click.Argument(["study"]),
        click.Argument(["sources"], nargs=-1, metavar="[FILE]..."),
        OUTPUT,
        click.Option(["--responses"], metavar="A,B,…", help="The columns that are responses."),
        click.Option(["--replace"], is_flag=True, help="Let stored results be replaced."),
        PENDING_ONLY,
        UNIT,
        LEVELS,
    ]
)
@with_reader
def results(
    study: str,
    sources: tuple[str, ...],
    reader: Reader,
    output: str | None,
    responses: str | None,
    replace: bool,
    pending_only: bool,
    unit: bool,
    as_levels: bool,
) -> None:
    """Attach results to a design.

    STUDY is the design. Each FILE has a column named run, or the factors' columns, and one for each
    response; - reads standard input. An empty cell is a pending run, and NaN or 'failed' a failed
    one. To keep the results, write the study again: -o STUDY.
    """
    if not sources and (responses or replace):
        raise DesignError(f"--{'replace' if replace else 'responses'} needs a file of results.")
    check_output(output, unit, as_levels)
    if output is not None:
        for path in (path for path in sources if not files.is_same(path, study)):
            files.check_overwriting(files.source_of(path), None, output)
    design = reader.read(study, with_results=True)
    for path in sources:
        data = sys.stdin.buffer.read() if path == "-" else files.read_bytes(path)
        design = reader.attach(design, path, data, responses, replace)
    found = design.table.results
    for name in found.names:
        note(f"{name}: {found.under([name]).summary}.")
    if not found.names:
        note("There are no results yet.")
    if failed := design.runs[found.status == FAILED].tolist():
        note(f"Failed: {runs_in_words(failed)}.")
    deliver(
        to_write(design, as_levels, False, pending_only), output, unit, results=not pending_only
    )
    if sources and (output is None or pending_only or as_levels):
        note("The results are not kept until the whole study is written, as with -o study.json.")
