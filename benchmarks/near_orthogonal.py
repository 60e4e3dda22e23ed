"""`nearly_orthogonal_lhs` at its default budget, against targets for the largest correlation.

    python -m benchmarks.near_orthogonal [--seeds 5]

Every seed must meet the target. The exit status is 1 if one does not.
"""

import argparse
import statistics
import sys
import time

import numpy as np

import designlab as dl

# Runs, factors, construction, target, and the figure in Lin and Tang (2014) if there is one.
TARGETS = (
    (13, 12, "auto", 0.0496, 0.0495),
    (16, 15, "auto", 0.05, 0.0765),
    (50, 20, "auto", 0.005, None),
    (102, 40, "auto", 0.002, None),
    (169, 168, "auto", 0.0496, 0.0495),
    (169, 168, "lin_mukerjee_tang", 0.0496, 0.0495),
    (32, 15, "kronecker", 0.0191, 0.0191),
)


def measure(n, p, construction, seed):
    """The largest correlation, by NumPy, and the seconds that the design took."""
    began = time.perf_counter()
    design = dl.generate("nearly_orthogonal_lhs", n=n, p=p, construction=construction, seed=seed)
    seconds = time.perf_counter() - began
    return np.abs(np.triu(np.corrcoef(design.points.T), 1)).max(), seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = range(1, parser.parse_args().seeds + 1)
    dl.generate("nearly_orthogonal_lhs", n=14, p=9, iterations=1000)  # compiles
    print("| size | construction | median | worst | target | Lin and Tang | seconds | met |")
    print("| --- " * 8 + "|")
    missed = False
    for n, p, construction, target, printed in TARGETS:
        values, times = zip(*(measure(n, p, construction, seed) for seed in seeds), strict=True)
        met = max(values) <= target
        missed |= not met
        print(
            f"| {n} × {p} | {construction} | {statistics.median(values):.4f} | {max(values):.4f} "
            f"| {target} | {printed or ''} | {statistics.median(times):.1f} "
            f"| {'yes' if met else 'NO'} |",
            flush=True,
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
