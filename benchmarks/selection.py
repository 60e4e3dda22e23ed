"""Choosing rows: the energy distance to the table as a share of a random choice's, and the cost.

Numeric columns are standardised, or scaled to their ranges, and two labels are as far apart as the
ends of a uniform column. A random choice's mean is exact, from the table's mean distance.
"""

import tracemalloc
from time import perf_counter

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist

import designlab as dl
from benchmarks.mixtures import mean_distance


def table_of(rows, numeric, labels, rng):
    """Skewed, correlated and clustered columns."""
    x = rng.normal(size=(rows, numeric)) @ (np.eye(numeric) + 0.4 * np.eye(numeric, k=1))
    x[:, 0] = np.exp(0.7 * x[:, 0])
    x[:, 1] += 4 * (rng.random(rows) < 0.3)
    frame = pd.DataFrame(x).add_prefix("x")
    for k in range(labels):
        frame[f"kind{k}"] = rng.choice(["a", "b", "c"], rows, p=[0.6, 0.3, 0.1])
    return frame


def coordinates(frame, by_range):
    x, labels = frame.select_dtypes("number").to_numpy(), frame.select_dtypes(exclude="number")
    x = x / (np.ptp(x, axis=0) if by_range else x.std(axis=0) * 12**0.5)
    return np.hstack([x, pd.get_dummies(labels).to_numpy(float) / 2**0.5]) if labels.size else x


def share(y, rows):
    x, spread = y[rows], mean_distance(y, y)
    energy = 2 * mean_distance(x, y) - mean_distance(x, x) - spread
    return energy / (spread * (len(y) / len(x) - 1) / (len(y) - 1))


def main():
    rng = np.random.default_rng(0)
    print("30 of 5,000: worst share of five seeds, standardised / by range; maximin over random")
    for numeric, labels in (2, 0), (4, 0), (4, 1), (8, 2), (12, 0), (20, 0):
        frame = table_of(5000, numeric, labels, rng)
        began = perf_counter()
        chosen = [dl.select(frame, n=30, seed=seed).runs - 1 for seed in range(5)]
        seconds, both = (perf_counter() - began) / 5, [coordinates(frame, r) for r in (False, True)]
        shares = " / ".join(f"{max(share(y, rows) for rows in chosen):.2f}" for y in both)
        y, far = both[1], dl.select(frame, n=30, criterion="maximin", seed=0).runs - 1
        chance = np.median([pdist(rng.permutation(y)[:30]).min() for _ in range(50)])
        gain = pdist(y[far]).min() / chance
        print(f"{numeric} numeric, {labels} of labels: {shares}, in {seconds:.1f} s; {gain:.1f}")
    print("200 of so many rows of 6 columns: seconds, and peak MiB")
    for rows in 25_000, 100_000, 400_000:
        frame = table_of(rows, 5, 1, rng)
        for criterion in "energy_distance", "maximin":
            began = perf_counter()
            dl.select(frame, n=200, criterion=criterion, seed=0)
            seconds = perf_counter() - began
            tracemalloc.start()
            dl.select(frame, n=200, criterion=criterion, seed=0)
            peak = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            print(f"{rows:,}, {criterion}: {seconds:.1f}, {peak:.0f}", flush=True)


if __name__ == "__main__":
    main()
