from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import gcd
from typing import Any

from designlab.criteria.base import Criterion
from designlab.criteria.l2 import CENTERED_L2
from designlab.engine.budgets import round_budget
from designlab.engine.contest import Contest
from designlab.engine.job import Job, Progress
from designlab.engine.pace import Pace
from designlab.errors import DesignError, listed
from designlab.maths.lattices import Generators
from designlab.methods.base import Method, Search
from designlab.methods.sequences import lattice_search as lattices
from designlab.methods.sequences.published_lattice import VECTOR, check_vector, from_vector
from designlab.options import Choice, Integers


def _fitting_moduli(n: int, options: Mapping[str, Any]) -> list[int]:
    """The moduli for which the user's generator gives distinct Latin columns."""
    generator = options["generator"]
    return [
        modulus
        for modulus in (n + extra for extra in lattices.MODULI[options["modulus"]])
        if len({h % modulus for h in generator if gcd(h, modulus) == 1}) == len(generator)
    ]


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    generator = options["generator"]
    if options["vector"] is not None:
        if generator is not None:
            raise DesignError("Give generator or vector, not both.", "generator")
        check_vector(n, p, options["vector"])
    elif generator is None:
        lattices.check_lattice(n, p, options["modulus"])
    elif len(generator) != p:
        message = f"{p} factors need a generator of {p} entries, not {len(generator)}."
        raise DesignError(message, "generator", [{"p": len(generator)}])
    elif not _fitting_moduli(n, options):
        tried = listed(n + extra for extra in lattices.MODULI[options["modulus"]])
        raise DesignError(
            f"The generator's entries must be coprime to the modulus, {tried}, and distinct "
            "modulo it. Leave it out to have one found.",
            "generator",
        )


def _affordable(n: int, p: int, criterion: Criterion) -> float:
    """The generators that can be scored in about a fifth of a second."""
    return 2e8 / lattices.candidate_nanoseconds(n, p, criterion)


def _default_count(n: int, p: int, criterion: Criterion) -> int:
    return round_budget(max(_affordable(n, p, criterion), 4))


def _given(job: Job) -> Progress:
    if job.options["vector"] is not None:
        return from_vector(job)
    modulus = _fitting_moduli(job.n, job.options)[0]
    generator = [h % modulus for h in job.options["generator"]]
    points = lattices.lattice_points(job.n, modulus, generator)
    return Progress(points, lattices.describe_lattice(job.n, modulus, generator))


def _quick_search(job: Job) -> Progress:
    n, p, choice = job.n, job.p, job.options["modulus"]
    if CENTERED_L2.applies(n, p) and _affordable(n, p, CENTERED_L2) >= 4:
        budget = _default_count(n, p, CENTERED_L2)
        search = replace(job, criterion=CENTERED_L2, iterations=budget, pace=Pace(seconds=1.0))
        points = deque(lattices.search_lattices(search, choice), maxlen=1)[0].points
        chosen = "It has the lowest centred L2 discrepancy of the generators tried."
    else:
        modulus = lattices.moduli(n, p, choice)[-1]
        points = lattices.lattice_points(n, modulus, Generators(modulus, p).by_components())
        chosen = "Each entry was chosen in turn, for a low wrap-around discrepancy."
    made = lattices.remarks(Progress(points))
    return replace(made, description=f"{made.description} {chosen}")


def _build(job: Job) -> Progress | Iterator[Progress]:
    if job.options["vector"] is None and job.options["generator"] is None:
        if job.criterion is None:
            return _quick_search(job)
        return lattices.search_lattices(job, job.options["modulus"])
    made = _given(job)
    if job.criterion is None:
        return made
    warnings = (*made.warnings, "The generator was given, so the criterion chose nothing.")
    return Contest(job, made.points, made.description, warnings).run(iter(()))


GOOD_LATTICE = Method(
    key="good_lattice",
    title="Good lattice points",
    summary="The multiples of one generator modulo n or n + 1. It searches for the generator, "
    "or takes a published one.",
    family="Uniform",
    reference="Korobov (1959); Fang and Wang (1994)",
    build=_build,
    options=(
        Choice(
            "modulus",
            "best",
            "Work modulo n, or modulo n + 1 and drop the last row, or keep the better.",
            choices=tuple(lattices.MODULI),
        ),
        Integers(
            "generator",
            None,
            "An entry for each factor, coprime to the modulus; by default it is searched for.",
            low=1,
            advanced=True,
        ),
        VECTOR,
    ),
    search=Search(None, _default_count),
    check=_check,
    random=lambda options: False,
    latin=True,
    note=(
        "Every generator is tried if the budget allows. Otherwise the search starts from powers "
        "(1, a, a², …) and from a generator built entry by entry, and replaces one entry at a "
        "time. Without a criterion it spends about a fifth of a second on `centered_l2`; a "
        "design too large for that takes the generator built entry by entry. Runs are on cell "
        "centres, but a `vector` gives the points i·z/n that its file defines, and n must divide "
        "the file's number of points."
    ),
)
