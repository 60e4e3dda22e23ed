"""Strong orthogonal arrays.

Write each value of SOA(n, p, s^t, t) as t digits in base s. Any t digits that are the leading
digits of their factors then hold every combination equally often.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from designlab.arrays import Ints
from designlab.engine.job import Job, Progress
from designlab.engine.options import CENTERED
from designlab.maths.cells import place
from designlab.maths.digital import pascal_matrices
from designlab.maths.divisors import prime_factors, prime_part, roots_dividing
from designlab.maths.fields import finite_field, has_field
from designlab.maths.orthogonal_arrays import linear_array
from designlab.methods.arrays.catalogue import Source
from designlab.methods.arrays.common import MAX_STRENGTH, latin_levels, relabelled
from designlab.methods.arrays.nearest import fewest_runs, nearest_runs, no_such_size
from designlab.methods.arrays.planner import find_source
from designlab.methods.base import Method
from designlab.options import Integer


def _fields(base: int) -> list[int]:
    return [prime_part(base, prime) for prime in sorted(set(prime_factors(base)))]


def _net_digits(base: int, p: int, t: int) -> Ints:
    """A (0,t,p)-net: the index and Faure's coordinates, over each field that divides the base."""
    digits = np.zeros((1, p * t), np.int64)
    for q in _fields(base):
        matrices = [np.eye(t, dtype=np.int64)[::-1], *pascal_matrices(finite_field(q), p - 1, t)]
        digits = (digits[:, None] * q + linear_array(q, np.vstack(matrices).T)).reshape(-1, p * t)
    return digits


def _columns_needed(p: int, t: int) -> int:
    return max(p, 2) * (t // 2) + t % 2


def _array_digits(array: Source, p: int, t: int) -> Ints:
    """He and Tang's digits, from an orthogonal array of strength t.

    A factor has t // 2 columns of its own, then a shared one if t is odd, and then the next
    factor's columns in reverse.
    """
    half, odd = divmod(t, 2)
    own = np.arange(max(p, 2) * half).reshape(-1, half)
    shared = np.full((len(own), odd), own.size)
    columns = np.hstack([own, shared, np.roll(own, -1, axis=0)[:, ::-1]])
    return array.build()[:, columns[:p].ravel()]


def _find(n: int, p: int, base: int | None, t: int) -> tuple[int, Source] | None:
    """The greatest base that will do, and the source of each factor's t digits, side by side."""
    for s in roots_dividing(n, t):
        if base not in (None, s):
            continue
        net = None
        if all(has_field(q) and p <= q + 1 for q in _fields(s)):
            net = Source(s**t, f"a (0,{t},{p})-net in base {s}", partial(_net_digits, s, p, t))
        array = find_source(n, (s,) * _columns_needed(p, t), t)
        if array and not (net and net.runs >= array.runs):
            return s, Source(array.runs, array.name, partial(_array_digits, array, p, t))
        if net:
            return s, net
    return None


def _chosen(n: int, p: int, options: Mapping[str, Any]) -> tuple[int, Source]:
    base, t = options["base"], options["strength"]
    if found := _find(n, p, base, t):
        return found
    fewest = max(fewest_runs(p, min(p, t)), 2**t)
    sizes = nearest_runs(n, p, lambda size: _find(size, p, base, t), (base or 1) ** t, fewest)
    in_base = f" in base {base}" if base else ""
    factors = f"{p:,} factors" if p > 1 else "1 factor"
    raise no_such_size(f"strong orthogonal array of strength {t}{in_base} with {factors}", n, sizes)


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    _chosen(n, p, options)


def _build(job: Job) -> Progress:
    n, p, t = job.n, job.p, job.options["strength"]
    base, source = _chosen(n, p, job.options)
    copies = n // source.runs
    digits = relabelled(source.build(), (base,) * (p * t), copies, job.rng).reshape(n, p, t)
    levels = latin_levels(digits @ base ** np.arange(t)[::-1], job.rng)
    origin = f"{copies:,} copies of {source.name}" if copies > 1 else source.name
    return Progress(
        place(levels, n, None if job.options["centered"] else job.rng),
        f"A Latin hypercube on SOA({n}, {p}, {base**t}, {t}), from {origin}. It fills "
        f"evenly every grid of {base**t:,} cells whose sides are cut into powers of {base}.",
        structure={"cells": (base,) * p, "base": base},
    )


STRONG_OA_LHS = Method(
    key="strong_oa_lhs",
    title="Strong array-based Latin hypercube",
    summary="At strength 3, any three factors fill s × s × s cells evenly, and any two s² × s.",
    family="Array-based",
    reference="He and Tang (2013)",
    build=_build,
    options=(
        Integer(
            "strength",
            3,
            "Every grid of base^strength cells, with sides cut into powers of the base, is even.",
            low=2,
            high=MAX_STRENGTH,
        ),
        Integer("base", None, "The s of the grids; by default the largest.", low=2, high=4096),
        CENTERED,
    ),
    check=_check,
    latin=True,
    note=(
        "It is built from a net with t = 0, for up to s + 1 factors, or from an orthogonal array "
        "of the same strength, as `oa_lhs` lists them. An array of m columns gives m factors at "
        "strength 2, m − 1 at strength 3, and about 2m / strength above that."
    ),
)
