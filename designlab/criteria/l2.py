"""L2 discrepancies (Lin & Tang, section 19.3.2), each as a root."""

import math

from designlab.criteria import l2_swaps
from designlab.criteria.base import Criterion


def _discrepancy(
    form: l2_swaps.ProductForm,
    key: str,
    title: str,
    summary: str,
    formula: str,
    reference: str,
    elsewhere: str,
) -> Criterion:
    return Criterion(
        key=key,
        title=title,
        summary=summary,
        family="Discrepancy",
        formula=formula,
        reference=reference,
        elsewhere=elsewhere,
        evaluate=lambda points: math.sqrt(form.squared(points)),
        cost=lambda n, p: n * n * (0.2 + 0.1 * p),
        is_root=True,
        max_factors=1000,  # well beyond this, a product over the factors overflows
        swaps=form.objective,
        swap_cost=l2_swaps.swap_cost,
    )


CENTERED_L2 = _discrepancy(
    l2_swaps.CENTERED,
    "centered_l2",
    "Centred L2 discrepancy",
    "How far counts in boxes from the nearest corner stray from volumes, in every projection.",
    r"D^2 = (\tfrac{13}{12})^p - \tfrac2n \sum_i \prod_k"
    r" (1 + \tfrac12 |z_{ik}| - \tfrac12 z_{ik}^2)"
    r" + \tfrac1{n^2} \sum_{i,j} \prod_k (1 + \tfrac12 |z_{ik}| + \tfrac12 |z_{jk}|"
    r" - \tfrac12 |z_{ik} - z_{jk}|),\ z = x - \tfrac12",
    "Hickernell (1998)",
    "SciPy's `discrepancy(method='CD')`: the square. OpenTURNS's `SpaceFillingC2`: the same.",
)
