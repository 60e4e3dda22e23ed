"""A digital net from a user's generating matrices, such as those of an LDData `dnet` file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.engine.job import Job, Progress
from designlab.errors import DesignError
from designlab.maths.digital import precision
from designlab.maths.fields import digits_of
from designlab.maths.primes import is_prime
from designlab.methods.sequences.common import digital_sequence
from designlab.options import Table

MATRICES = Table(
    "matrices",
    None,
    "An LDData dnet file, whose generating matrices are used instead.",
    label="Generating matrices",
    reader="dnet",
)
_LARGEST_BASE = 2**20  # sums of products of digits must fit 64 bits


def _check_table(table: list[list[Any]]) -> None:
    """A row is one factor's base, its number of digits, and its columns as integers."""
    rows = np.array(table)
    if rows.shape[1] < 3 or rows.dtype.kind == "f" or (rows[:, :2] != rows[0, :2]).any():
        raise DesignError(
            "matrices takes an LDData dnet file, or for each factor a row of whole numbers: the "
            "base, the number of digits, and the columns. The first two are the same in every row.",
            "matrices",
        )
    base, digits = table[0][:2]
    if base > _LARGEST_BASE or not is_prime(base):
        message = f"The matrices' base must be a prime up to {_LARGEST_BASE:,}, not {base:,}."
        raise DesignError(message, "matrices")
    if not 1 <= digits <= precision(base):
        message = f"Matrices in base {base} have 1 to {precision(base)} digits, not {digits:,}."
        raise DesignError(message, "matrices")
    if len(wrong := np.argwhere((rows[:, 2:] < 0) | (rows[:, 2:] >= base**digits))):
        factor, column = wrong[0]
        raise DesignError(
            f"Column {column + 1} of matrix {factor + 1} is {rows[factor, column + 2]}, which is "
            f"not a number of {digits} digits in base {base}.",
            "matrices",
        )


def check_matrices(n: int, p: int, options: Mapping[str, Any]) -> None:
    table, skip = options["matrices"], options["skip"]
    _check_table(table)
    base, _, *columns = table[0]
    if options["base"] not in (None, base):
        message = f"The matrices are in base {base}, not {options['base']}."
        raise DesignError(message, "base", [{"base": base}])
    if p > len(table):
        message = f"There are matrices for {len(table):,} factors, not {p:,}."
        raise DesignError(message, "p", [{"p": len(table)}])
    most = base ** len(columns)
    if n > most:
        raise DesignError(f"The matrices give {most:,} points, not {n:,}.", "n", [{"n": most}])
    if skip + n > most:
        message = f"The matrices give {most:,} points, so {n:,} runs can skip at most {most - n:,}."
        raise DesignError(message, "skip", [{"skip": most - n}])


def from_matrices(job: Job) -> Progress:
    table = job.options["matrices"]
    base, digits = table[0][:2]
    columns = np.array(table[: job.p])[:, 2:]
    return digital_sequence(
        f"the digital sequence in base {base} that the given matrices generate",
        job,
        base,
        lambda used: digits_of(columns[:, :used], base, digits).transpose(0, 2, 1)[:, ::-1],
    )
