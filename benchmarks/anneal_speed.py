"""Compare `anneal` with a bare annealer at equal steps: python benchmarks/anneal_speed.py BASELINE

BASELINE is a Python file with these functions, the last two giving (n, p) points in the unit cube:

    start(n, p, seed)        levels, p × n
    anneal_phi(levels, steps, hot, cold, reach, sharp, seed)        lowers φ_50 in place
    maximin(n, p, steps, seed)
    uniform(n, p, steps, seed)

The two take turns, so that both meet the same load. A ratio above 1 means designlab is ahead.
The status is 1 if a target is missed.
"""

import importlib.util
import sys
from collections.abc import Callable
from functools import partial
from statistics import median
from time import process_time
from typing import Any

import click
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import designlab as dl

SIZES = [(50, 5), (100, 10), (500, 10)]
LEAST_SPEED, MOST_LOSS = 0.70, 0.01
# Neither contestant scores itself.
JUDGES: dict[str, Callable[[Any], float]] = {
    "phi_p": lambda x: (pdist(x) ** -50.0).sum() ** (1 / 50),
    "maximin": lambda x: pdist(x).min(),
    "centered_l2": lambda x: qmc.discrepancy(x) ** 0.5,
}


def load_baseline(path: str) -> dict[str, Callable[..., Any]]:
    spec = importlib.util.spec_from_file_location("baseline", path)
    if spec is None or spec.loader is None:
        raise click.BadParameter(f"{path} is not a Python file.")
    bare = sys.modules["baseline"] = importlib.util.module_from_spec(spec)
    sys.dont_write_bytecode = True
    spec.loader.exec_module(bare)

    def phi_p(n: int, p: int, steps: int, seed: int) -> Any:
        levels = bare.start(n, p, seed)
        bare.anneal_phi(levels, steps, 0.4 / n / p, 0.04 / n / p, 3, False, seed)
        return (levels.T + 0.5) / n

    return {"phi_p": phi_p, "maximin": bare.maximin, "centered_l2": bare.uniform}


def anneal(criterion: str, n: int, p: int, steps: int, seed: int) -> Any:
    return dl.generate("anneal", n=n, p=p, criterion=criterion, iterations=steps, seed=seed).points


@click.command(help=__doc__)
@click.argument("baseline", type=click.Path(exists=True, dir_okay=False))
@click.option("--steps", default=1_000_000, type=click.IntRange(30), show_default=True)
@click.option("--seeds", default=7, type=click.IntRange(1), show_default=True)
@click.option("--criterion", "keys", multiple=True, type=click.Choice(list(JUDGES)))
def main(baseline: str, steps: int, seeds: int, keys: tuple[str, ...]) -> None:
    bare, missed = load_baseline(baseline), 0
    print("| criterion | size | M steps/s | bare | speed ratio | median | bare | quality ratio | |")
    print("| --- " * 9 + "|")
    for key in keys or JUDGES:
        contestants = partial(anneal, key), bare[key]
        for contestant in contestants:
            contestant(10, 2, 300, 1)  # compiles
        for n, p in SIZES:
            rates: tuple[list[float], ...] = [], []
            values: tuple[list[float], ...] = [], []
            for seed in range(1, seeds + 1):
                for side, contestant in enumerate(contestants):
                    began = process_time()
                    points = contestant(n, p, steps, seed)
                    rates[side].append(steps / (process_time() - began) / 1e6)
                    values[side].append(JUDGES[key](points))
            rate, bare_rate, value, bare_value = map(median, (*rates, *values))
            maximise = dl.criterion(key).maximise
            loss = (value / bare_value - 1) * (-1 if maximise else 1)
            quality = value / bare_value if maximise else bare_value / value
            met = rate >= LEAST_SPEED * bare_rate and loss <= MOST_LOSS
            missed += not met
            print(
                f"| {key} | {n}×{p} | {rate:.2f} | {bare_rate:.2f} | {rate / bare_rate:.2f} "
                f"| {value:.5g} | {bare_value:.5g} | {quality:.4f} "
                f"| {'met' if met else 'MISSED'} |",
                flush=True,
            )
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
