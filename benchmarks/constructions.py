"""Every construction of up to 1,024 runs must take under a second, and so must every refusal."""

import sys
from time import perf_counter

import designlab as dl

TARGET = 1.0
RUNS = (9, 16, 27, 50, 64, 81, 100, 125, 169, 243, 256, 343, 500, 512, 625, 729, 1000, 1023, 1024)
FACTORS = (2, 3, 5, 8, 20, 60, 248)
FAMILIES = ("Array-based", "Orthogonal", "Sequences", "Uniform", "Distance constructions")


def seconds(key: str, n: int, p: int) -> tuple[float, bool]:
    """The time taken, and whether that was to build the design or to refuse it."""
    began = perf_counter()
    try:
        dl.generate(key, n=n, p=p, seed=1)
    except dl.DesignError:
        return perf_counter() - began, False
    return perf_counter() - began, True


def main() -> None:
    print("| method | sizes built | slowest | at | slowest refusal |\n" + "| --- " * 5 + "|")
    worst = 0.0
    for key, method in dl.methods().items():
        searches = method.search is not None and method.search.criterion is not None
        if method.family not in FAMILIES or (searches and key != "good_lattice"):
            continue
        seconds(key, *method.example)  # compiles
        times = {(n, p): seconds(key, n, p) for n in RUNS for p in FACTORS}
        # A size can be the first to need a kernel, so a slow one is timed again.
        times |= {size: seconds(key, *size) for size, (t, _) in times.items() if t > TARGET / 2}
        built = {size: t for size, (t, made) in times.items() if made}
        refusal = max((t for t, made in times.values() if not made), default=0.0)
        n, p = max(built, key=built.__getitem__)
        print(f"| `{key}` | {len(built)} | {built[n, p]:.2f} s | {n:,} × {p} | {refusal:.2f} s |")
        worst = max(worst, built[n, p], refusal)
    sys.exit(worst >= TARGET)


if __name__ == "__main__":
    main()
