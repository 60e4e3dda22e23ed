"""A particle swarm on Latin hypercubes, where to move towards a design is to agree with it more.

In each factor, a particle takes its own best design's value at a few random runs, then the swarm's
best design's value at some more, each by a swap, and may then make one random swap.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from designlab import jit
from designlab.arrays import Floats, Ints
from designlab.criteria.objective import ENERGY, Tally
from designlab.engine.chance import below
from designlab.engine.job import Job, Progress
from designlab.engine.moves import adopt, mutate, shuffle
from designlab.engine.options import SWAP_OPTIONS
from designlab.engine.rules import Rules
from designlab.engine.walk import ACCEPTED, STEP, Walk, consider, count_steps, save_best
from designlab.engine.walker import Walker
from designlab.methods.base import Method, Search
from designlab.methods.searches.population import SIZE_NOTE, check_population, population_budget
from designlab.options import Integer, Real


class Swarm(NamedTuple):
    positions: Floats
    bests: Floats  # each particle's best position
    energies: Floats  # of `bests`
    leader: Ints  # the one particle whose best is the swarm's
    own_pulls: int
    swarm_pulls: int
    wander: float


@jit.lean
def _pull(walk: Walk, rules: Rules | None, x: Floats, target: Floats, pulls: int) -> None:
    """Make x agree with the target at this many random runs of each factor."""
    p, n = walk.order.shape
    for k in range(p):
        for _ in range(pulls):
            adopt(rules, x, target, k, below(walk.chance, n), n)


@jit.lean
def _fly(
    walk: Walk, rules: Rules | None, tally: Tally, reset: Any, swarm: Swarm, stop: int
) -> None:
    x, size = tally.x, len(swarm.energies)
    p, n = walk.order.shape
    for step in range(walk.counts[STEP], stop):
        particle, newborn = (step + 1) % size, step + 1 < size  # particle 0 is the start
        save_best(walk, tally)
        if newborn:
            shuffle(walk.chance, rules, x, p, n)
        else:
            jit.copy(swarm.positions[particle], x)
            _pull(walk, rules, x, swarm.bests[particle], swarm.own_pulls)
            _pull(walk, rules, x, swarm.bests[swarm.leader[0]], swarm.swarm_pulls)
            mutate(walk, rules, x, swarm.wander)
        consider(walk, reset(tally))
        jit.copy(x, swarm.positions[particle])
        energy = tally.gauge[ENERGY]
        if newborn or energy < swarm.energies[particle]:
            walk.counts[ACCEPTED] += 1
            jit.copy(x, swarm.bests[particle])
            swarm.energies[particle] = energy
            if energy < swarm.energies[swarm.leader[0]]:
                swarm.leader[0] = particle
        count_steps(walk, tally, 1)


def _build(job: Job) -> Iterator[Progress]:
    walker = Walker.begin(job)
    size, wander = job.options["population"], job.options["wander"]
    walker.description = f"The best position of a swarm of {size:,} hypercubes."
    o = walker.objective
    positions, bests = np.zeros((2, size, *o.tally.x.shape))
    positions[0] = bests[0] = o.tally.x
    swarm = Swarm(
        positions,
        bests,
        np.full(size, o.tally.gauge[ENERGY]),
        np.zeros(1, np.int64),
        int(np.ceil(job.options["own_pull"] * walker.job.n)),
        int(np.ceil(job.options["swarm_pull"] * walker.job.n)),
        min(1 / walker.job.p, 0.5) if wander is None else float(wander),
    )
    return walker.run(
        lambda stop: walker.call(_fly, o.reset, swarm, stop),
        2 * job.goal.nanoseconds(job.n, job.p),
    )


PARTICLE_SWARM = Method(
    key="particle_swarm",
    title="Particle swarm",
    summary="Moves a swarm of hypercubes, by swaps, towards the best designs it has found.",
    family="Searches",
    reference="Chen, Hsieh, Hung and Wang (2013)",
    build=_build,
    options=(
        Integer("population", 20, "Particles in the swarm.", low=2, high=2000),
        Real(
            "own_pull",
            0.05,
            "Draws towards a particle's own best design in each factor, as a fraction of n.",
            high=1.0,
            advanced=True,
        ),
        Real(
            "swarm_pull",
            0.5,
            "The same, towards the swarm's best design.",
            high=1.0,
            advanced=True,
        ),
        Real(
            "wander",
            None,
            "The chance of a random swap in each factor of a move.",
            high=1.0,
            advanced=True,
        ),
        *SWAP_OPTIONS,
    ),
    search=Search("phi_p", population_budget),
    check=check_population,
    latin=True,
    fills_region=True,
    note=(
        "Reconstructed without the paper, and the defaults of `own_pull` and `swarm_pull` are "
        "designlab's. Runs are drawn with replacement, and the swarm's best is updated after "
        "every move. By default `wander` is 1/p, and at most 1/2. A start design is one particle, "
        f"and the rest are shuffled copies of it. {SIZE_NOTE}"
    ),
)
