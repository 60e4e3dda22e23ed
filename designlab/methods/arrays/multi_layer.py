"""A two-level fraction, split into layers that are shrunk towards the centre by different amounts.

The layers are the cosets of one smaller fraction, in which no factor is constant. So each layer
has every factor at two levels of its own, equally often.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.engine.job import Job, Progress
from designlab.errors import DesignError, listed
from designlab.maths.regular_fractions import all_columns, least_aberration
from designlab.methods.base import Method
from designlab.methods.sizes import check_sizes
from designlab.one_thread import one_thread
from designlab.options import Integer, Real

_FACTORS = {2**k: range(k, 2**k - 1) for k in range(2, 11)}
_SPLITS = 2000  # that are tried
_SWAPS_A_LAYER, _MOST_SWAPS = 300, 20_000


def _layer_counts(n: int, p: int) -> list[int]:
    """The L − 1 columns that tell L layers apart cannot be factors."""
    return [2**b for b in range(1, n.bit_length() - 1) if p <= n - 2**b]


def _signs(columns: Ints) -> Ints:
    """Run u ⊕ v is the product of runs u and v."""
    bits = np.arange(2 ** len(columns))[:, None] >> np.arange(len(columns)) & 1
    return 1 - 2 * (bits @ columns % 2)


def _best_layer(signs: Ints, depth: int, rng: np.random.Generator) -> Ints | None:
    """The runs of the balanced sub-fraction of 2^depth runs with the least aberration found."""
    n, p = signs.shape
    generators = rng.integers(n, size=(max(_SPLITS, 8 * n >> depth), depth))
    generators[0] = 1 << np.arange(depth)
    runs = np.zeros((len(generators), 1), np.int64)
    for generator in generators.T:
        runs = np.hstack([runs, runs ^ generator[:, None]])
    sums = signs.sum(axis=1)[runs]
    sound = (sums.sum(axis=1) == 0) & runs[:, 1:].all(axis=1)
    moments = [((sums[sound] / p) ** power).sum(axis=1).round(11) for power in range(6, 1, -1)]
    return runs[sound][np.lexsort(moments)[0]] if sound.any() else None


def _split(k: int, p: int, layers: int, rng: np.random.Generator) -> Ints:
    """Signs by layer, run and factor. If the best fraction has no split, the best that has one."""
    depth, basis, columns = (
        k - layers.bit_length() + 1,
        np.eye(k, dtype=np.int64),
        all_columns(2, k),
    )
    signs = _signs(least_aberration(2, basis, columns, p))
    if (layer := _best_layer(signs, depth, rng)) is None:
        basis[0, depth:] = 1
        signs = _signs(least_aberration(2, basis, columns[:, columns[:depth].any(axis=0)], p))
        layer = _best_layer(signs, depth, rng)
    assert layer is not None
    cosets = np.arange(2**k)[:, None] ^ layer
    return signs[cosets[np.unique(cosets.min(axis=1))]]


def _descend(radii: Floats, cost: Callable[[Ints], float], rng: np.random.Generator) -> None:
    """Swap two layers' radii wherever that lowers the cost of the pair."""
    count = len(radii)
    for pair in rng.integers(count, size=(min(_SWAPS_A_LAYER * count, _MOST_SWAPS), 2)):
        checkpoint()
        before, radii[pair] = cost(pair), radii[pair[::-1]]
        if cost(pair) > before * (1 - 1e-9):
            radii[pair] = radii[pair[::-1]]


def _arranged(split: Ints, radii: Floats, rng: np.random.Generator) -> Floats:
    """Each layer's radius: first for the separation, and then for the least Σρ² that keeps it."""
    cosines = np.array([split @ layer[0] for layer in split]) / split.shape[2]
    nearest, alike = cosines.max(axis=2), (cosines**2).sum(axis=2)
    np.fill_diagonal(nearest, -np.inf)
    np.fill_diagonal(alike, 0.0)
    radii = rng.permutation(radii)

    def squares(layers: Ints) -> Floats:
        """The squared distances from these layers to the others, over p."""
        return (
            radii[layers, None] ** 2 + radii**2 - 2 * radii[layers, None] * radii * nearest[layers]
        )

    _descend(radii, lambda pair: (squares(pair) ** -8).sum(), rng)
    least = squares(np.arange(len(radii))).min() * (1 - 1e-9)

    def correlation(pair: Ints) -> float:
        return radii[pair] ** 2 @ alike[pair] @ radii**2 if squares(pair).min() > least else np.inf

    _descend(radii, correlation, rng)
    return radii


@one_thread()
def _build(job: Job) -> Progress:
    n, p, gap, rng = job.n, job.p, job.options["gap"], np.random.default_rng(0)
    layers, k = job.options["layers"] or _layer_counts(n, p)[-1], n.bit_length() - 1
    split = _split(k, p, layers, rng)
    radii = _arranged(split, gap + (1 - gap) * (np.arange(layers) + 0.5) / layers, rng)
    points = (0.5 + radii[:, None, None] * split / 2)[np.argsort(-radii)]
    description = (
        f"A regular 2^({p}−{p - k}) fraction, in {layers:,} layers of {n // layers:,} runs, from "
        f"the outermost in. Each factor has {2 * layers:,} levels."
    )
    return Progress(points.reshape(n, p), description)


def _check(n: int, p: int, options: Mapping[str, Any]) -> None:
    check_sizes("multi_layer", n, p, _FACTORS, "auto")
    layers, counts = options["layers"], _layer_counts(n, p)
    if layers is not None and layers not in counts:
        message = f"{n:,} runs of {p:,} factors split into {listed(counts)} layers, not {layers:,}."
        raise DesignError(
            message, "layers", [{"layers": min(counts, key=lambda x: abs(x - layers))}]
        )


MULTI_LAYER = Method(
    key="multi_layer",
    title="Multi-layer design",
    summary="A two-level fraction, split into layers that are shrunk towards the centre.",
    family="Array-based",
    reference="Ba and Joseph (2011)",
    build=_build,
    options=(
        Integer(
            "layers",
            None,
            "A power of 2. Each layer gives every factor two more levels. By default, the most.",
            low=2,
            high=max(_FACTORS) // 2,
        ),
        Real(
            "gap",
            0.4,
            "The share of each factor's range, about its middle, that no layer enters.",
            high=0.95,
        ),
    ),
    check=_check,
    random=lambda options: False,
    example=(16, 6),
    note="Reconstructed without the paper. It takes 2^k runs up to 1,024, and from k to n − L "
    "factors in L layers. The fraction has the least aberration that a beam search finds, among "
    "those that can be split into such layers. The layers are ordered to keep runs apart and "
    "correlations low. With n/2 layers and `gap` 0 it is a Latin hypercube, but its two innermost "
    "runs are close. All runs lie on the cube's diagonals, so any two factors show a cross: it "
    "suits many factors that all matter.",
)
