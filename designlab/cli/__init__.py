"""The command line: a file for each command."""

import gc
import io
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from designlab.cli.compare import compare
from designlab.cli.compile import compile_kernels
from designlab.cli.criteria import criteria
from designlab.cli.emulate import emulate
from designlab.cli.extend import extend
from designlab.cli.generate import generate
from designlab.cli.methods import methods
from designlab.cli.output import INTERRUPTED, REFUSED, STOPPED, note
from designlab.cli.plot import plot
from designlab.cli.results import results
from designlab.cli.score import score
from designlab.cli.select import select
from designlab.cli.serve import serve
from designlab.errors import DesignError
from designlab.version import __version__


@click.group(
    commands=[
        serve,
        generate,
        select,
        extend,
        results,
        emulate,
        score,
        compare,
        plot,
        methods,
        criteria,
        compile_kernels,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="designlab %(version)s")
def designlab() -> None:
    """Space-filling designs for computer experiments."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command. A refusal is a short message and status 2."""
    gc.set_threshold(100_000)  # importing and compiling would set off many collections
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console has φ
    # On Windows click expands *, ~ and $, which suits file names and would spoil a password.
    modes: dict[str, Any] = {
        "standalone_mode": False,
        "windows_expand_args": sys.argv[1:2] != ["serve"],
    }
    try:
        sys.exit(designlab.main(arguments, "designlab", **modes) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.ClickException as error:
        note("Error: " + " ".join(error.format_message().split()))
        if isinstance(error, click.UsageError) and error.ctx is not None:
            note(f"See '{error.ctx.command_path} --help'.")
    except DesignError as error:
        note(f"Error: {error}")
    except MemoryError:
        note("Error: There is not enough memory for this. Use fewer runs or factors.")
    except OSError as error:
        note(f"Error: {error.strerror or error}.")
    except click.Abort as error:
        if isinstance(error.__cause__, EOFError):  # which click takes for Ctrl-D at a prompt
            raise error.__cause__ from None
        note(STOPPED)
        sys.exit(INTERRUPTED)
    sys.exit(REFUSED)
