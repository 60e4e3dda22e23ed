"""How much sooner `anneal` reaches each peer's result, on the peer's own criterion.

    pip install '.[peers]'
    python -m benchmarks.peers

A peer's value and CPU time are medians of 3 seeds. The iterations of `anneal` grow by 1.3× until
the median of 5 seeds is as good. Everything runs on one thread, after compiling.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

import statistics
import time
from functools import partial

import numpy as np

import designlab as dl

SIZES = (50, 5), (100, 10), (500, 10)
LEAST_RATIO, LEAST_MEAN = 15, 80


def openturns(filling, hot, cold, steps, n, p, seed):
    import openturns as ot

    ot.TBB.Disable()
    ot.RandomGenerator.SetSeed(seed)
    lhs = ot.LHSExperiment(ot.JointDistribution([ot.Uniform(0.0, 1.0)] * p), n, True, False)
    criterion = ot.SpaceFillingPhiP(50) if filling == "phi" else ot.SpaceFillingC2()
    profile = ot.GeometricProfile(hot, (cold / hot) ** (1 / steps), steps)
    return np.array(ot.SimulatedAnnealingLHS(lhs, criterion, profile).generate())


def scipy(n, p, seed):
    from scipy.stats import qmc

    return qmc.LatinHypercube(p, optimization="random-cd", rng=seed).random(n)


def smt(n, p, seed):
    from smt.sampling_methods import LHS

    return LHS(xlimits=np.array([[0.0, 1.0]] * p), criterion="ese", seed=seed)(n)


def egobox(n, p, seed):
    import egobox

    return egobox.lhs(np.array([[0.0, 1.0]] * p), n, seed=seed)


PHI_10, PHI_50, C2 = dl.criterion("phi_p", power=10), dl.criterion("phi_p"), "centered_l2"
PEERS = {
    "OpenTURNS, φ50, 2,000 steps": (partial(openturns, "phi", 1e-2, 1e-5, 2000), PHI_50),
    "OpenTURNS, C2, 50,000 steps": (partial(openturns, "c2", 1e-4, 1e-7, 50_000), C2),
    "SciPy `random-cd`": (scipy, C2),
    "SMT ESE, φ10": (smt, PHI_10),
    "egobox `lhs`, φ10": (egobox, PHI_10),
}


def medians(make, criterion, seeds):
    """The median value and CPU time of `make(seed)`."""
    values, times = [], []
    for seed in range(1, seeds + 1):
        began = time.process_time()
        design = make(seed=seed)
        times.append(time.process_time() - began)
        values.append(dl.score(design, criterion))
    return statistics.median(values), statistics.median(times)


def time_to_reach(target, criterion, n, p):
    iterations = 50
    while True:
        anneal = partial(dl.generate, "anneal", n=n, p=p, criterion=criterion)
        value, seconds = medians(partial(anneal, iterations=iterations), criterion, 5)
        if value <= target:
            return seconds, iterations
        iterations = int(iterations * 1.3)


def main():
    ratios = []
    print("| peer |", " | ".join(f"{n} × {p}" for n, p in SIZES), "|\n" + "| --- " * 4 + "|")
    for name, (peer, criterion) in PEERS.items():
        peer(10, 2, 0)
        cells = []
        for n, p in SIZES:
            target, theirs = medians(partial(peer, n, p), criterion, 3)
            ours, _ = time_to_reach(target, criterion, n, p)
            ratios.append(theirs / ours)
            cells.append(f"{theirs / ours:,.0f}× ({theirs:.3g} s)")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)
    print(
        f"\nLeast {min(ratios):.0f}× (target {LEAST_RATIO}); "
        f"geometric mean {statistics.geometric_mean(ratios):.0f}× (target {LEAST_MEAN})."
    )


if __name__ == "__main__":
    main()
