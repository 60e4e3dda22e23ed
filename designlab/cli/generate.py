"""`designlab generate METHOD`: a subcommand for each method, with that method's own flags."""

import shlex
from dataclasses import replace
from functools import partial
from typing import Any

import click

from designlab.cli.cluster import executor_at, scheduler_flag
from designlab.cli.flags import criterion_flags, explained, flag_for, given_texts
from designlab.cli.making import (
    CONSTRAINT,
    CORRELATION,
    LEVELS,
    OUTPUT,
    UNIT,
    check_output,
    deliver,
    note_stop,
    watched,
)
from designlab.cli.output import INTERRUPTED, note
from designlab.cli.reading import DIALECT_FLAGS, FACTORS_HELP, read_correlation, read_factors
from designlab.engine.options import LATIN, SLICES, WEIGHT
from designlab.engine.pace import Pace
from designlab.errors import DesignError
from designlab.io import files
from designlab.io.extracts import in_levels
from designlab.io.text import Dialect
from designlab.methods.base import Method
from designlab.methods.registry import all_methods, as_method
from designlab.options import Table
from designlab.run import rebuild
from designlab.run.request import BUDGET_OPTIONS, SEED, N, P, plain_space, problem_of
from designlab.run.runner import Run

_ALONE = "\0"  # --levels without a value


def _generate(
    method: Method,
    /,
    output: str | None,
    unit: bool,
    factors: str | None,
    constraints: tuple[str, ...],
    correlation: tuple[str, ...],
    scheduler: str | None,
    encoding: str | None,
    decimal: str | None,
    as_levels: bool = False,
    **values: Any,
) -> None:
    if "levels" in values:  # the method's own option shares the flag
        as_levels = _ALONE in values["levels"]
        values["levels"] = next((q for q in reversed(values["levels"]) if q != _ALONE), None)
    check_output(output, unit, as_levels)
    texts = given_texts(values)
    readers = {o.name: o.reader for o in method.options if isinstance(o, Table)}
    paths = {name: texts.pop(name) for name in readers if name in texts}
    tables = {
        name: files.TABLE_READERS[readers[name]](files.read_bytes(path))
        for name, path in paths.items()
    }
    paths |= {} if factors is None else {"factors": factors}
    for name, path in (*paths.items(), *(("correlation", text) for text in correlation)):
        if output is not None and files.is_same(path, output):
            files.check_overwriting(files.source_of(path, readers.get(name, "")), None, output)
    p = P.parse(texts["p"]) if "p" in texts else None
    space = read_factors(factors, dialect := Dialect(encoding, decimal))
    pairs = read_correlation(correlation, space or plain_space(p), dialect) if correlation else None
    problem = problem_of(space, constraints or None, p, pairs)
    asked = rebuild.from_text({"method": method.key, **texts}, tables, problem=problem)
    if scheduler is not None and asked.criterion is None:
        raise DesignError(f"--scheduler runs a search's restarts, and this {method.key} has none.")
    with executor_at(scheduler) as executor:
        run = Run(asked, Pace(seconds=0.1), executor)
        step, interrupted = watched(run)
    design, done = step.design, run.request
    deliver(in_levels(design) if as_levels else design, output, unit)
    for warning in design.warnings:
        note(f"Warning: {warning}")
    if interrupted:
        note_stop(step)
        done = replace(done, stop_after=step.iteration)
    if interrupted or asked.seconds or (asked.uses_seed and "seed" not in texts):
        given = {"encoding": encoding, "decimal": decimal}
        more = "".join(f" --{name} {shlex.quote(text)}" for name, text in given.items() if text)
        more += " --unit" * unit + " --levels" * as_levels
        note(f"To rebuild it: {rebuild.command_line(done, paths)}{more}")
    if interrupted:
        raise click.exceptions.Exit(INTERRUPTED)


def _levels_flag(method: Method) -> click.Option:
    """With a value it is the method's option, if that has one of this name."""
    if (own := next((o for o in method.options if o.name == "levels"), None)) is None:
        return LEVELS
    return click.Option(
        ["--levels"],
        is_flag=False,
        flag_value=_ALONE,
        multiple=True,
        metavar=f"[{flag_for(own).metavar}]",
        help=f"{explained(own)} With no value, which may be given as well: {LEVELS.help}",
    )


def _command_for(method: Method) -> click.Command:
    # A method that is no search still takes the flags of one, to say why they do not apply.
    search, hidden = method.search, method.search is None
    default = f" [default: {search.criterion}]" if search and search.criterion else ""
    flags = [
        click.Option(["-n"], metavar="INTEGER", help=N.help),
        click.Option(["-p"], metavar="INTEGER", help=P.help),
        click.Option(["--factors"], metavar="FILE", help=f"{FACTORS_HELP} It stands in for -p."),
        *DIALECT_FLAGS,
        CONSTRAINT,
        CORRELATION,
        flag_for(SEED),
        OUTPUT,
        UNIT,
        _levels_flag(method),
        *(flag_for(option) for option in method.options if option.name != "levels"),
        *(flag_for(o, True) for o in (SLICES, LATIN, WEIGHT) if o not in method.options),
        click.Option(
            ["--criterion"],
            metavar="KEY",
            help=f"What to optimise: see 'designlab criteria'.{default}",
            hidden=hidden,
        ),
        *(flag_for(option, hidden) for option in BUDGET_OPTIONS),
        scheduler_flag(hidden),
        *(criterion_flags() if search else ()),
    ]
    return click.Command(
        method.key,
        callback=partial(_generate, method),
        params=flags,
        help=f"{method.title}. {method.summary}",
        short_help=method.title,
    )


class _Methods(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(all_methods())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        return _command_for(as_method(cmd_name))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in ctx.help_option_names):
            ctx.fail("Name the method first, as in 'designlab generate anneal -n 50 -p 5'.")
        return super().parse_args(ctx, args)


generate = _Methods(
    "generate",
    help="Make a design.\n\n'designlab generate METHOD --help' shows a method's own flags.",
    subcommand_metavar="METHOD -n RUNS -p FACTORS [FLAGS]",
    options_metavar="",
)
