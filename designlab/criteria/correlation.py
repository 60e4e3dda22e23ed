"""Correlation between factors (Lin & Tang, section 19.2.4). One factor has correlation 0."""

from designlab.criteria.base import Criterion
from designlab.criteria.correlation_swaps import correlation_objective, swap_cost
from designlab.maths.correlation import worst_correlation


def _cost(n: int, p: int) -> float:
    return 3e4 + n * p * (8 + 0.05 * p) + 6 * p * p


MAX_CORRELATION = Criterion(
    key="max_correlation",
    title="Largest correlation",
    summary="The largest absolute correlation between two factors.",
    family="Correlation",
    formula=r"\max_{k \lt l} |r_{kl}|",
    reference="Bingham, Sitter and Tang (2009)",
    elsewhere="The largest off-diagonal entry of `abs(numpy.corrcoef(x.T))`.",
    evaluate=lambda points: abs(worst_correlation(points)[2]),
    cost=_cost,
    min_runs=2,
    swaps=lambda x: correlation_objective(x, largest=True),
    swap_cost=swap_cost,
)
