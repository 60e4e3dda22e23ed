from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import ceil, lcm
from typing import Any

from designlab import limits
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.registry import all_criteria
from designlab.engine.budgets import round_budget
from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.methods.arrays.common import chosen_plan
from designlab.methods.arrays.planner import Plan, level_powers
from designlab.methods.base import Method, Search
from designlab.methods.sequences import lattice_search
from designlab.methods.uniform import latin_square
from designlab.methods.uniform.cutting import by_cutting
from designlab.methods.uniform.swapping import by_expanding, by_swaps
from designlab.options import Choice, Integers

_ANY_LEVELS = ("anneal", "threshold_accepting")
_N_LEVELS = ("good_lattice", "latin_square", "expanding_array", "cutting")
_DISCREPANCIES = tuple(key for key, c in all_criteria().items() if c.has(Trait.DISCREPANCY))


def _levels(n: int, p: int, options: Mapping[str, Any]) -> tuple[int, ...]:
    given = options["levels"] or [n]
    if len(given) not in (1, p):
        message = f"levels needs one number, or one for each factor: p is {p}, not {len(given)}."
        raise DesignError(message, "levels", [{"p": len(given)}, {"levels": given[:1]}])
    return tuple(given) * (p // len(given))


def _array(n: int, p: int) -> Plan:
    return chosen_plan(n, p, dict.fromkeys(("levels", "strength", "array")))


def _check_balance(n: int, p: int, levels: tuple[int, ...]) -> None:
    unit = lcm(*levels)
    if n % unit:
        below = n // unit * unit
        sizes = [size for size in (below, below + unit) if size and limits.LIBRARY.allows(size, p)]
        advice = f"Use {listed(f'{size:,}' for size in sizes)} runs" if sizes else "Use fewer"
        raise DesignError(
            f"{next(q for q in levels if n % q):,} levels cannot appear equally often in "
            f"{n:,} runs. {advice}.",
            "n" if sizes else "levels",
            [{"n": size} for size in sizes],
        )


def _check_square(n: int, p: int) -> None:
    if not p <= n <= latin_square.MAX_RUNS:
        nearest = max(min(n, latin_square.MAX_RUNS), p)
        raise DesignError(
            f"The Latin square method takes from p = {p:,} to {latin_square.MAX_RUNS:,} runs, "
            f"not {n:,}. anneal takes any number.",
            "n",
            [{"n": nearest}, {"construction": "anneal"}],
        )


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    levels, construction = _levels(n, p, options), options["construction"]
    if construction in _N_LEVELS and set(levels) != {n}:
        raise DesignError(
            f"The {construction} construction gives every factor n = {n:,} levels. "
            f"For other levels, use {listed(_ANY_LEVELS)}.",
            "levels",
            [{"construction": "anneal"}],
        )
    _check_balance(n, p, levels)
    if construction == "good_lattice":
        lattice_search.check_lattice(n, p)
    elif construction == "latin_square":
        _check_square(n, p)
    elif construction == "expanding_array":
        _array(n, p)


def _budget(n: int, p: int, criterion: Criterion) -> int:
    """About a quarter of a second up to 1,024 runs, and then rising to five seconds or so."""
    nanoseconds = min(2.5e8 * max(n / 1024, 1) ** 2, 5e9)
    # Taking a swap costs more than trying it, and with many factors or ties most are taken.
    step = criterion.step_nanoseconds(n, p) + n * min(2.5 + p / 20, 7)
    return round_budget(min(nanoseconds / step, 20_000 * n * p))


def _build(job: Job) -> Iterator[Progress]:
    n, p, construction = job.n, job.p, job.options["construction"]
    levels = _levels(n, p, job.options)
    if construction in _ANY_LEVELS:
        return by_swaps(job, levels, annealing=construction == "anneal")
    if construction == "expanding_array":
        return by_expanding(job, _array(n, p))
    # One budget serves every construction, so a whole design counts as the swaps that it is worth.
    cost = ceil(
        lattice_search.candidate_nanoseconds(n, p, job.goal) / job.goal.step_nanoseconds(n, p)
    )
    if construction == "good_lattice":
        steps = lattice_search.search_lattices(job, cost=cost)
    elif construction == "latin_square":
        steps = latin_square.by_latin_square(job, cost)
    else:
        steps = by_cutting(job, cost)
    words = construction.replace("_", " ").replace("latin", "Latin")
    name = f"U({n}; {level_powers(levels)}), by the {words} method."
    return (replace(step, description=f"{name} {step.description}") for step in steps)


UNIFORM_DESIGN = Method(
    key="uniform_design",
    title="Uniform design",
    summary="Uses each of q levels equally often, and searches for the lowest discrepancy.",
    family="Uniform",
    reference="Fang (1980); Winker and Fang (1997); Fang, Li and Sudjianto (2006)",
    build=_build,
    options=(
        Integers(
            "levels",
            None,
            "q, which must divide n: one number, or one for each factor. By default, n.",
            low=2,
            high=limits.LIBRARY.runs,
        ),
        Choice(
            "construction",
            "anneal",
            "The first two take any levels; the other four need q = n.",
            choices=_ANY_LEVELS + _N_LEVELS,
        ),
    ),
    search=Search("centered_l2", _budget, only=_DISCREPANCIES),
    check=_check,
    random=lambda options: options["construction"] not in ("good_lattice", "cutting"),
    latin=True,
    note=(
        "Level l of q is at (l − ½)/q. Runs may repeat, with a warning: the best U(6; 3²) repeats "
        "its centre. `anneal` usually does best; with up to 16 levels, a short trial finds the "
        "temperature at which the design stops changing, and most swaps are made near it. The "
        "four methods for q = n were reconstructed without their papers. `good_lattice` is the "
        "search of the method of that name. `latin_square` improves a cyclic square on its "
        "centred L2 discrepancy, and picks p columns on the criterion. `expanding_array` runs "
        "threshold accepting within the levels of the array that `oa_lhs` would choose. `cutting` "
        "tries slices of lattices of a prime size above 4n. An iteration is one swap; where whole "
        "designs are scored, each counts as the swaps that would take as long."
    ),
)
