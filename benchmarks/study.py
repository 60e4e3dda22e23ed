"""The worked example's speed, and the separation of 80 × 8 before and after 40 more runs."""

import sys
from statistics import median
from time import perf_counter

import designlab as dl
from designlab.factors import borehole

SEEDS = range(1, 6)


def example(seed: int) -> float:
    began = perf_counter()
    dl.generate("auto", n=80, factors=borehole.ROWS, constraints=borehole.CONSTRAINT, seed=seed)
    return perf_counter() - began


def plain(seed: int) -> tuple[float, float, float]:
    began = perf_counter()
    design = dl.generate("auto", n=80, p=8, seed=seed)
    seconds = perf_counter() - began
    larger = dl.extend(design, add=40, seed=seed)
    return seconds, dl.score(design, "maximin"), dl.score(larger, "maximin")


def main() -> None:
    example(0), plain(0)  # compiles
    slowest = max(map(example, SEEDS))
    seconds, first, extended = zip(*map(plain, SEEDS), strict=True)
    print(f"the example, slowest: {slowest:.2f} s (target: under 2)")
    print(f"80 × 8, least separation: {min(first):.3f} (target: 0.84), in {median(seconds):.2f} s")
    print(f"after adding 40: {min(extended):.3f} (target: 0.68)")
    sys.exit(slowest >= 2 or min(first) < 0.84 or min(extended) < 0.68)


if __name__ == "__main__":
    main()
