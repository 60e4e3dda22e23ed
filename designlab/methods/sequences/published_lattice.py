"""A lattice from a user's generating vector, such as that of an LDData `lattice` file."""

from typing import Any

import numpy as np

from designlab import limits
from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.methods.sequences.lattice_search import entries
from designlab.options import Table

VECTOR = Table(
    "vector",
    None,
    "An LDData lattice file, whose generating vector is used instead of a search.",
    label="Generating vector",
    reader="lattice",
)


def _nearest_divisors(n: int, modulus: int) -> list[int]:
    small = np.arange(1, min(int(modulus**0.5) + 1, limits.LIBRARY.runs) + 1)
    small = small[modulus % small == 0]
    sizes = np.union1d(small, modulus // small)
    sizes = sizes[(sizes > 1) & (sizes <= limits.LIBRARY.runs)]
    return [*sizes[sizes < n][-1:].tolist(), *sizes[sizes > n][:1].tolist()]


def check_vector(n: int, p: int, table: list[list[Any]]) -> None:
    rows = np.array(table)
    if rows.shape[1] != 2 or rows.dtype.kind != "i" or rows[0, 0] < 1:
        raise DesignError(
            "vector takes an LDData lattice file, or for each factor a row of two whole numbers: "
            "the number of points and the entry. For a plain list, use generator.",
            "vector",
        )
    if (rows[:, 0] != (modulus := table[0][0])).any():
        raise DesignError("Every row of vector must start with the same modulus.", "vector")
    if p > len(table):
        message = f"The generating vector has {len(table):,} entries, not {p:,}."
        raise DesignError(message, "p", [{"p": len(table)}])
    if modulus % n:
        sizes = _nearest_divisors(n, modulus)
        raise DesignError(
            f"The generating vector is for {modulus:,} points, or a number that divides it, "
            f"not {n:,}{f': use {listed(sizes)}' if sizes else ''}.",
            "n",
            [{"n": size} for size in sizes],
        )


def from_vector(job: Job) -> Progress:
    n, table = job.n, job.options["vector"]
    vector = np.array(table[: job.p])[:, 1] % n
    embedded = f", embedded in its {table[0][0]:,} points" if n < table[0][0] else ""
    twins = np.minimum(vector, n - vector)
    warnings = [
        f"Factors {a} and {b} lie on a diagonal: the vector does not suit {job.p} factors "
        f"at {n} runs."
        for a, b in np.argwhere(np.triu(twins[:, None] == twins, 1))[:1] + 1
    ] + [
        f"Factor {k} repeats values, because its entry shares a divisor with {n}."
        for k in np.flatnonzero(np.gcd(vector, n) > 1)[:1] + 1
    ]
    return Progress(
        np.arange(n)[:, None] * vector % n / n,
        f"The lattice i·z/{n} mod 1 from the origin, for the given vector{embedded}: "
        f"z = {entries(vector.tolist())}.",
        tuple(warnings),
    )
