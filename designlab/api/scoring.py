"""Scoring and comparing designs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from designlab.analysis import nets, scores
from designlab.analysis.comparison import USUAL, Comparison, comparing, with_region_scores
from designlab.analysis.nets import TValue
from designlab.api.inputs import given_design, is_frame
from designlab.criteria.base import Criterion, Score
from designlab.criteria.registry import as_criterion
from designlab.design import Design
from designlab.errors import DesignError
from designlab.hints import CriterionKey, DesignLike, ScoreLike
from designlab.options import Flag

if TYPE_CHECKING:
    pass

_SQUARED = Flag("squared", False, "Give the square of a distance or discrepancy.")
_AS_RUN = Flag("as_run", False, "Score the values as they are run.")


def criterion(key: CriterionKey | str, **options: object) -> Criterion:
    """One of `criteria()` with options set, for `generate`, `score` or `compare`.

    >>> import designlab as dl
    >>> manhattan = dl.criterion("maximin", norm=1)
    >>> dl.score([[0.0, 0.0], [0.5, 0.25]], manhattan)
    0.75
    """
    return as_criterion(key).with_settings(**options)


def score(
    design: DesignLike,
    criterion: ScoreLike,
    *,
    squared: bool = False,
    as_run: bool = False,
    **options: object,
) -> Score:
    """A criterion's value for a Design, or for an (n, p) array or DataFrame in the unit cube.

    It is that of `points`. With `as_run`, it is that of the values as they are run, rounded and at
    their levels, as in `compare`, the app and the workbook. "largest_hole" and "energy_distance"
    are always of those, within the design's feasible region.

    Distances and discrepancies are roots unless `squared` is true. The result is a float whose
    `kind`, `low` and `high` say when it is an estimate or a bound.

    >>> import designlab as dl
    >>> dl.score([[0.0, 0.0], [0.3, 0.4], [1.0, 1.0]], "maximin")
    0.5
    """
    chosen = scores.as_measure(criterion).with_settings(**options)
    return scores.score_of(
        given_design(design), chosen, _AS_RUN.check(as_run), _SQUARED.check(squared)
    )


def report(design: DesignLike, *, as_run: bool = False) -> dict[str, Score]:
    """Every criterion that is affordable at this size, by key.

    `as_run` is as in `score`, and adds a constrained design's scores within its region.

    >>> import designlab as dl
    >>> scores = dl.report(dl.generate("sobol", n=16, p=2))
    >>> round(scores["centered_l2"], 4)
    0.0602
    """
    whole, really = given_design(design), _AS_RUN.check(as_run)
    chosen = scores.affordable(whole.n, whole.p) + (scores.in_region(whole) if really else [])
    return {c.key: scores.score_of(whole, c, really) for c in chosen}


def compare(
    designs: Iterable[DesignLike] | Mapping[str, DesignLike],
    criteria: ScoreLike | Iterable[ScoreLike] | None = None,
) -> Comparison:
    """Score designs side by side, as they are run. Give them as a list, or as a dict by name.

    >>> import designlab as dl
    >>> designs = {key: dl.generate(key, n=16, p=2, seed=1) for key in ("random", "anneal")}
    >>> dl.compare(designs, ["maximin", "centered_l2"]).to_frame()["maximin"].idxmax()
    'anneal'
    """
    if isinstance(designs, Design) or is_frame(designs) or not isinstance(designs, Iterable):
        raise DesignError("compare takes a list of designs, or a dict of them by name.", "designs")
    named = designs.items() if isinstance(designs, Mapping) else enumerate(designs, 1)
    chosen = {str(name): given_design(design) for name, design in named}
    if criteria is None:
        columns = with_region_scores([as_criterion(key) for key in USUAL], chosen.values())
    else:
        keys = (
            criteria
            if isinstance(criteria, Iterable) and not isinstance(criteria, str)
            else [criteria]
        )
        columns = [scores.as_measure(key) for key in keys]
    *_, comparison = comparing(chosen, columns)
    assert comparison is not None
    return comparison


def t_value(design: DesignLike, base: int | None = None) -> TValue:
    """The least t for which the design's base^m points are a (t, m, s)-net.

    The base is by default that of the sequence which made the design, or else 2. The result is an
    int. If finding it would take too long, its `exact` is false and it is an upper bound, with the
    lower one in `low`.

    >>> import designlab as dl
    >>> dl.t_value(dl.generate("faure", n=27, p=3), base=3)
    0
    """
    if base is None:
        base = design.structure.get("base", 2) if isinstance(design, Design) else 2
    return nets.judge(given_design(design).points, nets.BASE.check(base)).t
