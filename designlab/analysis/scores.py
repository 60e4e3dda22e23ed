"""A design's scores. All that are shown or exported are of the values as they are run."""

from typing import Any, cast

from designlab.analysis.region import REGION_SCORES, Constraints, constraints_of
from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Score, Trait
from designlab.criteria.kinds import kinds_of
from designlab.criteria.registry import all_criteria, as_criterion
from designlab.design import Design, as_run
from designlab.errors import DesignError
from designlab.factors.space import Space

REPORT_SECONDS = 2.0  # a report leaves out a criterion that would take longer
MAX_SCORE_SECONDS = 600.0


def as_measure(choice: Any) -> Criterion:
    """A criterion, or one of the scores within the region."""
    return (
        REGION_SCORES[choice]
        if isinstance(choice, str) and choice in REGION_SCORES
        else as_criterion(choice)
    )


def value_as_run(
    criterion: Criterion, points: Floats, space: Space, constraints: Constraints
) -> Score:
    """`points` are those of the values as they are run."""
    if criterion.has(Trait.REGION):
        return cast(Score, criterion.evaluate(points, space, constraints))
    return criterion.score(points, kinds_of(space))


def score_as_run(design: Design, criterion: Criterion) -> Score:
    constraints = constraints_of(design) if criterion.has(Trait.REGION) else ()
    return value_as_run(criterion, as_run(design), design.factors, constraints)


def score_of(
    design: Design, criterion: Criterion, as_it_is_run: bool, squared: bool = False
) -> Score:
    n, p = design.n, design.p
    if squared and not criterion.is_root:
        message = (
            f"{criterion.key} is not a distance or an L2 discrepancy, so it has no squared form."
        )
        raise DesignError(message, "squared")
    if not criterion.has(Trait.FUNCTION) and criterion.nanoseconds(n, p) > MAX_SCORE_SECONDS * 1e9:
        cheaper = next(iter(affordable(n, p, MAX_SCORE_SECONDS)), None)
        advice = f"{cheaper.key} can serve this size." if cheaper else "Score fewer runs."
        raise DesignError(f"{criterion.key} is too costly at {n:,} × {p:,}. {advice}", "criterion")
    really = as_it_is_run or criterion.has(Trait.REGION)
    value = score_as_run(design, criterion) if really else criterion.score(design.points)
    return Score(value**2, value.kind, value.low**2, value.high**2) if squared else value


def affordable(n: int, p: int, seconds: float = REPORT_SECONDS) -> list[Criterion]:
    """The criteria that apply to this size and take no longer than about `seconds` each."""
    criteria = all_criteria().values()
    return [c for c in criteria if c.applies(n, p) and c.nanoseconds(n, p) <= seconds * 1e9]


def in_region(design: Design, seconds: float = REPORT_SECONDS) -> list[Criterion]:
    """For a constrained design, the scores within its region that are affordable."""
    scores = REGION_SCORES.values() if design.constraints else ()
    return [c for c in scores if c.nanoseconds(design.n, design.p) <= seconds * 1e9]
