"""Our own workbook, with sheets for the design, its factors, its scores and its recipe."""

import json
from collections.abc import Iterator
from itertools import chain, groupby
from typing import Any

import numpy as np

from designlab import limits
from designlab.analysis import scores
from designlab.design import Design, with_columns
from designlab.errors import DesignError
from designlab.factors.constraints import parse_all
from designlab.io import factor_table, plain, xlsx_writer
from designlab.io.delimited import header_of, runs_of
from designlab.io.xlsx_reader import Workbook
from designlab.version import __version__

SHEETS = ("design", "factors", "scores", "recipe")
_MARK = ["designlab workbook", "1"]
_SCORE_SECONDS = 0.5
_PIECE = 30_000  # a cell holds 32,767 characters


def _score_rows(design: Design) -> Iterator[list[Any]]:
    yield ["criterion", "value", "direction", "title", "note"]
    chosen = scores.affordable(design.n, design.p, _SCORE_SECONDS)
    for criterion in chosen + scores.in_region(design, _SCORE_SECONDS):
        value = scores.score_as_run(design, criterion)
        yield [criterion.key, float(value), criterion.direction, criterion.label, value.caveat]


def _recipe_rows(design: Design) -> Iterator[list[Any]]:
    yield [*_MARK, f"written by designlab {__version__}"]
    recipe = plain.of(design.recipe)
    yield from (
        [key, str(recipe[key])] for key in ("method", "seed", "iterations") if key in recipe
    )
    yield ["description", design.description[:_PIECE]]
    yield from (["constraint", text] for text in design.constraints)
    yield from (["warning", text[:_PIECE]] for text in design.warnings)
    pairs = sorted(zip(design.runs.tolist(), design.batches.tolist(), strict=True))
    for batch, group in groupby(pairs, key=lambda pair: pair[1]):
        runs = [run for run, _ in group]
        yield ["batch", batch, "from run", runs[0], "to run", runs[-1]]
    # Cells are read without the spaces at their ends, so JSON's are spelt out.
    text = json.dumps(recipe, separators=(",", ":")).replace(" ", "\\u0020")
    yield from (["recipe", text[k : k + _PIECE]] for k in range(0, len(text), _PIECE))


def write(design: Design, unit: bool = False) -> bytes:
    if design.n >= limits.MAX_SHEET_ROWS or design.n * design.p > limits.MAX_SHEET_VALUES:
        raise DesignError(
            f"A workbook holds at most {limits.MAX_SHEET_ROWS - 1:,} runs and "
            f"{limits.MAX_SHEET_VALUES:,} values. Save as CSV or .npy."
        )
    sheets = (
        chain([header_of(design, unit)], runs_of(design, unit)),
        factor_table.cells_of([factor.row() for factor in design.factors]),
        _score_rows(design),
        _recipe_rows(design),
    )
    return xlsx_writer.write(dict(zip(SHEETS, sheets, strict=True)))


def is_ours(book: Workbook) -> bool:
    recipe = book.named("recipe")
    first = next(book.grid(recipe).rows, None) if recipe else None
    return first is not None and first.cells[:2] == _MARK and bool(book.named("factors"))


def with_recipe(design: Design, book: Workbook) -> Design:
    """A design from the first sheet, with what the recipe sheet knows of it."""
    entries: dict[str, list[list[str]]] = {}
    for _, cells in book.grid(book.named("recipe") or "").rows:
        entries.setdefault(cells[0], []).append(cells[1:] or [""])

    def texts(key: str) -> list[str]:
        return [cells[0] for cells in entries.get(key, [])]

    try:
        spans = sorted((float(c[2]), float(c[0])) for c in entries.get("batch", []))
        firsts, numbers = np.array(spans or [(0, 1)]).T
        if not ((numbers >= 0) & (numbers <= limits.MAX_RUN_NUMBER)).all():
            raise ValueError("a batch has no number")
        recipe = plain.checked_recipe(plain.parse("".join(texts("recipe")) or "{}"))
        constraints = parse_all(texts("constraint"), design.factors)
    except (ValueError, IndexError) as error:
        cause = f" {error}" if isinstance(error, DesignError) else ""
        raise DesignError(f"The workbook's recipe sheet cannot be read.{cause}") from None
    places = np.maximum(np.searchsorted(firsts, design.runs, side="right") - 1, 0)
    return with_columns(
        design,
        recipe=recipe,
        description=" ".join(texts("description")),
        constraints=tuple(constraint.text for constraint in constraints),
        batches=numbers[places].astype(np.int64),
    )
