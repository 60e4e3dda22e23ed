"""Two-factor Latin hypercubes of the largest possible separation under L1 and L∞."""

import math

import numpy as np

from designlab.arrays import Ints
from designlab.engine.job import Job, Progress
from designlab.maths.cells import place
from designlab.methods.base import Method
from designlab.methods.sizes import check_planar
from designlab.options import Choice


def separation(n: int, distance: str) -> int:
    """The optimum, in cells: ⌊√(2n + 2)⌋ under L1, and ⌊√n⌋ under L∞."""
    return math.isqrt(2 * n + 2 if distance == "l1" else n)


def van_dam_levels(n: int, distance: str) -> Ints:
    """Strips j = 0 … w − 1 list x = w − 1 − o_j, then + w, + 2w, …; y is the place in the list.

    Under L∞, w is the separation d and o_j = j. Under L1, w is the odd one of d and d − 1, and
    o_j is j/2 for even j and (j + w)/2 for odd j.
    """
    width = separation(n, distance)
    offsets = list(range(width))
    if distance == "l1":
        width -= 1 - width % 2
        offsets = [(j + width * (j % 2)) // 2 for j in range(width)]
    x = np.concatenate([np.arange(width - 1 - offset, n, width) for offset in offsets])
    return np.column_stack([x, np.arange(n)])


def _build(job: Job) -> Progress:
    n, distance = job.n, job.options["distance"]
    if n == 1 or job.p == 1:
        return Progress(place(np.indices((n, job.p))[0], n), "The only hypercube of this size.")
    return Progress(
        place(van_dam_levels(n, distance), n),
        f"An exact maximin Latin hypercube: its {'L1' if distance == 'l1' else 'L∞'} separation "
        f"is {separation(n, distance)}/{n}, the largest possible.",
    )


VAN_DAM = Method(
    key="van_dam",
    title="van Dam's maximin designs",
    summary="Two factors, with the largest possible L1 or L∞ separation.",
    family="Distance constructions",
    reference="van Dam, Husslage, den Hertog and Melissen (2007)",
    build=_build,
    options=(
        Choice(
            "distance",
            "l1",
            "l1 adds the gaps in the two factors, and linf takes the larger.",
            choices=("l1", "linf"),
        ),
    ),
    check=lambda n, p, options: check_planar("van_dam", p, "anneal"),
    random=lambda options: False,
    latin=True,
    example=(33, 2),
    note="Reconstructed without the paper. It takes at most two factors, and any n. The "
    "separation is ⌊√(2n + 2)⌋ cells under L1 and ⌊√n⌋ under L∞. For Euclidean distance, use "
    "`branch_and_bound`.",
)
