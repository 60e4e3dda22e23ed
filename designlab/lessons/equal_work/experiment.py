"""The best of N random hypercubes, against annealing that is allowed the same work."""

from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.criteria.pairs import closest_pair
from designlab.errors import unknown
from designlab.experiments.stages import Experiment, Stage, making
from designlab.maths.cells import place, random_levels

METHODS = {"best_of_n": "Best of N", "anneal": "Annealing"}
CURRENCIES = {"designs": "Designs scored", "distances": "Distances computed"}
BUDGETS = (10, 30, 100, 300, 1000, 3000, 10_000)
SEEDS = 5
HYPERCUBES = 2000


@dataclass(frozen=True)
class Duel:
    n: int
    p: int
    currency: str
    crowd: Floats  # the separations of random hypercubes
    budgets: Ints  # N
    separations: Floats  # by budget, method and seed (from 1)

    @property
    def medians(self) -> Floats:
        return np.median(self.separations, axis=2)


def swaps_for(budget: int, n: int, currency: str) -> int:
    """A new design has n(n − 1)/2 distances to compute, and a swap changes 2(n − 2) of them."""
    return budget if currency == "designs" else budget * n * (n - 1) // (4 * (n - 2))


def duel(
    n: int, p: int, currency: str = "designs", budgets: tuple[int, ...] = BUDGETS
) -> Experiment[Duel]:
    """Each budget gets searches of its own, since a cooling schedule depends on its length."""
    if currency not in CURRENCIES:
        raise unknown("currency", currency, CURRENCIES, "currency")
    rng, crowd = np.random.default_rng(0), np.empty(HYPERCUBES)
    for index in range(HYPERCUBES):
        crowd[index] = closest_pair(place(random_levels(n, p, rng), n))[2]
        yield Stage(0)
    found, spent = np.empty((len(budgets), len(METHODS), SEEDS)), 0.0
    for row, budget in enumerate(budgets):
        for seed, column in np.ndindex(SEEDS, len(METHODS)):
            method = list(METHODS)[column]
            steps = swaps_for(budget, n, currency) if method == "anneal" else budget
            span = spent, spent + budget / sum(budgets) / found[0].size
            design = yield from making(
                method, n, p, seed + 1, span, criterion="maximin", iterations=steps
            )
            found[row, column, seed], spent = closest_pair(design.points)[2], span[1]
        so_far = np.array(budgets[: row + 1]), found[: row + 1]
        yield Stage(spent, Duel(n, p, currency, crowd, *so_far))
