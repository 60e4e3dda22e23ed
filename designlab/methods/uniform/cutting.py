"""The cutting method: n neighbouring runs of a much larger lattice, stretched to fill the cube."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from designlab.arrays import Floats
from designlab.engine.contest import Contest, Move
from designlab.engine.job import Job, Progress
from designlab.maths.cells import place, ranks
from designlab.maths.lattices import Generators
from designlab.maths.primes import next_prime
from designlab.methods.sequences.lattice_search import entries

_ENLARGEMENT = 4  # the first lattice's runs, as a multiple of n


def cut(n: int, prime: int, generator: list[int], k: int, first: int) -> Floats:
    """The ranks of the n runs whose factor k follows on from level `first`, wrapping round."""
    rows = (first + np.arange(n)) * pow(generator[k], -1, prime) % prime
    levels = ranks(rows[:, None] * np.array(generator) % prime)
    levels[:, k] = np.arange(n)
    return place(levels, n)


def _slices(n: int, p: int) -> Iterator[tuple[Floats, str]]:
    """Every slice of one lattice after another, each with its description."""
    prime = max(_ENLARGEMENT * n, 2 * p)
    while True:
        prime = next_prime(prime + 1)
        generator = Generators(prime, p).by_components()
        lattice = f"the lattice i·h mod {prime}, with h = {entries(generator)}"
        # Neighbouring slices are nearly equal, so a long stride samples them better.
        for first in (step * round(0.382 * prime) % prime for step in range(prime)):
            for k in range(p):
                words = f"{n} successive levels of factor {k + 1}, cut from {lattice}."
                yield cut(n, prime, generator, k, first), words


def by_cutting(job: Job, cost: int) -> Iterator[Progress]:
    """Each slice takes `cost` iterations of the budget."""
    slices = _slices(job.n, job.p)
    latest = next(slices)
    contest = Contest(job, *latest)

    def moves() -> Iterator[Move]:
        nonlocal latest
        for points, words in slices:
            if contest.points is latest[0]:
                contest.description = latest[1]
            latest = points, words
            yield cost, points

    for progress in contest.run(moves()):
        yield replace(progress, description=latest[1]) if progress.points is latest[0] else progress
