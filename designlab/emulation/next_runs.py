"""Runs that serve an emulator: those that teach it most, and those that test it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from designlab import limits
from designlab.arrays import Bools, Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.criteria.kinds import kinds_of, squared_distances
from designlab.design import Design, as_run, dropped, with_change, with_columns, with_constants
from designlab.emulation import guidance
from designlab.emulation.emulator import Emulator
from designlab.emulation.fitting import emulator_of
from designlab.emulation.region import sample_of
from designlab.emulation.validation import GRADES
from designlab.engine.problem import Problem
from designlab.errors import DesignError, counted, shown
from designlab.factors import correlation as correlations
from designlab.factors import space as spaces
from designlab.one_thread import one_thread
from designlab.options import Choice
from designlab.results import TRAINING, VALIDATION
from designlab.run import selection
from designlab.run.extension import ADD, GUIDED
from designlab.run.request import problem_in, seed_or_drawn
from designlab.run.slices import with_slices
from designlab.run.weighting import with_weight
from designlab.runs import run_table
from designlab.version import __version__

ROLE = Choice(
    "role",
    None,
    "With validation, the runs go where the design is not, and only test the emulator.",
    choices=(TRAINING, VALIDATION),
)
_OFFERED, _REGION = 2048, 1024  # places for a run, and over which the variance is summed


@dataclass(frozen=True)
class _Places:
    """A sample of the region, in random order."""

    points: Floats
    values: Floats
    free: Bools  # neither run already, nor repeating an earlier place
    numbers: Ints | None = None  # those of a table's rows


def _unrepeated(values: Floats, old: Floats) -> Bools:
    firsts = np.unique(np.vstack([old, values]), axis=0, return_index=True)[1] - len(old)
    return np.isin(np.arange(len(values)), firsts)


def _places(problem: Problem, count: int, rng: np.random.Generator) -> _Places:
    design = problem.base
    assert design is not None
    if design.candidates is None and not selection.is_selection(design):
        values = problem.values(points := sample_of(problem, count, rng))
        return _Places(points, values, _unrepeated(values, problem.old_values))
    table = selection.table_of(design)
    allowed = np.flatnonzero(selection.allowed_rows(table, problem.constraints))
    values = table.values[rows := rng.permutation(allowed)[: max(count, 2 * design.n)]]
    free = _unrepeated(values, problem.old_values) & ~np.isin(rows + 1, dropped(design))
    return _Places(spaces.points_of(problem.space, values), values, free, rows + 1)


def _check_room(free: Bools, count: int) -> None:
    if (most := int(free.sum())) < count:
        message = f"Only {counted(most, 'setting')} could be found that no run has, not {count:,}."
        raise DesignError(message, "add", [{"add": most}] * bool(most))


def _guided(fit: Emulator, places: _Places, count: int) -> tuple[Ints, list[str]]:
    fit.check_pattern("it cannot guide runs. Add unguided ones")
    table, inputs = fit.design.table, fit.inputs(places.values)
    done = ~np.isnan(table.results.values[:, table.results.names.index(fit.response)])
    failed, old = table.results.failed.any(axis=1) & ~done, fit.inputs(table.values)
    if len(old) > (most := 2 * limits.MAX_EMULATED_RUNS):
        message = f"Runs are guided in designs of at most {most:,} runs, not {len(old):,}."
        raise DesignError(message, "guided_by")
    _check_room(places.free, count)
    tried, notes = done | failed, []
    safe = ~guidance.risky(old[tried], failed[tried], fit.inputs.unordered, inputs)
    if (safe & places.free).sum() < count:
        notes.append("So much of the region is near failed runs that the new ones may be too.")
        safe[:] = True
    rows = np.flatnonzero(safe & places.free)[: max(_OFFERED, 2 * count)]
    placed = old[~table.validation | failed]
    chosen = guidance.batch(fit.process.kernel, placed, inputs[safe][:_REGION], inputs[rows], count)
    if fit.validation.q2 < GRADES["rough"]:
        notes.append("The emulator is poor, so its guidance may be too. Unguided runs are as good.")
    return rows[chosen], notes


def _validating(design: Design, places: _Places, count: int) -> Ints:
    """In each of `count` equally full shells about the centre, the place farthest from any run.

    Gaps alone would all be corners, and the runs that best complete the design mostly inner ones.
    Errors grow outwards, so neither would be a fair test.
    """
    _check_room(places.free, count)
    rows = np.flatnonzero(places.free)[: max(_OFFERED, 4 * count)]
    kinds = kinds_of(design.factors)
    points = spaces.as_run(design.factors, places.points, places.values)[rows]
    ordered = points[:, [kind.ordered for kind in kinds]]
    order = np.argsort(((ordered - ordered.mean(axis=0)) ** 2).sum(axis=1), kind="stable")
    gaps, chosen = np.full(len(rows), np.inf), []
    for old in np.array_split(as_run(design), -(-design.n // _REGION)):
        checkpoint()
        gaps = np.minimum(gaps, squared_distances(points, old, kinds).min(axis=1))
    for shell in np.array_split(order, count):
        chosen.append(shell[gaps[shell].argmax()])
        gaps = np.minimum(gaps, squared_distances(points[chosen[-1:]], points, kinds)[0])
    return np.sort(rows[chosen])


def is_asked(guided_by: Any, role: Any, keywords: Mapping[str, Any]) -> bool:
    """Whether these runs are placed here. Validation runs may be left to any method instead."""
    given = [k for k, value in keywords.items() if value is not None and k != "correlation"]
    if guided_by is None:
        return ROLE.check(role) == VALIDATION and not given
    if ROLE.check(role) == VALIDATION:
        raise DesignError("Validation runs cannot be guided: they must be a fair test.", "role")
    for name in given:
        raise DesignError(f"The emulator places guided runs, so they take no {name}.", name)
    return True


def in_role(design: Design, role: Any) -> Design:
    """With its last batch in this role."""
    if role != VALIDATION:
        return design
    *earlier, last = design.recipe["changes"]
    return with_columns(
        design,
        validation=design.table.validation | (design.batches == design.batches.max()),
        recipe={**design.recipe, "changes": [*earlier, {**last, "role": role}]},
    )


def next_runs(
    design: Design,
    add: Any,
    guide: Emulator | str | None,
    seed: Any = None,
    constraints: Any = None,
    correlation: Any = None,
    within: limits.Limits = limits.LIBRARY,
) -> Design:
    """Guided by a response or its emulator. With no guide, they are validation runs."""
    count, seed = replace(ADD, high=limits.MAX_NEXT_RUNS).check(add), seed_or_drawn(seed)
    within.check_size(design.n + count, design.p)
    texts = design.constraints if constraints is None else constraints
    pairs = design.correlation if correlation is None else correlation
    problem = problem_in(design.factors, texts, pairs, design)
    problem = with_weight(with_slices(replace(problem, n=design.n + count), None), design.weight)
    rng = np.random.default_rng(seed)
    assert problem.base is not None
    places, notes = _places(problem, 2 * _OFFERED, rng), list[str]()
    step: dict[str, Any] = {"add": count, "method": VALIDATION if guide is None else GUIDED}
    if guide is None:
        rows = _validating(problem.base, places, count)
        words = "for validation, in the others' gaps"
    else:
        fit = guide if isinstance(guide, Emulator) else emulator_of(design, guide, "guided_by")
        with one_thread():
            rows, notes = _guided(fit, places, count)
        step["guided_by"], words = fit.response, f"guided by an emulator of {shown(fit.response)}"
        found = design.table.results
        if awaited := design.runs[~found.known.all(axis=1)].tolist():
            step["awaited"] = awaited  # so that a rebuild can leave out results that came later
    new = run_table(
        places.points[rows],
        places.values[rows],
        problem.last_run + 1 + np.arange(count) if places.numbers is None else places.numbers[rows],
        np.full(count, design.batches.max() + 1),
        problem.new_slices(places.points[rows]) + 1,
    )
    kept, pairs = tuple(problem.constraint_texts), dict(problem.correlation)
    step |= {"seed": seed, "version": __version__, "constraints": list(kept)}
    step |= {"correlation": correlations.plain(pairs)} if pairs else {}
    longer = Design(
        None,
        with_change(design.recipe, step),
        warnings=tuple(notes),
        description=f"The last batch has {counted(count, 'run')}, {words}.",
        table=problem.base.table.followed_by(new),
        factors=problem.space,
        constraints=kept,
        correlation=pairs,
        weight=problem.weight,
        source=design.source,
        candidates=problem.base.candidates,
    )
    return in_role(with_constants(longer), VALIDATION if guide is None else None)
