"""`import designlab` must take under twice as long as `import numpy`, each in a new process."""

import subprocess
import sys
from statistics import median

REPEATS, TARGET = 11, 2.0


def seconds_to_import(module: str) -> float:
    code = f"from time import perf_counter as t; s = t(); import {module}; print(t() - s)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def main() -> None:
    seconds_to_import("designlab")  # fills the file and bytecode caches
    pairs = [(seconds_to_import("numpy"), seconds_to_import("designlab")) for _ in range(REPEATS)]
    numpy, designlab = map(median, zip(*pairs, strict=True))
    print(f"numpy {numpy * 1e3:.0f} ms, designlab {designlab * 1e3:.0f} ms")
    print(f"ratio {designlab / numpy:.2f} (target: under {TARGET:g})")
    sys.exit(designlab / numpy >= TARGET)


if __name__ == "__main__":
    main()
