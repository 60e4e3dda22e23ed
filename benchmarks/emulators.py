"""The emulator against SMT and egobox, guided runs against unguided, and Ishigami's indices.

python -m benchmarks.emulators    (needs the `peers` extra)
"""

import sys
import time

import numpy as np
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

import designlab as dl
from designlab.experiments.functions import FUNCTIONS

SEEDS, GUIDED_SEEDS, TEST_POINTS = range(1, 6), range(1, 12), 2048
MOST_ERROR, MOST_TIME, MOST_GUIDED, MOST_MISS = 1.1, 0.2, 0.85, 0.03


def piston(unit):
    low, span = [30, 0.005, 0.002, 1000, 9e4, 290, 340], [30, 0.015, 0.008, 4000, 2e4, 6, 20]
    mass, area, start, spring, pressure, ambient, gas = (low + unit * span).T
    force = pressure * area + 19.62 * mass - spring * start / area
    work = pressure * start * ambient / gas
    volume = area / (2 * spring) * (np.sqrt(force**2 + 4 * spring * work) - force)
    return 2 * np.pi * np.sqrt(mass / (spring + area**2 * work / volume**2))


def franke(unit):
    x, y = 9 * unit[:, :2].T
    return (
        0.75 * np.exp(-((x - 2) ** 2 + (y - 2) ** 2) / 4)
        + 0.75 * np.exp(-((x + 1) ** 2) / 49 - (y + 1) / 10)
        + 0.5 * np.exp(-((x - 7) ** 2 + (y - 3) ** 2) / 4)
        - 0.2 * np.exp(-((x - 4) ** 2) - (y - 7) ** 2)
    )


def friedman(unit):
    a, b, c, d, e = unit[:, :5].T
    return 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e


CASES = {
    "borehole": (8, FUNCTIONS["borehole"].evaluate),
    "piston": (7, piston),
    "Ishigami": (3, FUNCTIONS["ishigami"].evaluate),
    "Franke": (6, franke),
    "Friedman": (10, friedman),
}


def simulated(design, function):
    return design.with_results({"y": function(design.points)})


def ours(design, function):
    fit = dl.emulate(simulated(design, function))
    return lambda points: fit.predict(points)["mean"].to_numpy()


def smt(design, function):
    from smt.surrogate_models import KRG

    model = KRG(print_global=False)
    model.set_training_values(np.array(design), function(design.points))
    model.train()
    return model.predict_values


def egobox(design, function):
    from egobox import Gpx

    return Gpx.builder(seed=1).fit(np.array(design), function(design.points)).predict


def trial(fitter, design, function):
    """The error, over the function's deviation, and the seconds that the fit took."""
    points = np.random.default_rng(0).random((TEST_POINTS, design.p))
    began, predict = time.perf_counter(), fitter(design, function)
    seconds, truth = time.perf_counter() - began, function(points)
    return np.sqrt(np.mean((predict(points).ravel() - truth) ** 2)) / truth.std(), seconds


def against_peers():
    print(f"{'100 runs':10} error: ours, SMT, egobox    seconds: ours, SMT, egobox")
    errors, times = [], []
    for name, (p, function) in CASES.items():
        designs = [dl.generate("auto", n=100, p=p, seed=seed) for seed in SEEDS]
        trials = [[trial(f, design, function) for f in (ours, smt, egobox)] for design in designs]
        error, seconds = np.median(trials, axis=0).T
        errors.append(error[0] / error[1:].min())
        times.append(seconds[0] / seconds[1])
        print(f"{name:10}", *(f"{x:7.2g}" for x in (*error, *seconds)), flush=True)
    print(f"error over the better peer's: {gmean(errors):.2f} (target: {MOST_ERROR})")
    print(f"time over SMT's: {gmean(times):.3f}, at worst {max(times):.3f} (target: {MOST_TIME})")
    return gmean(errors) <= MOST_ERROR and max(times) <= MOST_TIME


def guidance():
    print(f"{'60 + 40':10} error: unguided, guided, Sobol'")
    ratios = []
    for name, (p, function) in CASES.items():
        errors = []
        for seed in GUIDED_SEEDS:
            study = simulated(dl.generate("auto", n=60, p=p, seed=seed), function)
            designs = [dl.extend(study, add=40, seed=seed, guided_by=by) for by in (None, "y")]
            designs.append(dl.generate("sobol", n=100, p=p, scramble=True, seed=seed))
            errors.append([trial(ours, design, function)[0] for design in designs])
        error = np.median(errors, axis=0)
        ratios.append(error[1] / error[0])
        print(f"{name:10}", *(f"{x:7.2g}" for x in error), f"  ratio {ratios[-1]:.2f}", flush=True)
    print(f"guided over unguided: {gmean(ratios):.2f} (target: {MOST_GUIDED})")
    return gmean(ratios) <= MOST_GUIDED


def indices():
    first, second, both = (1 + 0.02 * np.pi**4) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    exact = np.array([[first, first + both], [second, second], [0, both]]) / (first + second + both)
    designs = (dl.generate("auto", n=200, p=3, seed=seed) for seed in SEEDS)
    fits = (dl.emulate(simulated(design, CASES["Ishigami"][1])) for design in designs)
    misses = [np.abs(fit.sensitivity().to_numpy() - exact).max() for fit in fits]
    print(f"Ishigami's indices miss by {np.median(misses):.3f}, at worst {max(misses):.3f}")
    return np.median(misses) <= MOST_MISS


def large():
    for n in 1000, 2000:
        error, seconds = trial(ours, dl.generate("lhs", n=n, p=8, seed=1), CASES["borehole"][1])
        print(f"borehole, {n:,} runs: error {error:.2g} in {seconds:.1f} s")


def main() -> None:
    ours(dl.generate("lhs", n=20, p=5, seed=1), friedman)  # imports scikit-learn
    with threadpool_limits(1):
        met = [against_peers(), guidance(), indices()]
        large()
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
