"""What sequences share: their options and their warnings."""

from collections.abc import Callable, Mapping
from typing import Any

from designlab.arrays import Floats, Ints
from designlab.engine.job import Job, Progress
from designlab.errors import listed
from designlab.maths.correlation import worst_correlation
from designlab.maths.digital import digital_points
from designlab.maths.fields import finite_field
from designlab.maths.primes import digits_needed, exact_log, neighbouring_powers
from designlab.options import Flag, Integer

MAX_SKIP = 2**30

SKIP = Integer("skip", 0, "The index of the first point.", high=MAX_SKIP)
SCRAMBLE = Flag("scramble", False, "Randomise the digits, in a way that keeps a net's t.")


def is_scrambled(options: Mapping[str, Any]) -> bool:
    return bool(options["scramble"])


def net_warnings(n: int, skip: int, base: int) -> tuple[str, ...]:
    """Why these points of a sequence may lack its balance."""
    if exact_log(n, base) is None:
        return (
            f"{n} runs are not a net in base {base}: use {listed(neighbouring_powers(n, base))}.",
        )
    if skip % n:
        return (f"Skipping {skip} breaks the net: skip 0 or a multiple of {n}.",)
    return ()


def alignment_warnings(points: Floats, scrambled: bool) -> tuple[str, ...]:
    """Name two factors that line up, as they do when n is small for their bases."""
    n, p = points.shape
    if n < 5 or p < 2 or n * p * p > 2e9:
        return ()
    first, second, correlation = worst_correlation(points)
    if abs(correlation) < 0.8:
        return ()
    advice = (
        "Try another seed or more runs." if scrambled else "Scrambling (scramble) breaks this up."
    )
    return (f"Factors {first + 1} and {second + 1} have correlation {correlation:.2g}. {advice}",)


def describe(name: str, job: Job, points: Floats, base: int | None = None) -> Progress:
    """A stretch of the named sequence, with its warnings. `base` is given for a net."""
    skip, scrambled = job.options["skip"], job.options["scramble"]
    return Progress(
        points,
        f"Points {skip} to {skip + job.n - 1} of {name}{', scrambled' if scrambled else ''}.",
        (net_warnings(job.n, skip, base) if base else ()) + alignment_warnings(points, scrambled),
        {"base": base} if base else {},
    )


def digital_sequence(name: str, job: Job, base: int, matrices: Callable[[int], Ints]) -> Progress:
    """The job's points of a digital sequence, whose `matrices` take the number of columns."""
    skip = job.options["skip"]
    generators = matrices(max(digits_needed(skip + job.n, base), 1))
    rng = job.rng if job.options["scramble"] else None
    points = digital_points(finite_field(base), generators, job.n, skip, rng)
    return describe(name, job, points, base)
