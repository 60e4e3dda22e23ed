"""Find a region of the unit cube, given only how badly each point violates it, and sample it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from designlab.arrays import Floats
from designlab.checkpoints import checkpoint

Violations = Callable[[Floats], Floats]

THRIFT = 16  # for a look that costs this many times less
_POOL_VALUES = 2**19  # coordinates that stand for a region
_FEWEST_POOLED, _MOST_POOLED = 4096, 32_768  # points, whatever the number of factors
_REJECTION_VALUES = 4_000_000  # coordinates tried before the region is hunted instead
_BATCH = 16_384
_MOST_BATCHES = 12  # of given points, among which feasible ones are sought
_ENOUGH_FOUND = 100  # points, from which a walk can fill the region
_HUNT_VALUES, _FEWEST_HUNTERS = 40_000, 256
_KEPT = 0.2  # of the points, at each level of the hunt
_MOST_LEVELS = 45
_MOVES = 30
# With more columns, some two of these steps would be too nearly in tune.
_STEPS = np.sqrt([q for q in range(2, 90) if all(q % d for d in range(2, q))]) % 1


@dataclass(frozen=True)
class Sample:
    points: Floats  # about uniform on the region; if it is not tiny, any stretch of them is even
    share: float  # of the whole box, estimated


def even_points(columns: Sequence[int], first: int, count: int) -> Floats:
    """A stretch of Richtmyer's sequence frac(i √prime), in these columns. Late ones are random."""
    index = np.arange(first + 1, first + count + 1)
    return np.column_stack(
        [
            index * _STEPS[k] % 1
            if k < len(_STEPS)
            else np.random.default_rng([k, first]).random(count)
            for k in columns
        ]
    )


def wander(
    violations_of: Violations,
    points: Floats,
    guides: Floats,
    bound: float,
    rng: np.random.Generator,
    held: Sequence[int] = (),
) -> tuple[Floats, Floats]:
    """Random steps that keep the violation within `bound`, and the `held` columns as they are.

    A step follows the difference of two `guides`, so it fits a thin or slanted region.
    """
    points, violations = points.copy(), violations_of(points)
    count, width = points.shape
    for move in range(_MOVES):
        size = 10 ** rng.uniform(-1.2, 0.0, (count, 1))
        step = size * np.subtract(*guides[rng.integers(len(guides), size=(2, count))])
        if move % 2:  # along one axis, which also frees points whose guides coincide
            step, axis = np.zeros_like(points), rng.integers(width, size=count)
            spread = guides.std(axis=0)[axis] if move % 6 != 5 else 10 ** rng.uniform(-3, 0, count)
            step[np.arange(count), axis] = 1.5 * spread * rng.normal(size=count)
        step[:, list(held)] = 0.0
        trial = points + step
        inside = np.flatnonzero(((trial > 0) & (trial < 1)).all(axis=1))
        found = violations_of(trial[inside])
        taken = inside[found <= bound]
        points[taken], violations[taken] = trial[taken], found[found <= bound]
    return points, violations


def pool_size(width: int) -> int:
    return int(np.clip(_POOL_VALUES // width, _FEWEST_POOLED, _MOST_POOLED))


def _multiplied(
    violations_of: Violations, found: Floats, count: int, rng: np.random.Generator
) -> Floats:
    return wander(violations_of, found[np.arange(count) % len(found)], found, 0.0, rng)[0]


def sieve(
    violations_of: Violations, batches: Iterator[Floats], count: int, rng: np.random.Generator
) -> Sample | None:
    """`count` of the feasible points in these batches. Too few are made more by a walk."""
    kept, drawn = [], 0
    for points in islice(batches, _MOST_BATCHES):
        kept.append(points[violations_of(points) == 0])
        drawn += len(points)
        if sum(map(len, kept)) >= count:
            break
    if not len(found := np.vstack(kept)):
        return None
    points = found[:count] if len(found) >= count else _multiplied(violations_of, found, count, rng)
    return Sample(points, len(found) / drawn)


def explore(violations_of: Violations, columns: Sequence[int], thrift: int = 1) -> Sample | None:
    """Sample by rejection, and if that finds little, by subset simulation (Au and Beck, 2001)."""
    rng, width = np.random.default_rng(0), len(columns)
    wanted = pool_size(width) // thrift
    kept: list[Floats] = []
    drawn = 0
    while drawn * width < _REJECTION_VALUES // thrift and sum(map(len, kept)) < wanted:
        checkpoint()
        points = even_points(columns, drawn, _BATCH)
        violations = violations_of(points)
        kept.append(points[violations == 0])
        drawn += _BATCH
    found, fewest = np.vstack(kept), _FEWEST_POOLED // thrift
    sieved = Sample(found[:wanted], len(found) / drawn)
    if len(found) >= fewest:
        return sieved
    if len(found) < _ENOUGH_FOUND:
        size = max(min(_FEWEST_POOLED, _HUNT_VALUES // width) // thrift, _FEWEST_HUNTERS)
        if hunted := _hunt(violations_of, points, violations, size, rng):
            return hunted
    if not len(found):
        return None
    return Sample(_multiplied(violations_of, found, fewest, rng), sieved.share)


def _hunt(
    violations_of: Violations,
    points: Floats,
    violations: Floats,
    size: int,
    rng: np.random.Generator,
) -> Sample | None:
    """Keep the points that violate least, let copies of them wander, and repeat."""
    share, bound = 1.0, violations.max()  # often a plateau, as where a label is wrong
    for _ in range(_MOST_LEVELS):
        lower = violations[violations < bound]
        if not len(lower):
            break
        bound = float(min(np.quantile(violations, _KEPT, method="lower"), lower.max()))
        survivors = points[violations <= bound]
        share *= len(survivors) / len(points)
        start = survivors[rng.integers(len(survivors), size=size)]
        points, violations = wander(violations_of, start, survivors, bound, rng)
        if bound == 0:
            return Sample(points, share)
    return None
