"""An orthogonal design, together with the freedom that its construction leaves."""

from dataclasses import dataclass, field

import numpy as np

from designlab.arrays import Floats, Ints
from designlab.maths.cells import place

Chance = np.random.Generator | None  # None asks for a construction as it is printed


@dataclass(frozen=True)
class Layout:
    """Blocks of runs, each with orthogonal columns, of which the first p are in use.

    In a block every column holds the same levels, so its columns may be exchanged or negated
    without regard to the other blocks. Any two `free` magnitudes may be exchanged throughout.
    """

    groups: list[Ints]  # each has the shape (blocks, runs, columns)
    description: str
    free: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    def levels(self, p: int) -> Ints:
        return np.vstack([group[..., :p].reshape(-1, p) for group in self.groups])


def pick(available: int, width: int, rng: Chance) -> Ints:
    """Up to `width` of the available columns."""
    width = min(width, available)
    return np.arange(width) if rng is None else rng.choice(available, width, replace=False)


def shuffled(blocks: Ints, rng: Chance) -> Ints:
    """The blocks, each with its own order and signs of columns."""
    if rng is None:
        return blocks
    count, _, width = blocks.shape
    order = rng.permuted(np.tile(np.arange(width), (count, 1, 1)), axis=2)
    return np.take_along_axis(blocks, order, axis=2) * rng.choice([-1, 1], order.shape)


def centres(levels: Ints, count: int) -> Floats:
    """Doubled centred levels as the centres of `count` cells."""
    return place((levels + count - 1) // 2, count)
