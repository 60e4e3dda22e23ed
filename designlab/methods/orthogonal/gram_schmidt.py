"""A Latin hypercube whose columns are made orthogonal by Gram and Schmidt's process."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from designlab.arrays import Floats
from designlab.engine.job import Job, Progress
from designlab.engine.options import check_start
from designlab.errors import DesignError
from designlab.maths.cells import place, random_levels
from designlab.maths.correlation import standardised
from designlab.methods.base import Method
from designlab.methods.orthogonal.refusals import check_more_runs_than_factors
from designlab.one_thread import one_thread
from designlab.options import Table

_DEPENDENT = 1e-8  # a unit column with less than this left is a combination of earlier ones


@one_thread()
def _orthogonalised(points: Floats) -> tuple[Floats, int | None]:
    """u_j = v_j − Σ_(i<j) (u_i·v_j / u_i·u_i) u_i up to scale, and the first j at which it is 0.

    The v_j are the centred columns. Householder's QR gives the same u_j with less rounding error.
    """
    q, r = np.linalg.qr(np.column_stack([np.ones(len(points)), standardised(points)]))
    left = np.diag(r)[1:]
    vanishing = np.flatnonzero(np.abs(left) < _DEPENDENT)
    return q[:, 1:] * np.sign(left), int(vanishing[0]) if len(vanishing) else None


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_start(n, p, options)
    check_more_runs_than_factors("gram_schmidt", n, p)
    if options["start"] is None:
        return
    factor = _orthogonalised(np.array(options["start"], float))[1]
    if factor is not None:
        raise DesignError(
            f"Factor {factor + 1} of the start design is constant or a linear function of earlier "
            "factors, so nothing of it would be left. Use another start design, or none.",
            "start",
            [{"start": None}],
        )


def _build(job: Job) -> Progress:
    n, start = job.n, job.options["start"]
    while True:  # a tiny random hypercube can have dependent columns
        points = np.array(start, float) if start else place(random_levels(n, job.p, job.rng), n)
        columns, vanishing = _orthogonalised(points)
        if vanishing is None:
            break
    shares = (columns - columns.min(axis=0)) / np.ptp(columns, axis=0)
    return Progress(
        place(shares * (n - 1), n),
        f"{'The given design' if start else 'A random Latin hypercube'}, with each factor's "
        "regression on the earlier ones taken out. Its factors are uncorrelated, but in general "
        "it is not a Latin hypercube.",
    )


GRAM_SCHMIDT = Method(
    key="gram_schmidt",
    title="Gram–Schmidt design",
    summary="Removes all correlation from a Latin hypercube, which then is no longer Latin.",
    family="Orthogonal",
    reference="Moon, Dean and Santner (2011)",
    build=_build,
    options=(
        Table(
            "start",
            None,
            "A design in the unit cube to use in place of a random Latin hypercube.",
            label="Start design",
            reader="design",
            advanced=True,
        ),
    ),
    check=_check,
    random=lambda options: options["start"] is None,
    note="It needs p < n. Each factor is scaled to run from the first cell's centre to the "
    "last's, 1/(2n) to 1 − 1/(2n). Later factors are changed most, and gather towards the middle.",
)
