"""A (0, 4, 2)-net in base 2, built a point at a time, and two ways to break it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from designlab.analysis.nets import box_counts, judge
from designlab.api.making import generate
from designlab.arrays import Floats, Ints
from designlab.maths.primes import exact_log
from designlab.options import Integer

M = 4
SIZE = 2**M
_RUNS = Integer("n", None, "", low=1, high=SIZE)


@dataclass(frozen=True)
class Net:
    points: Floats
    first: int  # the first point's index in the sequence
    moved: tuple[int, ...]  # rows that are not where the sequence put them
    counts: tuple[Ints, ...]  # for each shape of box with area 1/SIZE
    t: int | None  # None unless the number of points is a power of 2

    @property
    def crowded(self) -> int:
        return sum(int((counts > 1).sum()) for counts in self.counts)

    @property
    def empty(self) -> int:
        return sum(int((counts == 0).sum()) for counts in self.counts)


@cache
def sequence() -> Floats:
    return generate("sobol", n=SIZE + 1, p=2).points


def net(
    n: int = SIZE, drop_origin: bool = False, moves: Mapping[int, tuple[float, float]] | None = None
) -> Net:
    """n points of Sobol's sequence. `moves` gives new places to some, by index in the sequence."""
    n, first = _RUNS.check(n), int(drop_origin)
    own = sequence()[first : first + n]
    points = own.copy()
    for index, place in (moves or {}).items():
        if first <= index < first + n:
            points[index - first] = place
    moved = tuple((points != own).any(axis=1).nonzero()[0].tolist())
    counts = tuple(box_counts(points, 2, (M - depth, depth)) for depth in range(M + 1))
    return Net(points, first, moved, counts, int(judge(points, 2).t) if exact_log(n, 2) else None)
