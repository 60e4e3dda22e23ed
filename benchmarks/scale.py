"""Time and peak memory of large jobs, each in a process of its own, and the time to refuse more.

python -m benchmarks.scale
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from designlab import limits

PROGRAM = """
import resource, time
import numpy as np
import designlab as dl

def job(n):
    {job}

def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

job(16)
before, began = peak(), time.perf_counter()
job({n})
print(time.perf_counter() - began, peak(), peak() - before)
"""
POINTS = "np.random.default_rng(0).random((n, 10))"
JOBS = {
    "`anneal`, p = 20, 100,000 steps": (
        "dl.generate('anneal', n=n, p=20, iterations=100_000, seed=1)",
        (1000, 10_000),
    ),
    "`maximin` score, p = 10": (f"dl.score({POINTS}, 'maximin')", (5000, 50_000)),
    "`centered_l2` score, p = 10": (f"dl.score({POINTS}, 'centered_l2')", (5000, 50_000)),
    "`lhs`, p = 10": ("dl.generate('lhs', n=n, p=10, seed=1)", (100_000, 1_000_000)),
    "`sobol`, p = 10": ("dl.generate('sobol', n=n, p=10)", (100_000, 1_000_000)),
    "`halton`, p = 10": ("dl.generate('halton', n=n, p=10)", (100_000, 1_000_000)),
}


def measure(job, n):
    command = [sys.executable, "-c", PROGRAM.format(job=job, n=n)]
    return map(float, subprocess.check_output(command, text=True).split())


def seconds_to_refuse(*words):
    """For the command line, from the start of its process."""
    began = perf_counter()
    ended = subprocess.run([sys.executable, "-m", "designlab", *words], capture_output=True)
    assert ended.returncode == 2 and (b"at most" in ended.stderr or b"up to" in ended.stderr)
    return perf_counter() - began


def slowest_refusal():
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "huge.csv"), "wb") as file:
        file.truncate(limits.LIBRARY.file_bytes + 1)
        return max(
            seconds_to_refuse("generate", "anneal", "-n", "1e9", "-p", "2"),
            seconds_to_refuse("generate", "sobol", "-n", "2", "-p", "1e9"),
            seconds_to_refuse("generate", "lhs", "-n", "1e7", "-p", "4000"),
            seconds_to_refuse("score", file.name),
        )


def main():
    print("| job | n | seconds | peak MB | of which the job's |\n" + "| --- " * 5 + "|")
    for name, (job, sizes) in JOBS.items():
        list(measure(job, 16))  # so that compiling does not count
        for n in sizes:
            seconds, peak, own = measure(job, n)
            print(f"| {name} | {n:,} | {seconds:.2f} | {peak:.0f} | {own:.0f} |", flush=True)
    print(f"\nThe slowest refusal past a limit took {slowest_refusal():.2f} s.")


if __name__ == "__main__":
    main()
