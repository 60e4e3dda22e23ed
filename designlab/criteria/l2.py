"""L2 discrepancies (Lin & Tang, section 19.3.2), each as a root."""

import math

from designlab.criteria import l2_swaps
from designlab.criteria.base import Criterion, Trait


def _discrepancy(
    form: l2_swaps.ProductForm,
    key: str,
    title: str,
    summary: str,
    formula: str,
    reference: str,
    elsewhere: str,
    max_factors: int = 1000,  # beyond this, a product over the factors may not fit a float
) -> Criterion:
    return Criterion(
        key=key,
        title=title,
        summary=summary,
        family="Discrepancy",
        traits=Trait.DISCREPANCY | (Trait.PERIODIC if form.periodic else Trait.NONE),
        formula=formula,
        reference=reference,
        elsewhere=elsewhere,
        evaluate=lambda points: math.sqrt(form.squared(points)),
        cost=lambda n, p: n * n * (0.2 + 0.1 * p),
        is_root=True,
        max_factors=max_factors,
        swaps=form.objective,
        mixed_swaps=form.objective,
        swap_cost=l2_swaps.swap_cost,
    )


CENTERED_L2 = _discrepancy(
    l2_swaps.CENTERED,
    "centered_l2",
    "Centred L2 discrepancy",
    "How unevenly the runs fill each projection, judged by boxes from the nearest corner.",
    r"D^2 = (\tfrac{13}{12})^p - \tfrac2n \sum_i \prod_k"
    r" (1 + \tfrac12 |z_{ik}| - \tfrac12 z_{ik}^2)"
    r" + \tfrac1{n^2} \sum_{i,j} \prod_k (1 + \tfrac12 |z_{ik}| + \tfrac12 |z_{jk}|"
    r" - \tfrac12 |z_{ik} - z_{jk}|),\ z = x - \tfrac12",
    "Hickernell (1998)",
    "SciPy's `discrepancy(method='CD')`: the square. OpenTURNS's `SpaceFillingC2`: the same.",
)

SYMMETRIC_L2 = _discrepancy(
    l2_swaps.SYMMETRIC,
    "symmetric_l2",
    "Symmetric L2 discrepancy",
    "How unevenly the runs fill each projection, judged by the even orthants about a point.",
    r"D^2 = (\tfrac43)^p - \tfrac2n \sum_i \prod_k (1 + 2 x_{ik} - 2 x_{ik}^2)"
    r" + \tfrac{2^p}{n^2} \sum_{i,j} \prod_k (1 - |x_{ik} - x_{jk}|)",
    "Hickernell (1998)",
    "Neither SciPy nor OpenTURNS has it.",
    max_factors=900,
)

MODIFIED_L2 = _discrepancy(
    l2_swaps.MODIFIED,
    "modified_l2",
    "Modified L2 discrepancy",
    "How unevenly the runs fill each projection, judged by boxes from the origin.",
    r"D^2 = (\tfrac43)^p - \tfrac{2^{1-p}}n \sum_i \prod_k (3 - x_{ik}^2)"
    r" + \tfrac1{n^2} \sum_{i,j} \prod_k (2 - \max(x_{ik}, x_{jk}))",
    "Hickernell (1998)",
    "Neither SciPy nor OpenTURNS has it: SciPy's `'MD'` is the mixture discrepancy.",
    max_factors=900,
)

WRAPAROUND_L2 = _discrepancy(
    l2_swaps.WRAPAROUND,
    "wraparound_l2",
    "Wrap-around L2 discrepancy",
    "How unevenly the runs fill each projection, judged by boxes that may wrap round the cube.",
    r"D^2 = -(\tfrac43)^p + \tfrac1{n^2} \sum_{i,j} \prod_k"
    r" (\tfrac32 - |x_{ik} - x_{jk}| (1 - |x_{ik} - x_{jk}|))",
    "Hickernell (1998)",
    "SciPy's `discrepancy(method='WD')`: the square. OpenTURNS has none.",
)

MIXTURE_L2 = _discrepancy(
    l2_swaps.MIXTURE,
    "mixture_l2",
    "Mixture L2 discrepancy",
    "A blend of centred and wrap-around boxes that favours neither the centre nor the edges.",
    r"D^2 = (\tfrac{19}{12})^p - \tfrac2n \sum_i \prod_k"
    r" (\tfrac53 - \tfrac14 |z_{ik}| - \tfrac14 z_{ik}^2)"
    r" + \tfrac1{n^2} \sum_{i,j} \prod_k (\tfrac{15}8 - \tfrac14 |z_{ik}| - \tfrac14 |z_{jk}|"
    r" - \tfrac34 |z_{ik} - z_{jk}| + \tfrac12 (z_{ik} - z_{jk})^2),\ z = x - \tfrac12",
    "Zhou, Fang and Ning (2013)",
    "SciPy's `discrepancy(method='MD')`: the square. OpenTURNS has none.",
)

STAR_L2 = _discrepancy(
    l2_swaps.STAR,
    "star_l2",
    "Star L2 discrepancy",
    "How unevenly the runs fill the whole cube, judged by boxes from the origin.",
    r"D^2 = 3^{-p} - \tfrac{2^{1-p}}n \sum_i \prod_k (1 - x_{ik}^2)"
    r" + \tfrac1{n^2} \sum_{i,j} \prod_k (1 - \max(x_{ik}, x_{jk}))",
    "Warnock (1972)",
    "SciPy's `discrepancy(method='L2-star')`: the same. OpenTURNS has none.",
    max_factors=500,
)
