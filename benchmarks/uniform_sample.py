"""`uniform_design` against a random sample of UniDOE's designs of 3 to 6 levels.

    python -m benchmarks.uniform_sample [--rows 100] [--seconds 3] [--seed 1]

The target: a squared centred discrepancy within 0.5% of the catalogue's in 85% of the rows.
"""

import argparse
import random
import time

import designlab as dl
from designlab.analysis.published import catalogue

MARGIN, TARGET = 0.005, 0.85


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=3.0)
    parser.add_argument("--seed", type=int, default=1, help="of the sample and the searches")
    parser.add_argument("--construction", default="anneal")
    given = parser.parse_args()
    best = catalogue("centered_l2")
    sizes = sorted(size for size in best if 3 <= size[2] <= 6)
    sample = random.Random(given.seed).sample(sizes, min(given.rows, len(sizes)))
    options = {"construction": given.construction, "seed": given.seed}
    dl.generate("uniform_design", n=12, p=3, levels=3, **options)  # compiles
    print("| n | p | q | above the catalogue | seconds |\n" + "| --- " * 5 + "|")
    gaps, times = [], []
    for n, p, q in sorted(sample):
        began = time.perf_counter()
        design = dl.generate("uniform_design", n=n, p=p, levels=q, seconds=given.seconds, **options)
        times.append(time.perf_counter() - began)
        gaps.append(dl.score(design, "centered_l2", squared=True) / best[n, p, q] - 1)
        print(f"| {n} | {p} | {q} | {gaps[-1]:.2%} | {times[-1]:.1f} |", flush=True)
    within = sum(gap <= MARGIN for gap in gaps)
    print(
        f"\nWithin {MARGIN:.1%}: {within} of {len(gaps)} ({within / len(gaps):.0%}; the target is "
        f"{TARGET:.0%}). Matched or beaten: {sum(gap <= 1e-6 for gap in gaps)}. "
        f"Worst: {max(gaps):.2%}. "
        f"Time: {sum(times) / len(times):.1f} s on average, {max(times):.1f} s at most."
    )
    raise SystemExit(within < TARGET * len(gaps))


if __name__ == "__main__":
    main()
