"""`designlab generate METHOD`: a subcommand for each method, with that method's own flags."""

from dataclasses import replace
from functools import partial
from typing import Any

import click

from designlab.cli.flags import criterion_flags, flag_for, given_texts
from designlab.cli.output import INTERRUPTED, note, write_bytes
from designlab.cli.progress import Watch
from designlab.io import delimited, files, rebuild
from designlab.methods.base import Method
from designlab.methods.pace import Pace
from designlab.methods.registry import all_methods, as_method
from designlab.options import Table
from designlab.run.request import BUDGET_OPTIONS, SEED, N, P
from designlab.run.runner import Run


def _generate(method: Method, /, output: str | None, **values: Any) -> None:
    if output is not None:
        files.check_target(output)
    texts = given_texts(values)
    readers = {o.name: o.reader for o in method.options if isinstance(o, Table)}
    paths = {name: texts.pop(name) for name in readers if name in texts}
    tables = {
        name: files.TABLE_READERS[readers[name]](files.read_bytes(path))
        for name, path in paths.items()
    }
    asked = rebuild.from_text({"method": method.key, **texts}, tables)
    run = Run(asked, Pace(seconds=0.1))
    with Watch(method.title) as watch:
        for step in run.steps():
            if asked.criterion is not None:
                watch.report(step.iteration, step.total, step.best)
            if watch.interrupted:
                break
    design, done = step.design, run.request
    if output is None:
        write_bytes(delimited.write(design))
    else:
        files.save(design, output)
    for warning in design.warnings:
        note(f"Warning: {warning}")
    if watch.interrupted:
        note(f"Stopped at iteration {step.iteration:,}, and wrote the best design so far.")
        done = replace(done, stop_after=step.iteration)
    if watch.interrupted or asked.seconds or (asked.uses_seed and "seed" not in texts):
        note(f"To rebuild it: {rebuild.command_line(done, paths)}")
    if watch.interrupted:
        raise click.exceptions.Exit(INTERRUPTED)


def _command_for(method: Method) -> click.Command:
    # A method that is no search still takes the flags of one, to say why they do not apply.
    search, hidden = method.search, method.search is None
    default = f" [default: {search.criterion}]" if search and search.criterion else ""
    flags = [
        click.Option(["-n"], metavar="INTEGER", help=N.help),
        click.Option(["-p"], metavar="INTEGER", help=P.help),
        flag_for(SEED),
        click.Option(
            ["-o", "--output"],
            metavar="FILE",
            help="Where to write the design. Without it, CSV goes to standard output.",
        ),
        *map(flag_for, method.options),
        click.Option(
            ["--criterion"],
            metavar="KEY",
            help=f"What to optimise: see 'designlab criteria'.{default}",
            hidden=hidden,
        ),
        *(flag_for(option, hidden) for option in BUDGET_OPTIONS),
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
