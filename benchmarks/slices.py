"""Sliced and mixed-factor designs against R's SLHD 2.1-1 (Ba) and MaxPro 4.1-2 (Ba and Joseph).

    python -m benchmarks.slices

The R packages' values and processor times are from one run each, at their defaults.
"""

import time

import numpy as np
from scipy.spatial.distance import pdist

import designlab as dl

SLHD = {(4, 15, 5): (1.574, 1.17), (3, 32, 8): (1.061, 5.10)}
MAXPRO_QQ = 10.57
MIXED = {"a": (0, 1), "b": (0, 1), "c": (0, 1), "two": ["u", "v"], "four": ["p", "q", "r", "s"]}


def sliced_phi(design):
    """The mean of the whole design's (mean d⁻¹⁵)^(1/15), and of the average of the slices'."""

    def phi(x):
        return np.mean(pdist(x) ** -15.0) ** (1 / 15)

    own = [phi(design.points[design.slices == one]) for one in np.unique(design.slices)]
    return (phi(design.points) + np.mean(own)) / 2


def mixed_maxpro(design):
    frame, product = design.to_frame(), 1.0
    first, second = np.triu_indices(design.n, 1)
    for factor in design.factors:
        x = frame[factor.name].to_numpy()
        if factor.is_categorical:
            product = product * ((x[first] != x[second]) + 1 / len(factor.levels)) ** 2
        else:
            product = product * (x[first] - x[second]) ** 2
    return np.mean(1 / product) ** (1 / design.p)


def report(title, measure, theirs, **call):
    dl.generate("auto", **call, iterations=100)  # compiles
    values, times = [], []
    for seed in range(1, 10):
        began = time.process_time()
        design = dl.generate("auto", **call, seed=seed)
        times.append(time.process_time() - began)
        values.append(measure(design))
    cells = f"{np.median(values):.3f} | {max(values):.3f} | {np.median(times):.2f}"
    print(f"| {title} | {cells} | {theirs} |", flush=True)


def main():
    print("| design | median | worst | processor seconds | R |\n" + "| --- " * 5 + "|")
    for (slices, runs, p), (value, seconds) in SLHD.items():
        call = {"n": slices * runs, "p": p, "slices": slices}
        report(f"{slices} × {runs} × {p}", sliced_phi, f"{value} in {seconds} s", **call)
    report("mixed MaxPro", mixed_maxpro, MAXPRO_QQ, n=40, factors=MIXED, criterion="maxpro")


if __name__ == "__main__":
    main()
