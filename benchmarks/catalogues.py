"""`auto` against the published catalogues.

    python -m benchmarks.catalogues [maximin | centered_l2] [--seconds 5] [--between]

`--between` takes other sizes than the usual grid, to show that nothing is tuned to it.
"""

import argparse
import time

import designlab as dl
from designlab.analysis.published import published

GRIDS = {
    "maximin": ((10, 20, 30, 50, 75, 100), (2, 3, 4, 5, 7, 10)),
    "centered_l2": ((15, 20, 30, 100, 200), (2, 3, 5, 8, 12)),
}
BETWEEN = {
    "maximin": ((14, 37, 64, 90), (2, 3, 6, 9)),
    "centered_l2": ((12, 25, 50, 150), (2, 4, 10)),
}


def table(key, sizes, seconds, seed):
    """Print each cell's squared value as a percentage of the catalogue's."""
    criterion, (runs, factors) = dl.criterion(key), sizes
    print(f"\n| {key}: n |", " | ".join(f"p = {p}" for p in factors), "|")
    print("| --- " * (len(factors) + 1) + "|")
    shares, times = [], []
    for n in runs:
        cells = []
        for p in factors:
            best = published(criterion, n, p)
            if best is None:
                cells.append("")
                continue
            began = time.perf_counter()
            design = dl.generate("auto", n=n, p=p, criterion=key, seconds=seconds, seed=seed)
            times.append(time.perf_counter() - began)
            shares.append(100 * (dl.score(design, key) / best.value) ** 2)
            cells.append(f"{shares[-1]:.2f}")
        print(f"| {n} |", " | ".join(cells), "|", flush=True)
    sign = 1 if criterion.maximise else -1
    matched = sum(sign * (share - 100) >= -1e-4 for share in shares)
    print(
        f"\nMatched or beaten: {matched} of {len(shares)}. "
        f"Worst: {sign * min(sign * share for share in shares):.2f}%. "
        f"Time: {sum(times) / len(times):.1f} s on average, {max(times):.1f} s at most."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("criterion", nargs="?", choices=GRIDS)
    parser.add_argument("--seconds", type=float, default=5.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--between", action="store_true")
    given = parser.parse_args()
    for key in [given.criterion] if given.criterion else GRIDS:
        dl.generate("auto", n=20, p=2, criterion=key, iterations=10**5)  # compiles
        table(key, (BETWEEN if given.between else GRIDS)[key], given.seconds, given.seed)


if __name__ == "__main__":
    main()
