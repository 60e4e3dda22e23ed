"""Mixtures: the energy distance to uniform blends, as a share of random blends'.

The uniform blends come from Dirichlet or box points by rejection, and not from designlab. Random
blends average their mean distance over n. Sobol' blends are scrambled points, sorted into a simplex
and sieved. The share is given in the ingredients' own values, and with each scaled to its range.
"""

from time import perf_counter

import numpy as np
from scipy.spatial.distance import cdist, pdist
from scipy.stats import qmc

import designlab as dl

UNEVEN = (
    [0, 0.1, 0.01, 0.01, 0.02, 0, 0, 0.05, 0.001, 0.001, 0.1, 0.3],
    [0.2, 0.3, 0.02, 0.015, 0.05, 0.002, 0.1, 0.06, 0.002, 0.01, 0.15, 0.9],
)
MIXTURES = {
    "3": ([0] * 3, [1] * 3),
    "6": ([0] * 6, [1] * 6),
    "12": ([0] * 12, [1] * 12),
    "5, narrow": ([0.4, 0.1, 0.1, 0.03, 0.001], [0.6, 0.5, 0.5, 0.08, 0.002]),
    "12, each 7 to 9%": ([0.07] * 12, [0.09] * 12),
    "12, ranges 0.1 to 60%": UNEVEN,
}
SIZES, SEEDS, REFERENCE = (12, 30, 100, 500, 2000), range(3), 40_000


def blends(unit, low, high):
    """Uniform blends from points of the cube, by whichever way keeps more."""
    cuts = np.sort(unit[:, 1:], axis=1)
    simplex = low + (1 - low.sum()) * np.diff(cuts, axis=1, prepend=0, append=1)
    box, widest = low + unit * (high - low), np.argmax(high - low)
    box[:, widest] += 1 - box.sum(axis=1)
    return max((x[((x >= low) & (x <= high)).all(axis=1)] for x in (simplex, box)), key=len)


def mean_distance(x, y):
    return np.mean(
        np.concatenate(
            [cdist(part, y).mean(axis=1) for part in np.array_split(x, 1 + len(x) // 200)]
        )
    )


def main():
    rng = np.random.default_rng(0)
    print("ingredients, n: share in values / in ranges, Sobol's share, separation over Sobol's, s")
    for title, bounds in MIXTURES.items():
        low, high = np.array(bounds, float)
        factors = {f"x{k}": ends for k, ends in enumerate(zip(low, high, strict=True))}
        uniform = blends(rng.random((6 * REFERENCE, len(low))), low, high)[:REFERENCE]
        scales = 1, high - low
        spreads = [mean_distance(uniform / s, uniform / s) for s in scales]
        for n in SIZES:
            rows = []
            for seed in SEEDS:
                began = perf_counter()
                total = " + ".join(factors) + " == 1"
                ours = dl.generate("auto", n=n, factors=factors, constraints=total, seed=seed)
                seconds, x = perf_counter() - began, ours.to_frame().to_numpy()
                sobol = blends(qmc.Sobol(len(low), seed=seed).random(2**15), low, high)[:n]
                shares = [
                    (2 * mean_distance(z / s, uniform / s) - mean_distance(z / s, z / s) - spread)
                    * n
                    / spread
                    for z, s, spread in (
                        (x, 1, spreads[0]),
                        (x, scales[1], spreads[1]),
                        (sobol, 1, spreads[0]),
                    )
                ]
                apart = pdist(x / scales[1]).min() / pdist(sobol / scales[1]).min()
                rows.append([*shares, apart, seconds])
            print(
                f"{title}, {n}: "
                + "{:.2f} / {:.2f}, {:.2f}, {:.1f}, {:.1f}".format(*np.median(rows, axis=0)),
                flush=True,
            )


if __name__ == "__main__":
    main()
