"""`designlab emulate STUDY`: fit an emulator, judge it, and say what matters."""

import json
import math
import warnings
from typing import Any

import click

from designlab.cli.output import note, print_columns, write_bytes
from designlab.cli.progress import Watch
from designlab.cli.reading import Reader, with_reader
from designlab.emulation.emulator import Emulator
from designlab.emulation.fitting import emulator_of
from designlab.errors import DesignError
from designlab.io import delimited, files
from designlab.io.study import plain


def _indices(fit: Emulator) -> tuple[dict[str, Any], list[str]]:
    """By factor, and what is to be said of them."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return fit.sensitivity().to_dict("index"), fit.index_cautions
    except DesignError as error:
        return {}, [str(error)] * fit.has_pattern


def _as_plain(fit: Emulator, indices: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    def check(found: Any) -> dict[str, Any]:
        return {key: getattr(found, key) for key in ("kind", "q2", "rmse", "coverage", "verdict")}

    return {
        "response": fit.response,
        "kernel": fit.kernel,
        "noise": fit.noise,
        "length_scales": fit.length_scales.to_dict(),
        "validation": check(fit.validation),
        "leave_one_out": check(fit.leave_one_out),
        "sensitivity": indices,
        "main_effects": fit.main_effects().to_dict("records") if fit.has_pattern else [],
        "warnings": [*fit.warnings, *notes],
    }


def _report(fit: Emulator, indices: dict[str, Any], notes: list[str]) -> None:
    def share(index: float) -> str:
        return "-" if math.isnan(index) else f"{index:.3f}"

    click.echo(f"{fit.response}, from {len(fit.process.results):,} runs. {fit.validation.verdict}")
    if indices:
        click.echo()
        rows = [[name, share(x["first"]), share(x["total"])] for name, x in indices.items()]
        print_columns([["factor", "first", "total"], *rows])
    for words in notes:
        click.echo(f"\n{words}")


def _predictions(fit: Emulator, path: str, reader: Reader) -> bytes:
    design = Reader(fit.design.factors.whole, None, None, reader.dialect).read(path)
    found = fit.predict(design).add_prefix(f"{fit.response}_")
    frame = design.to_frame().join(found).reset_index(allow_duplicates=True)
    return delimited.join([list(frame.columns), *frame.astype(object).to_numpy().tolist()])


@click.command(
    params=[
        click.Argument(["study"]),
        click.Argument(["response"], required=False),
        click.Option(
            ["--predict"],
            metavar="FILE",
            help="Runs at which to predict. CSV with the mean and sd goes to standard output.",
        ),
        click.Option(["--json", "as_json"], is_flag=True, help="Print JSON, with main effects."),
    ]
)
@with_reader
def emulate(
    study: str, response: str | None, reader: Reader, predict: str | None, as_json: bool
) -> None:
    """Fit an emulator to a study's results.

    It prints how well the emulator predicts, and each factor's Sobol' indices. RESPONSE is needed
    if there are several.
    """
    if predict is not None and as_json:
        raise DesignError("Give --predict or --json, not both.")
    if predict is not None:
        files.read_bytes(predict)  # which refuses a wrong path before the wait
    design = reader.read(study, with_results=True)
    with Watch("Fitting"):
        fit = emulator_of(design, response)
        indices, notes = _indices(fit) if predict is None else ({}, [])
    for warning in fit.warnings:
        note(f"Warning: {warning}")
    if predict is not None:
        write_bytes(_predictions(fit, predict, reader))
        note(fit.validation.verdict)
    elif as_json:
        click.echo(json.dumps(plain(_as_plain(fit, indices, notes)), indent=2))
    else:
        _report(fit, indices, notes)
