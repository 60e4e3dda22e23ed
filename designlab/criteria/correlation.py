"""Correlation between factors (Lin & Tang, section 19.2.4). One factor has correlation 0."""

from designlab.arrays import Floats
from designlab.criteria.base import Criterion, Trait
from designlab.criteria.correlation_swaps import correlation_objective, swap_cost
from designlab.maths.correlation import correlations, worst_correlation


def _cost(n: int, p: int) -> float:
    return 6e4 + n * (60 + p * (15 + 0.1 * p)) + 6 * p * p


def _mean_square(points: Floats) -> float:
    p = points.shape[1]
    return float((correlations(points) ** 2).sum() / max(p * (p - 1), 1))


MAX_CORRELATION = Criterion(
    key="max_correlation",
    title="Largest correlation",
    summary="The largest absolute correlation between two factors.",
    family="Correlation",
    traits=Trait.CORRELATION | Trait.LARGEST,
    formula=r"\max_{k \lt l} |r_{kl}|",
    reference="Bingham, Sitter and Tang (2009)",
    elsewhere="The largest off-diagonal entry of `abs(numpy.corrcoef(x.T))`.",
    evaluate=lambda points: abs(worst_correlation(points)[2]),
    cost=_cost,
    min_runs=2,
    swaps=lambda x: correlation_objective(x, largest=True),
    swap_cost=swap_cost,
)

MEAN_SQUARED_CORRELATION = Criterion(
    key="mean_squared_correlation",
    title="Mean squared correlation",
    summary="The average squared correlation over all pairs of factors.",
    family="Correlation",
    traits=Trait.CORRELATION,
    formula=r"\frac2{p(p-1)} \sum_{k \lt l} r_{kl}^2",
    reference="Owen (1994); Bingham, Sitter and Tang (2009)",
    elsewhere="The mean of the off-diagonal entries of `numpy.corrcoef(x.T) ** 2`.",
    note="This is ρ²_ave. Some papers quote its root, ρ_ave.",
    evaluate=_mean_square,
    cost=_cost,
    min_runs=2,
    swaps=lambda x: correlation_objective(x, largest=False),
    swap_cost=swap_cost,
)
