"""From a design's results to a judged emulator, or a plain reason why there is none."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from designlab import limits
from designlab.arrays import Bools, Floats, Ints
from designlab.design import Design, frame_index, without_constants
from designlab.emulation.emulator import Emulator
from designlab.emulation.inputs import Inputs
from designlab.emulation.validation import (
    HELD_OUT,
    LEAVE_ONE_OUT,
    Validation,
    doubt_of,
    is_noise,
    left_out,
    verdict_of,
)
from designlab.errors import DesignError, counted, listed, shown
from designlab.one_thread import one_thread
from designlab.results import runs_in_words

if TYPE_CHECKING:
    from designlab.emulation.process import Process

FEWEST_RESULTS, FEWEST_VALIDATION_RUNS = 6, 5
_NOISY = 0.03  # of the results' deviation
_FLAT = 1e-13  # of their size


def _rows_to_fit(design: Design, name: str, results: Floats, fitted: Bools) -> Ints:
    """Without duplicates, which leave-one-out would predict from each other."""
    count, p, values = int(fitted.sum()), design.p, design.table.values
    for size, most, noun in (
        (count, limits.MAX_EMULATED_RUNS, "runs with results"),
        (p, limits.MAX_EMULATED_FACTORS, "factors"),
    ):
        if size > most:
            raise DesignError(
                f"An emulator takes at most {most:,} {noun}, not {size:,}.", "response"
            )
    settings = len(np.unique(values[fitted], axis=0))
    if settings < (least := max(p + 2, FEWEST_RESULTS)):
        different = f", at {counted(settings, 'different setting')}" * (settings < count)
        raise DesignError(
            f"Too few results: {shown(name)} has {count:,} to learn from{different}. An emulator "
            f"of {counted(p, 'factor')} needs at least {least}, and about {10 * p:,} is usual.",
            "response",
        )
    if np.allclose(results[fitted], first := results[fitted][0], _FLAT, 0):
        raise DesignError(
            f"{shown(name)} is constant, at {first:g} in every run to learn from, so there is "
            "nothing to emulate.",
            "response",
        )
    firsts = np.unique(np.c_[values[fitted], results[fitted]], axis=0, return_index=True)[1]
    return np.flatnonzero(fitted)[np.sort(firsts)]


def _cautions(design: Design, k: int, rows: Ints) -> Iterator[str]:
    """About the runs that the emulator has, and lacks."""
    table = design.table
    done = ~np.isnan(table.results.values[:, k])
    if failed := design.runs[table.results.failed[:, k]].tolist():
        yield f"The emulator knows nothing of the failed {runs_in_words(failed)}."
    if repeats := int((done & ~table.validation).sum()) - len(rows):
        yield f"Left out {counted(repeats, 'duplicate')} of another run's values and result."
    if (
        table.validation.any()
        and (count := (done & table.validation).sum()) < FEWEST_VALIDATION_RUNS
    ):
        yield (
            f"The verdict is by leave-one-out until {FEWEST_VALIDATION_RUNS} validation runs have "
            f"results. So far: {count}."
        )
    for factor, values in zip(design.factors, table.values[rows].T, strict=True):
        levels = enumerate(factor.levels if factor.labels else ())
        if unseen := [shown(label) for place, label in levels if place not in values]:
            yield f"No result is for {factor.name} {listed(unseen[:10])}, so that is a guess."
        elif not np.ptp(values):
            yield f"{factor.name} is the same in all the results, so its effect is unknown."


def _learnt(
    inputs: Floats, results: Floats, unordered: Bools, runs: Ints
) -> tuple["Process", Validation, bool]:
    """The process, its leave-one-out check, and whether it found a pattern."""
    from designlab.emulation.process import fit

    process = fit(inputs, results, unordered)
    doubt = doubt_of(runs, results, process.centre, process.scale)
    own = Validation(LEAVE_ONE_OUT, runs, results, *left_out(process), process.scale, doubt)
    if not is_noise(process, own):
        return process, own, True
    process = process.all_noise()
    mean, sd = process.left_out(np.arange(len(runs)))
    return process, replace(own, mean=mean, sd=sd), False


def emulator_of(whole: Design, response: Any, field: str = "response") -> Emulator:
    design, k = without_constants(whole), whole.table.results.place_of(response, field)
    table, name = design.table, whole.table.results.names[k]
    done = ~np.isnan(results := table.results.values[:, k])
    rows = _rows_to_fit(design, name, results, done & ~table.validation)
    inputs, notes = Inputs(design.factors), list(_cautions(design, k, rows))
    with one_thread():
        given = inputs(table.values[rows]), results[rows], inputs.unordered, design.runs[rows]
        process, own, has_pattern = _learnt(*given)
        check, held_out = own, done & table.validation
        if held_out.sum() >= FEWEST_VALIDATION_RUNS:
            at = inputs(table.values[held_out])
            found = results[held_out], process.mean(at), process.sd(at)
            check = Validation(HELD_OUT, design.runs[held_out], *found, process.scale, own.doubt)
    if has_pattern and (noise := process.kernel.noise**0.5) > _NOISY:
        scatter = f"{noise * process.scale:.2g}"
        notes.append(f"A scatter of {scatter} is put down to noise, or detail finer than the runs.")
    check, own = [
        replace(one, verdict=verdict_of(one, own, has_pattern), index=frame_index(design, one.runs))
        for one in (check, own)
    ]
    return Emulator(name, check, own, tuple(notes), design, inputs, process, has_pattern)
