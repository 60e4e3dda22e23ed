"""Time and peak memory of reading large files, each in a process of its own.

python -m benchmarks.reading
"""

import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import designlab as dl
from designlab.io.writing import FORMATS
from designlab.limits import LIBRARY

SIZES, FACTORS = (25_000, 100_000), 20
MOST_SECONDS = 15.0
MOST_GROWTH = 6.0  # of memory, for four times the runs; quadratic would be 16
MOST_REFUSAL_SECONDS = 0.5
MOST_COUNTING_SECONDS = 2.0  # for a file that is one run too long

# ru_maxrss would start at the parent's peak, so this needs Linux's /proc.
PROGRAM = """
import re, sys, time
import designlab as dl

def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024

before, began = peak(), time.process_time()
try:
    runs = dl.load(sys.argv[1]).n
except dl.DesignError:
    runs = 0
print(runs, time.process_time() - began, peak() - before)
"""


def measure(path):
    return map(float, subprocess.check_output([sys.executable, "-c", PROGRAM, path]).split())


def write(design, path):
    began = time.process_time()
    design.save(path)
    seconds = time.process_time() - began
    if path.stem == "decimal commas":
        path.write_bytes(path.read_bytes().replace(b",", b";").replace(b".", b","))
    return seconds


def too_large(folder):
    with zipfile.ZipFile(bomb := folder / "zip bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 2**28)
    with open(huge := folder / "1 GiB.csv", "wb") as file:
        file.truncate(2**30)
    (long := folder / "40 million runs.csv").write_bytes(b"0.5\n" * 40_000_000)
    return bomb, huge, long


def just_too_large(folder):
    n = LIBRARY.runs + 1
    for name, run in ("short", b"0.5\n"), ("long", b'"a",0.5,0.25\r\n'):
        (path := folder / f"one too many {name} runs.csv").write_bytes(
            b"x\n" * (name == "short") + run * n
        )
        yield path
    runs = b"[0.5]," * (n - 1) + b"[0.5]"
    text = b'{"format": "designlab study", "version": 1, "values": [%s], "points": [%s]}'
    (path := folder / "one run too many.json").write_bytes(text % (runs, runs))
    yield path


def main():
    met = True
    print("| file | runs | MB | write, s | read, s | read, peak MB |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as name:
        for file in (*(f"design{suffix}" for suffix in FORMATS), "decimal commas.csv"):
            path, peaks = Path(name) / file, []
            for n in SIZES:
                writing = write(dl.generate("random", n=n, p=FACTORS, seed=1), path)
                runs, seconds, peak = measure(path)
                size = path.stat().st_size / 2**20
                print(
                    f"| {file} | {n:,} | {size:.0f} | {writing:.1f} | {seconds:.1f} | {peak:.0f} |"
                )
                met &= runs == n and seconds <= MOST_SECONDS
                peaks.append(peak)
            met &= peaks[1] <= MOST_GROWTH * peaks[0]
        refusals = dict.fromkeys(too_large(Path(name)), MOST_REFUSAL_SECONDS)
        refusals |= dict.fromkeys(just_too_large(Path(name)), MOST_COUNTING_SECONDS)
        for path, most in refusals.items():
            runs, seconds, peak = measure(path)
            print(f"| {path.name} | {runs or 'refused'} | | | {seconds:.2f} | {peak:.0f} |")
            met &= not runs and seconds <= most
    print("\nEvery target is met." if met else "\nA target is missed.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
