"""Correlated designs: the worst pair's miss, the joint shape, and the separation.

The shape is the energy distance to a Gaussian copula that NumPy samples, as a share of that of as
many random points of it. Plain Iman–Conover is written here, on a random Latin hypercube.
"""

from time import perf_counter

import numpy as np
from scipy.spatial.distance import pdist
from scipy.stats import norm, qmc, rankdata, spearmanr

import designlab as dl
from benchmarks.mixtures import mean_distance

SIZES = (50, 2), (50, 5), (50, 20), (100, 10), (500, 2), (500, 5), (500, 20), (5000, 5)
SEEDS = range(5)


def target_for(p):
    """0.7 between neighbours and less further apart, with every third factor turned over."""
    signs = np.where(np.arange(p) % 3 == 2, -1, 1)
    return 0.7 ** np.abs(np.subtract.outer(range(p), range(p))) * np.outer(signs, signs)


def iman_conover(n, target, rng):
    scores = norm.ppf(qmc.LatinHypercube(len(target), scramble=False, seed=rng).random(n))
    scores = scores @ np.linalg.inv(np.linalg.cholesky(np.corrcoef(scores.T))).T
    return (rankdata(scores @ np.linalg.cholesky(target).T, axis=0) - 0.5) / n


def miss(points, target):
    found = spearmanr(points).statistic
    return np.abs(found - (target[0, 1] if len(target) == 2 else target)).max()


def main():
    rng = np.random.default_rng(0)
    print("n × p, method: worst miss over the seeds; median shape, separation and seconds")
    for n, p in SIZES:
        target = target_for(p)
        pearson = 2 * np.sin(np.pi / 6 * target)
        copula = norm.cdf(rng.multivariate_normal(np.zeros(p), pearson, 20_000))
        spread = mean_distance(copula, copula)
        for method in ("plain Iman–Conover", "lhs", "sobol", "auto"):
            rows = []
            for seed in SEEDS:
                began, options = perf_counter(), {"scramble": True} if method == "sobol" else {}
                if method in dl.methods():
                    x = dl.generate(
                        method, n=n, p=p, correlation=target, seed=seed, **options
                    ).points
                else:
                    x = iman_conover(n, target, rng)
                seconds = perf_counter() - began
                energy = 2 * mean_distance(x, copula) - mean_distance(x, x) - spread
                rows.append([miss(x, target), energy * n / spread, pdist(x).min(), seconds])
            worst, (_, shape, apart, seconds) = np.max(rows, axis=0)[0], np.median(rows, axis=0)
            print(
                f"{n} × {p}, {method}: {worst:.4f}; {shape:.2f}, {apart:.3f}, {seconds:.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
