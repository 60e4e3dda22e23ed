"""The search for a good lattice's generator, as moves of a contest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, zip_longest
from math import comb

import numpy as np

from designlab.arrays import Floats
from designlab.criteria.base import Criterion
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.maths.cells import cells_of, place
from designlab.maths.lattices import Generators, lattice_levels, totient

MODULI = {"best": (0, 1), "n": (0,), "n_plus_1": (1,)}  # what is added to n


def moduli(n: int, p: int, choice: str = "best") -> list[int]:
    """The moduli that have p distinct entries to offer."""
    return [n + extra for extra in MODULI[choice] if totient(n + extra) >= p]


def check_lattice(n: int, p: int, choice: str = "best") -> None:
    if moduli(n, p, choice):
        return
    either_way = range(n - 1, p - 1, -1), range(max(n + 1, p), 2 * (n + p) + 2)
    nearest = [m for way in either_way for m in islice((m for m in way if moduli(m, p, choice)), 1)]
    most = max(totient(n + extra) for extra in MODULI[choice])
    raise DesignError(
        f"A good lattice of {n:,} runs has at most {most:,} factors, one for each number coprime "
        f"to its modulus. For {p:,} factors, use {listed(nearest)} runs.",
        "n",
        [*({"n": size} for size in nearest), {"p": most}],
    )


def candidate_nanoseconds(n: int, p: int, criterion: Criterion) -> float:
    """The rough cost of building a whole design and scoring it."""
    return 6e4 + 30 * n * p + 2 * criterion.nanoseconds(n, p)


def lattice_points(n: int, modulus: int, generator: Sequence[int]) -> Floats:
    return place(lattice_levels(n, modulus, generator), n)


def entries(generator: Sequence[int]) -> str:
    return f"({', '.join(map(str, generator[:12]))}{', …' if len(generator) > 12 else ''})"


def describe_lattice(n: int, modulus: int, generator: Sequence[int]) -> str:
    dropped = ", without its last row" if modulus > n else ""
    return f"The good lattice i·h mod {modulus}{dropped}, with h = {entries(generator)}."


def remarks(progress: Progress) -> Progress:
    """Read the generator off the first run and the modulus off the last, and say what they are."""
    n = len(progress.points)
    first, last = cells_of(progress.points[[0, -1]], n) + 1
    modulus = n if (last == n).all() else n + 1
    mirrored = np.argwhere(np.triu(first[:, None] + first == modulus, 1)) + 1
    warnings = tuple(
        f"Factors {a} and {b} are mirror images, since their entries sum to {modulus}. "
        f"This modulus has room for {totient(modulus) // 2} factors that are not."
        for a, b in mirrored[:1]
    )
    description = describe_lattice(n, modulus, first.tolist())
    return replace(progress, description=description, warnings=warnings)


def exchange_columns(
    contest: Contest,
    chosen: list[int],
    replacements: Callable[[list[int], int], Iterable[int]],
    points_of: Callable[[list[int]], Floats],
    cost: int,
) -> Iterator[Move]:
    """Replace one column at a time, but for the first, until no replacement helps."""
    goal, points = contest.job.goal, points_of(chosen)
    yield cost, points
    value, improved = contest.value, True
    while improved:
        improved = False
        for k in range(1, len(chosen)):
            for column in replacements(chosen, k):
                trial = [*chosen[:k], column, *chosen[k + 1 :]]
                candidate = points_of(trial)
                yield cost, candidate
                if goal.prefers(contest.value, candidate, value, points):
                    chosen, points, value, improved = trial, candidate, contest.value, True


def _every_generator(n: int, families: list[Generators], cost: int) -> Iterator[Move]:
    for family in families:
        units = [h for h in range(2, family.modulus) if np.gcd(h, family.modulus) == 1]
        for others in combinations(units, family.p - 1):
            yield cost, lattice_points(n, family.modulus, (1, *others))


def _likely_generators(contest: Contest, families: list[Generators], cost: int) -> Iterator[Move]:
    """Score the generators that the wrap-around discrepancy favours, then improve on the best."""
    job = contest.job
    tries, sign = job.iterations // cost, -1 if job.goal.maximise else 1
    lists = [[(f, h) for h in (f.by_components(), *f.by_powers())] for f in families]
    in_turn = (start for starts in zip_longest(*lists) for start in starts if start)
    scored = []
    for family, generator in islice(in_turn, max(tries // 3, 4)):
        yield cost, lattice_points(job.n, family.modulus, generator)
        scored.append((sign * contest.value, family, generator))
    width = max(tries // (12 * job.p), 2)

    def shortlist(family: Generators, generator: list[int], k: int) -> list[int]:
        return family.replacements(generator, k)[:width]

    for _, family, generator in sorted(scored, key=lambda start: start[0]):
        points_of = partial(lattice_points, job.n, family.modulus)
        yield from exchange_columns(contest, generator, partial(shortlist, family), points_of, cost)


def search_lattices(job: Job, choice: str = "best", cost: int = 1) -> Iterator[Progress]:
    """Try generators on the job's criterion. Each takes `cost` iterations of the budget."""
    families = [Generators(modulus, job.p) for modulus in moduli(job.n, job.p, choice)]
    contest = Contest(job, lattice_points(job.n, families[0].modulus, families[0].by_components()))
    if sum(comb(totient(f.modulus) - 1, job.p - 1) for f in families) * cost <= job.iterations:
        moves = _every_generator(job.n, families, cost)
    else:
        moves = _likely_generators(contest, families, cost)
    return map(remarks, contest.run(moves))
