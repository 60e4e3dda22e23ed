"""What the commands that make runs share: their flags, the watched search and the output."""

import click

from designlab.cli.output import note, write_bytes
from designlab.cli.progress import Watch
from designlab.design import Design, without_results
from designlab.io import delimited, files
from designlab.io.extracts import check_levels
from designlab.run.runner import Run, Step

OUTPUT = click.Option(
    ["-o", "--output"],
    metavar="FILE",
    help="Where to write the design, as .csv, .tsv, .xlsx, .dat, .npy or .json. Without it, CSV "
    "goes to standard output.",
)
UNIT = click.Option(["--unit"], is_flag=True, help="Write unit coordinates, not physical values.")
LEVELS = click.Option(
    ["--levels", "as_levels"], is_flag=True, help="Write whole-number levels, counted from 1."
)
PENDING_ONLY = click.Option(
    ["--pending-only"], is_flag=True, help="Write only the runs that await results."
)
CONSTRAINT = click.Option(
    ["--constraint", "constraints"],
    multiple=True,
    metavar="TEXT",
    help="What the runs must obey, such as 'Hu - Hl >= 250' or 'A + B + C == 1'. Repeatable.",
)
CORRELATION = click.Option(
    ["--correlation"],
    multiple=True,
    metavar="TEXT|FILE",
    help="A Spearman correlation, such as 'cost,flow=0.7', or a file of them. Repeatable.",
)


def watched(run: Run) -> tuple[Step, bool]:
    """The last step of a run, and whether Ctrl-C stopped it there."""
    with Watch(run.request.method.title) as watch:
        for step in run.steps():
            if run.request.criterion is not None:
                watch.report(step.iteration, step.total, step.best)
            if watch.interrupted:
                break
    return step, watch.interrupted


def check_output(output: str | None, unit: bool, as_levels: bool) -> None:
    """Refuse what cannot be written, before a long search is spent on it."""
    if output is not None:
        files.check_target(output)
    if as_levels:
        check_levels(output, unit)


def deliver(design: Design, output: str | None, unit: bool, results: bool = False) -> None:
    if output is None:
        write_bytes(delimited.write(design if results else without_results(design), unit))
    else:
        for warning in files.save(design, output, unit, results):
            note(f"Warning: {warning}")


def note_stop(step: Step) -> None:
    note(f"Stopped at iteration {step.iteration:,}, and wrote the best design so far.")
