"""How good a design is in each pair of factors."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from designlab import jit
from designlab.analysis.nets import net_exponent
from designlab.arrays import Floats, Ints
from designlab.maths.cells import cells_of
from designlab.maths.correlation import correlations

MAX_NANOSECONDS = 20e9  # for one map; the factors past that are left out
_SLICE_NANOSECONDS = 20e6

PairValue = Callable[[int, int], float]


@jit.kernel
def _separation(sorted_x: Floats, y: Floats) -> float:
    least = 4.0
    for i in range(1, len(y)):
        for j in range(i - 1, -1, -1):
            across = (sorted_x[i] - sorted_x[j]) ** 2
            if across >= least:
                break
            least = min(least, across + (y[i] - y[j]) ** 2)
    return math.sqrt(least)


@jit.kernel
def _discrepancy(x: Floats, y: Floats) -> float:
    """Centred L2, for coordinates measured from the centre."""
    n, single, double = len(x), 0.0, 0.0
    for i in range(n):
        a, b, row = x[i], y[i], 0.0
        single += (2 + abs(a) - a * a) * (2 + abs(b) - b * b)
        for j in range(i):
            row += (2 + abs(a) + abs(x[j]) - abs(a - x[j])) * (
                2 + abs(b) + abs(y[j]) - abs(b - y[j])
            )
        double += 2 * row + (2 + 2 * abs(a)) * (2 + 2 * abs(b))
    return math.sqrt(max((13 / 12) ** 2 - single / (2 * n) + double / (4.0 * n * n), 0.0))


@jit.kernel
def _net_t(x: Ints, y: Ints, base: int, m: int, counts: Ints) -> int:
    n = len(x)
    for strength in range(1, m + 1):
        boxes = base**strength
        for depth in range(strength + 1):
            rows = base ** (strength - depth)
            across, up = (boxes // rows) / n, rows / n
            for box in range(boxes):
                counts[box] = n // boxes
            for i in range(n):
                box = int((x[i] + 0.5) * across) * rows + int((y[i] + 0.5) * up)
                counts[box] -= 1
                if counts[box] < 0:
                    return m - strength + 1
    return 0


def _correlation_of(points: Floats, base: int) -> PairValue:
    matrix = np.abs(correlations(points))
    return lambda i, j: matrix[i, j]


def _separation_of(points: Floats, base: int) -> PairValue:
    columns = points.T.copy()
    orders = np.argsort(columns, axis=1)
    return lambda i, j: _separation(columns[i][orders[i]], columns[j][orders[i]])


def _discrepancy_of(points: Floats, base: int) -> PairValue:
    columns = points.T.copy() - 0.5
    return lambda i, j: _discrepancy(columns[i], columns[j])


def _t_of(points: Floats, base: int) -> PairValue:
    n = len(points)
    m, cells, counts = net_exponent(n, base), cells_of(points, n).T.copy(), np.zeros(n, np.int64)
    return lambda i, j: _net_t(cells[i], cells[j], base, m, counts)


@dataclass(frozen=True)
class Measure:
    title: str
    meaning: str
    prepare: Callable[[Floats, int], PairValue]
    nanoseconds: Callable[[int], float]  # for one pair of n runs
    larger_is_worse: bool = True
    slight: float = 0.0  # values below this are no cause for concern


MEASURES = {
    "correlation": Measure(
        "Absolute correlation",
        "Correlated factors are hard to tell apart in a fitted model.",
        _correlation_of,
        lambda n: 500,
        slight=0.05,
    ),
    "separation": Measure(
        "2-D separation",
        "The distance between the two closest runs, seen in the pair's plane.",
        _separation_of,
        lambda n: 5000 + 10 * n + n**1.5,
        larger_is_worse=False,
    ),
    "discrepancy": Measure(
        "2-D discrepancy",
        "The centred L2 discrepancy of the runs, seen in the pair's plane.",
        _discrepancy_of,
        lambda n: 3000 + n * n / 2,
    ),
    "t": Measure(
        "2-D t",
        "The least t for which the pair is a (t, m, 2)-net.",
        _t_of,
        lambda n: 3000 + n * math.log2(n + 1) ** 2,
    ),
}


@dataclass(frozen=True, eq=False)
class PairMap:
    """A measure for every pair of the first len(values) factors. The diagonal is NaN."""

    measure: Measure
    values: Floats

    @property
    def worst(self) -> tuple[int, int]:
        badness = self.values if self.measure.larger_is_worse else -self.values
        return divmod(int(np.nanargmax(badness)), len(badness))


def pair_map(points: Floats, key: str, base: int = 2) -> Generator[PairMap | None, None, None]:
    """Yield None between slices of work, and then the map."""
    measure = MEASURES[key]
    each = measure.nanoseconds(len(points))
    p = min(points.shape[1], max(math.isqrt(int(2 * MAX_NANOSECONDS / each)), 2))
    value_of, values = measure.prepare(points[:, :p], base), np.full((p, p), np.nan)
    at_once = max(int(_SLICE_NANOSECONDS / each), 1)
    for done, (i, j) in enumerate(zip(*np.triu_indices(p, 1), strict=True), 1):
        values[i, j] = values[j, i] = value_of(int(i), int(j))
        if done % at_once == 0:
            yield None
    yield PairMap(measure, values)
