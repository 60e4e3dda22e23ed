"""`designlab plot FILE [KIND]`: draw a design into a file."""

from pathlib import Path
from typing import Any, get_args

import click

from designlab.analysis.nets import BASE
from designlab.api import plotting
from designlab.cli.progress import Watch
from designlab.cli.reading import Reader, with_reader
from designlab.errors import DesignError, unknown
from designlab.io import files

_KINDS = get_args(plotting.PlotKind)


def _files_and_kind(words: tuple[str, ...]) -> tuple[tuple[str, ...], Any]:
    """The last word is the kind, unless it looks like a file."""
    *paths, last = words
    if not paths or (last not in _KINDS and (Path(last).suffix or Path(last).exists())):
        return words, "spacing" if paths else "matrix"
    if last not in _KINDS:
        raise unknown("kind", last, _KINDS, "kind")
    if len(paths) > 1 and last != "spacing":
        raise DesignError(f"{last} shows one file. Only spacing takes several.", "kind")
    return tuple(paths), last


@click.command()
@click.argument("words", nargs=-1, required=True, metavar="FILE... [KIND]")
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="FILE",
    help="Where to write the plot, as .png, .svg, .pdf or .html.",
)
@click.option("--only", metavar="A,B,…", help="The factors to show.")
@click.option("--unit", is_flag=True, help="Draw the matrix in unit coordinates.")
@click.option(
    "--color-by",
    metavar="NAME",
    help="For the matrix: a response, a categorical factor, batch, slice or none.",
)
@click.option(
    "--measure",
    metavar=f"[{'|'.join(get_args(plotting.PairMeasure))}]",
    help="What colours the pairs. [default: correlation]",
)
@click.option("--base", metavar="INTEGER", help="The base, for nets and the measure t.")
@with_reader
def plot(
    words: tuple[str, ...], output: str, base: str | None, reader: Reader, **settings: Any
) -> None:
    """Draw a design, with no browser.

    KIND is matrix, convergence, nets, pairs or spacing. By default it is matrix for one file, and
    spacing for several.
    """
    paths, kind = _files_and_kind(words)
    files.check_target(output, plotting.picture_format)
    settings["base"] = None if base is None else BASE.parse(base)
    designs = {path: reader.read(path) for path in paths}
    with Watch("Drawing"):
        subject = designs if kind == "spacing" else designs[paths[0]]
        plotting.plot(subject, kind, path=output, **settings)
