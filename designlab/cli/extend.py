"""`designlab extend FILE`: drop runs, add runs, or both."""

from dataclasses import replace
from typing import Any

import click

from designlab.cli.flags import WithCriterionFlags, flag_for, given_texts, with_settings
from designlab.cli.making import (
    CONSTRAINT,
    CORRELATION,
    LEVELS,
    OUTPUT,
    PENDING_ONLY,
    UNIT,
    check_output,
    deliver,
    note_stop,
    watched,
)
from designlab.cli.output import INTERRUPTED, note
from designlab.cli.progress import Watch
from designlab.cli.reading import Reader, read_candidates, read_correlation, with_reader
from designlab.criteria.registry import as_criterion
from designlab.design import Design
from designlab.emulation import next_runs
from designlab.engine.options import LATIN, WEIGHT
from designlab.engine.pace import Pace
from designlab.errors import DesignError, listed
from designlab.factors.constraints import parse_all
from designlab.factors.correlation import as_correlation, lines_of
from designlab.io import files
from designlab.io.extracts import to_write
from designlab.options import Integers
from designlab.results import runs_in_words
from designlab.run import selection
from designlab.run.extension import ADD, broken_by, extension
from designlab.run.request import BUDGET_OPTIONS, SEED
from designlab.run.runner import Run

_DROP = Integers("drop", None, "The numbers of the runs to drop, before any are added.")


def _check_overwriting(file: str, output: str, design: Design, new_only: bool) -> None:
    """Refuse to write over the input if that would lose its old runs, or results beside them."""
    if new_only and files.is_same(file, output):
        raise DesignError(f"--new-only would lose the old runs in {file}. Write another file.")
    files.check_overwriting(design.source, design, output)


def _warn_of_broken(design: Design) -> None:
    for constraint in design.constraints:
        if runs := broken_by(design, constraint):
            named = runs_in_words(runs)
            note(f"Warning: {constraint} is broken by the old {named}. --drop removes runs.")


def _keywords(texts: dict[str, str]) -> dict[str, Any]:
    """The method, budget and criterion that the remaining flags spell."""
    keywords = {
        o.name: o.parse(texts.pop(o.name))
        for o in (*BUDGET_OPTIONS, LATIN, WEIGHT)
        if o.name in texts
    }
    keywords["method"] = texts.pop("method", None)
    named = [as_criterion(texts.pop("criterion"))] if "criterion" in texts else []
    return keywords | {"criterion": next(iter(with_settings(named, texts)), None)}


@click.command(
    cls=WithCriterionFlags,
    params=[
        click.Argument(["file"]),
        flag_for(replace(ADD, default=None)),
        flag_for(_DROP),
        OUTPUT,
        click.Option(["--new-only"], is_flag=True, help="Write only the added runs."),
        PENDING_ONLY,
        click.Option(["--results"], is_flag=True, help="Write the results too, in any format."),
        UNIT,
        LEVELS,
        click.Option(
            ["--guided-by"],
            metavar="RESPONSE",
            help="Add the runs that most reduce the variance of this response's emulator.",
        ),
        flag_for(next_runs.ROLE),
        CONSTRAINT,
        CORRELATION,
        click.Option(
            ["--table"], metavar="FILE", help="The table that the runs were chosen from by select."
        ),
        flag_for(WEIGHT),
        flag_for(LATIN),
        flag_for(SEED),
        click.Option(
            ["--method"], metavar="KEY", help="How to add them. [default: the sequence, or auto]"
        ),
        click.Option(
            ["--criterion"], metavar="KEY", help="What to optimise. [default: the design's own]"
        ),
        *map(flag_for, BUDGET_OPTIONS),
    ],
)
@with_reader
def extend(
    file: str,
    reader: Reader,
    output: str | None,
    new_only: bool,
    pending_only: bool,
    results: bool,
    unit: bool,
    as_levels: bool,
    constraints: tuple[str, ...],
    correlation: tuple[str, ...],
    table: str | None,
    **values: Any,
) -> None:
    """Add runs to a design, or drop some.

    Old runs keep their values and numbers. --constraint, --correlation and --weight replace a
    study's own. Runs that select chose get more rows of their table.
    """
    texts = given_texts(values)
    add = ADD.parse(texts.pop("add")) if "add" in texts else None
    drop = _DROP.parse(texts.pop("drop", ""))
    if add is None and not drop:
        raise DesignError("Give --add, --drop or both.")
    if add is None and (idle := [*texts, *["new_only"] * new_only, *["table"] * bool(table)]):
        raise DesignError(f"--{idle[0].replace('_', '-')} applies only with --add.")
    guided_by, role = texts.pop("guided_by", None), next_runs.ROLE.parse(texts.pop("role", ""))
    seed, keywords = SEED.parse(texts.pop("seed", "")), _keywords(texts)
    is_for_emulator = next_runs.is_asked(guided_by, role, keywords)
    check_output(output, unit, as_levels)
    if table is not None and output is not None:
        files.check_overwriting(files.source_of(table), None, output)
    design = reader.read(file, table, with_results=results or guided_by is not None)
    if output is not None:
        _check_overwriting(file, output, design, new_only)
    design = design.drop(drop or [])
    if constraints:
        parsed = tuple(constraint.text for constraint in parse_all(constraints, design.factors))
        if lost := [text for text in design.constraints if text not in parsed]:
            note(f"Warning: --constraint replaces the design's own: {listed(lost, 'and')}.")
        design = replace(design, constraints=parsed)
    if correlation:
        lines = read_correlation(correlation, design.factors, reader.dialect)
        pairs = as_correlation(lines, design.factors)
        if lost := lines_of({k: x for k, x in design.correlation.items() if pairs.get(k) != x}):
            note(f"Warning: --correlation replaces the design's own: {'; '.join(lost)}.")
        design = replace(design, correlation=pairs)
    _warn_of_broken(design)

    def finish(design: Design) -> None:
        design = next_runs.in_role(design, role)
        deliver(to_write(design, as_levels, new_only, pending_only), output, unit, results)
        for warning in design.warnings if add else ():
            note(f"Warning: {warning}")

    if add is None:
        finish(design)
        return
    rows = None if table is None else read_candidates(table, design.names, reader.dialect)
    if is_for_emulator or rows or (keywords["method"] is None and selection.is_selection(design)):
        with Watch("Choosing"):
            if is_for_emulator:
                design = next_runs.next_runs(
                    selection.with_table(design, rows), add, guided_by, seed
                )
            else:
                design = selection.more_rows(design, rows, add, seed, None, keywords)
        finish(design)
        if seed is None:
            note(f"To repeat it, use --seed {design.recipe['changes'][-1]['seed']}")
        return
    run = Run(extension(design, add, seed, None, keywords), Pace(seconds=0.1))
    step, interrupted = watched(run)
    finish(step.design)
    if interrupted:
        note_stop(step)
    done = run.request
    if done.criterion is not None and (seed is None or interrupted or keywords.get("seconds")):
        stop = f" --stop-after {step.iteration}" * (interrupted or done.stop_after is not None)
        note(f"To repeat it, use --seed {done.seed} --iterations {done.iterations}{stop}")
    if interrupted:
        raise click.exceptions.Exit(INTERRUPTED)
