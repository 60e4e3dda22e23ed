"""How far runs lie from the centre, and what an emulator then makes of a bump there."""

from dataclasses import dataclass

import numpy as np

from designlab.analysis.radii import Radii, radii_of
from designlab.arrays import Floats
from designlab.design import Design
from designlab.errors import unknown
from designlab.experiments.stages import Experiment, Stage, making

RUNS, FACTORS = 100, (2, 3, 5, 7, 10, 15, 20)
DESIGNS = {"maximin": "Maximin", "maxpro": "Maximum projection", "random": "Random hypercube"}
_SWAPS_A_FACTOR, _PROBES = 10_000, 4096


@dataclass(frozen=True, eq=False)
class Hollow:
    design: Design
    radii: Radii
    along: Floats  # signed distances from the centre, on the cube's long diagonal
    truth: Floats
    mean: Floats
    left_out: float  # the leave-one-out error, and
    error: float  # the true one, in deviations of the bump


def bump(points: Floats) -> Floats:
    """exp(−‖x − c‖² / 2w²). Its width w is a third of a typical distance from the centre c."""
    return np.exp(-((points - 0.5) ** 2).sum(axis=1) * 4.5 / (points.shape[1] / 12))


def hollow(p: int, kind: str = "maximin", seed: int = 1) -> Experiment[Hollow]:
    from designlab.emulation.process import fit

    if kind not in DESIGNS:
        raise unknown("design", kind, DESIGNS, "design")
    if kind == "random":
        design = yield from making("lhs", RUNS, p, seed, (0, 0.7))
    else:
        budget = _SWAPS_A_FACTOR * p
        design = yield from making(
            "anneal", RUNS, p, seed, (0, 0.7), criterion=kind, iterations=budget
        )
    yield Stage(0.7)
    results, probes = bump(design.points), np.random.default_rng(0).random((_PROBES, p))
    process, truth = fit(design.points, results), bump(probes)
    misses = process.left_out(np.arange(RUNS))[0] - results, process.mean(probes) - truth
    left_out, error = (float(np.sqrt(np.mean(miss**2)) / truth.std()) for miss in misses)
    line = np.linspace(0, 1, 101)[:, None].repeat(p, axis=1)
    along = (line[:, 0] - 0.5) * p**0.5
    yield Stage(
        1, Hollow(design, radii_of(design), along, bump(line), process.mean(line), left_out, error)
    )
