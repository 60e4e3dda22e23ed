"""A pair's span: its squared distance under the Euclidean norm, and its distance otherwise."""

from designlab import jit
from designlab.arrays import Floats

MAX_NORM = 1e300  # stands for the L∞ norm, since lean kernels never meet an infinity


@jit.helper
def span_work(x: Floats, norm: float) -> int:
    """Roughly the operations for one run's spans to all others, and for raising them to a power."""
    p, n = x.shape
    return n * (8 + p * (1 if norm == 1 or norm == 2 or norm >= MAX_NORM else 64))


@jit.lean
def spans_from(x: Floats, i: int, norm: float, out: Floats) -> None:
    """The spans from run i to the first len(out) runs of the factor-major design `x`."""
    for j in range(len(out)):
        out[j] = 0.0
    for k in range(len(x)):
        own, others = x[k, i], x[k]
        if norm == 2:
            for j in range(len(out)):
                out[j] += (own - others[j]) ** 2
        elif norm == 1:
            for j in range(len(out)):
                out[j] += abs(own - others[j])
        else:
            for j in range(len(out)):
                out[j] = max(out[j], abs(own - others[j]))
    if norm != 1 and norm != 2 and norm < MAX_NORM:
        for j in range(len(out)):
            largest, total = max(out[j], 1e-300), 0.0
            for k in range(len(x)):
                total += (abs(x[k, i] - x[k, j]) / largest) ** norm
            out[j] *= total ** (1 / norm)
