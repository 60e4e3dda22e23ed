"""Give a factor's values to the slices, so that each slice has one in each of its own strata."""

import heapq

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.checkpoints import checkpoint
from designlab.engine.strata import spare_strata

ON_AN_EDGE = 1e-11  # a share this close below a stratum's edge is in that stratum


def _owners(
    shares: Floats, slices: Ints, old: Floats, old_slices: Ints, rng: np.random.Generator
) -> Ints:
    """The slice for each of these sorted shares: of the open strata, that which ends first.

    On cell centres this serves slices of any sizes (Xu, He, Duan and Wang, 2019).
    """
    counts = np.bincount(slices)
    if not len(old) and counts.min() == counts.max():
        return rng.permuted(np.tile(np.arange(len(counts)), (counts[0], 1)), axis=1).ravel()
    waiting = []
    for owner in np.flatnonzero(counts).tolist():
        own = old[old_slices == owner]
        size = len(own) + counts[owner]
        for stratum in spare_strata(own, counts[owner], rng).tolist():
            waiting.append((stratum / size, (stratum + 1) / size, rng.random(), owner))
    waiting.sort(reverse=True)
    opened: list[tuple[float, float, int]] = []
    owners = []
    for share in shares.tolist():
        while waiting and (waiting[-1][0] <= share + ON_AN_EDGE or not opened):
            heapq.heappush(opened, waiting.pop()[1:])
        owners.append(heapq.heappop(opened)[2])
    return np.array(owners)


def sliced_order(
    shares: Floats, slices: Ints, old: Floats, old_slices: Ints, rng: np.random.Generator
) -> Ints:
    """For each run, the run whose value it should take. Within a slice, the order is kept."""
    checkpoint()
    rising = np.argsort(shares)
    owners = _owners(shares[rising], slices, old, old_slices, rng)
    donors = np.empty(len(shares), np.int64)
    donors[np.lexsort((shares, slices))] = rising[np.argsort(owners, kind="stable")]
    return donors


def slices_are_latin(shares: Floats, slices: Ints) -> bool:
    """Whether each slice has one of a factor's shares in each of its strata."""
    order, sizes = np.lexsort((shares, slices)), np.bincount(slices)
    size, first = sizes[slices[order]], (np.cumsum(sizes) - sizes)[slices[order]]
    centres = (np.arange(len(shares)) - first + 0.5) / size
    return bool((np.abs(shares[order] - centres) <= 0.5 / size + ON_AN_EDGE).all())
