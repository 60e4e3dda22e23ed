"""How well a method fills constrained regions, against sieved, scrambled Sobol' points.

    python -m benchmarks.regions [METHOD] [--criterion KEY] [--seeds 9]

Each figure is the method's median over Sobol's median. The measures use SciPy alone.
"""

import argparse
import time

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist, pdist
from scipy.stats import qmc

import designlab as dl

REGIONS = (
    ("x1 + x2 <= 1.2", 40, 2),
    ("0.04 <= (x1 - 0.5)**2 + (x2 - 0.5)**2 <= 0.25", 50, 2),
    ("x1 <= x2 + 0.2", 60, 3),
    ("x1 + x2 + x3 + x4 + x5 <= 2.7", 80, 5),
    ("x1 - x2 >= -0.17", 80, 8),
    ("x1 + x2 <= 1", 20, 2),
    ("x1 * x2 <= 0.15", 30, 2),
    ("min(x1, x2) <= 0.4", 60, 2),
    ("abs(x1 - x2) >= 0.35", 40, 3),
    ("x1 <= x2 <= x3", 50, 4),
    ("x1**2 + x2**2 + x3**2 <= 1", 200, 3),
    ("abs(x2 - 0.5 - 0.35 * sin(7 * x1)) <= 0.1", 40, 2),
    ("(x1 - 0.3)**2 + (x2 - 0.6)**2 <= 0.0032", 40, 2),
    ("abs(x1 - x2) <= 0.005", 30, 2),
    ("x1 + x2 + x3 + x4 + x5 <= 1", 60, 5),
)
HOLE, ENERGY, SEPARATION = 1.0, 0.9, 1.8
SOBOL_SEEDS = 15


def feasible(text, points):
    """The constraint as Python reads it."""
    names = {f"x{k + 1}": x for k, x in enumerate(points.T)}
    left, *rest = text.split(" <= ")
    if len(rest) == 2:
        return feasible(f"{left} <= {rest[0]}", points) & feasible(" <= ".join(rest), points)
    return eval(text, {"min": np.minimum, "sin": np.sin}, names)


def sieved(text, count, p, seed):
    sobol, found, size = qmc.Sobol(p, rng=seed), np.empty((0, p)), 256
    while len(found) < count:
        points = sobol.random(size)
        found, size = np.vstack([found, points[feasible(text, points)]]), sobol.num_generated
    return found[:count]


def measurer(text, p):
    """A function from runs to their largest hole, energy distance and separation."""
    probes = sieved(text, 20_000, p, 999)
    sample = probes[:4096]
    spread = cdist(sample, sample).mean()

    def measure(x):
        assert feasible(text, x).all()
        energy = 2 * cdist(x, sample).mean() - cdist(x, x).mean() - spread
        return KDTree(x).query(probes)[0].max(), energy, pdist(x).min()

    return measure


def ratios(text, n, p, make, seeds):
    measure = measurer(text, p)
    sobol = np.median([measure(sieved(text, n, p, seed)) for seed in range(SOBOL_SEEDS)], axis=0)
    return np.median([measure(make(seed)) for seed in range(1, seeds + 1)], axis=0) / sobol


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", nargs="?", default="auto")
    parser.add_argument("--criterion")
    parser.add_argument("--seeds", type=int, default=9)
    given = parser.parse_args()
    print("| constraint | size | hole | energy | separation | seconds |\n" + "| --- " * 6 + "|")
    for text, n, p in REGIONS:
        times = []

        def make(seed, text=text, n=n, p=p, times=times):
            began = time.perf_counter()
            call = {"constraints": text, "criterion": given.criterion, "seed": seed}
            design = dl.generate(given.method, n=n, p=p, **call)
            times.append(time.perf_counter() - began)
            return design.points

        hole, energy, separation = ratios(text, n, p, make, given.seeds)
        missed = hole > HOLE or energy > ENERGY or separation < SEPARATION
        cells = f"{hole:.2f} | {energy:.2f} | {separation:.1f} | {np.median(times):.2f}"
        print(f"| `{text}` | {n} × {p} | {cells} |{' missed' * bool(missed)}", flush=True)
    print(f"\nTargets: at most {HOLE} and {ENERGY}, and at least {SEPARATION}.")


if __name__ == "__main__":
    main()
