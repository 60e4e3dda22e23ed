"""The swap update of φ_p = (Σ d_ij^−power)^(1/power), and through it of maximin.

A pair's term is (scale / span)^exponent, with the scale near the smallest span so that no power
overflows. Spans are cached, and so is each run's sum of terms. A swap costs O(n) under the L1 and
Euclidean norms, and O(np) under other norms or without the cache.
"""

import math

import numpy as np

from designlab import jit
from designlab.arrays import Floats
from designlab.criteria.objective import (
    ENERGY,
    FIRST_FREE_SLOT,
    MAX_CACHED_RUNS,
    MERIT,
    TOTAL,
    Objective,
    Tally,
    exchange,
    new_tally,
    pointers,
    store_rows,
)
from designlab.criteria.spans import MAX_NORM, span_work, spans_from

FAR = 1e100  # a span whose term vanishes
TIE = 1 + 1e-9  # spans within this ratio are equal

(NORM, POWER, EXPONENT, SCALE, LOW, HIGH, PEAK, AGE, TRACKED, SEPARATION, TOUCHING, SHARED) = range(
    FIRST_FREE_SLOT, FIRST_FREE_SLOT + 12
)
FIXED = SHARED + 1  # pairs among this many last runs do not count
GAP = FIXED + 1  # the span between two categories
SUMS, NEW_A, NEW_B, NEW_TERMS, OLD_A, OLD_B, OLD_TERMS = range(7)
# Each categorical factor has two more rows of `work`: its labels, and then its weight.
FIRST_LABELS = OLD_TERMS + 1


@jit.helper
def _raise(ratio: float, exponent: int) -> float:
    """ratio ** exponent for an exponent under 256, by multiplying, so that loops vectorise."""
    result = 1.0
    for bit in (128, 64, 32, 16, 8, 4, 2, 1):
        result *= result
        result *= ratio if exponent & bit else 1.0
    return result


@jit.helper
def _whole_terms(a: Floats, b: Floats, out: Floats, gauge: Floats, exponent: int) -> float:
    scale, low, high = gauge[SCALE], gauge[LOW], gauge[HIGH]
    total = 0.0
    for j in range(len(out)):
        span_a, span_b = min(max(a[j], low), high), min(max(b[j], low), high)
        shared = scale / (span_a * span_b)  # one division serves both runs
        both = _raise(shared * span_b, exponent) + _raise(shared * span_a, exponent)
        out[j] = both
        total += both
    return total


@jit.part
def terms(a: Floats, b: Floats, out: Floats, gauge: Floats) -> float:
    """Write term(a[j]) + term(b[j]) to `out`, and return their sum."""
    exponent = gauge[EXPONENT]
    # The usual exponents get loops of their own, in which `_raise` folds to a few products.
    if exponent == 25:
        return _whole_terms(a, b, out, gauge, 25)
    if exponent == 5:
        return _whole_terms(a, b, out, gauge, 5)
    if exponent == 100:
        return _whole_terms(a, b, out, gauge, 100)
    if exponent < 256 and exponent == int(exponent):
        return _whole_terms(a, b, out, gauge, int(exponent))
    scale, low, high = gauge[SCALE], gauge[LOW], gauge[HIGH]
    total = 0.0
    for j in range(len(out)):
        out[j] = (scale / min(max(a[j], low), high)) ** exponent
        out[j] += (scale / min(max(b[j], low), high)) ** exponent
        total += out[j]
    return total


@jit.helper
def set_scale(gauge: Floats, smallest: float) -> None:
    """Measure spans against `smallest`, and clamp them so that terms stay within 10^±200."""
    gauge[SCALE] = max(smallest, 1e-30)
    stretch = 10.0 ** min(200 / gauge[EXPONENT], 100.0)
    gauge[LOW], gauge[HIGH] = gauge[SCALE] / stretch, min(gauge[SCALE] * stretch, FAR)


@jit.part
def _weigh(work: Floats, i: int, gap: float, spans: Floats) -> None:
    """Shrink run i's spans to the runs of its own category, and add the gap to the others."""
    for k in range(FIRST_LABELS, len(work), 2):
        labels, weight = work[k], work[k + 1, 0]
        own = labels[i]
        for j in range(len(spans)):
            same = labels[j] == own
            spans[j] = spans[j] * (weight if same else 1.0) + (0.0 if same else gap)


@jit.helper
def _measure(tally: Tally, i: int, row: Floats) -> None:
    spans_from(tally.x, i, tally.gauge[NORM], row)
    _weigh(tally.work, i, tally.gauge[GAP], row)
    row[i] = FAR
    first_fixed = len(row) - int(tally.gauge[FIXED])
    if i >= first_fixed:
        for j in range(first_fixed, len(row)):
            row[j] = FAR


@jit.view
def _row(tally: Tally, i: int, scratch: int) -> Floats:
    """Run i's spans: from the cache, or else computed into a scratch row."""
    if len(tally.pairs):
        return tally.pairs[i]
    row = tally.work[scratch, : tally.x.shape[1]]
    _measure(tally, i, row)
    return row


@jit.helper
def _row_work(tally: Tally) -> int:
    return len(tally.pairs) or span_work(tally.x, tally.gauge[NORM])


@jit.part
def smallest_in(spans: Floats) -> float:
    # Non-negative floats sort as their bits do, and an integer minimum vectorises everywhere.
    bits = spans.view(np.int64)
    least = np.int64(0x7FE0000000000000)
    for j in range(len(bits)):
        least = min(least, bits[j])
    return np.int64(least).view(np.float64)


@jit.part
def _count_within(spans: Floats, limit: float) -> int:
    count = 0
    for j in range(len(spans)):
        count += spans[j] <= limit
    return count


@jit.part
def _find_separation(tally: Tally) -> None:
    least, ends = FAR, 0
    for i in range(tally.x.shape[1]):
        if jit.interrupted(i, _row_work(tally)):
            break
        row = _row(tally, i, OLD_A)
        nearest = smallest_in(row)
        if nearest * TIE < least:
            least, ends = nearest, 0
        if nearest <= least * TIE:
            ends += _count_within(row, least * TIE)
    tally.gauge[SEPARATION], tally.gauge[TOUCHING] = least, ends // 2


@jit.part
def _resum(tally: Tally) -> None:
    gauge, work, n = tally.gauge, tally.work, tally.x.shape[1]
    _find_separation(tally)
    set_scale(gauge, gauge[SEPARATION])
    for j in range(n):
        work[SUMS, j] = 0.0
        work[OLD_B, j] = FAR
    total = 0.0
    for i in range(0, n, 2):
        if jit.interrupted(i // 2, 2 * _row_work(tally)):
            break
        second = _row(tally, i + 1, NEW_B) if i + 1 < n else work[OLD_B, :n]
        total += terms(_row(tally, i, NEW_A), second, work[NEW_TERMS, :n], gauge)
        for j in range(n):
            work[SUMS, j] += work[NEW_TERMS, j]
    gauge[TOTAL] = gauge[PEAK] = max(total / 2, 1e-300)


@jit.helper
def settle(gauge: Floats) -> float:
    """Turn the total into the energy and the merit. Of equal separations, fewer pairs is better."""
    gauge[ENERGY] = math.log(gauge[TOTAL]) - gauge[EXPONENT] * math.log(gauge[SCALE])
    if gauge[TRACKED]:
        per_distance = gauge[EXPONENT] / gauge[POWER]
        closeness = -per_distance * math.log(max(gauge[SEPARATION], 1e-300))
        # Rounding hides the drift of cached spans, which would otherwise outweigh the count.
        gauge[MERIT] = np.rint(closeness * 1e9) * 1e-9 + 1e-13 * min(gauge[TOUCHING], 9999.0)
    else:
        gauge[MERIT] = gauge[ENERGY] / gauge[POWER]
    return gauge[MERIT]


@jit.pointee
def reset(tally: Tally) -> float:
    for i in range(len(tally.pairs)):
        if jit.interrupted(i, span_work(tally.x, tally.gauge[NORM])):
            break
        _measure(tally, i, tally.pairs[i])
    tally.gauge[AGE] = 0
    _resum(tally)
    return settle(tally.gauge)


@jit.helper
def _change(tally: Tally, a: int, b: int) -> float:
    """The relative change in the total, once the two runs' new spans are in `work`."""
    work, gauge = tally.work, tally.gauge
    new_a, new_b = work[NEW_A], work[NEW_B]
    new_a[a] = new_b[b] = FAR
    new_a[b] = new_b[a] = gauge[SHARED]
    after = terms(new_a, new_b, work[NEW_TERMS], gauge)
    return (after - work[SUMS, a] - work[SUMS, b]) / gauge[TOTAL]


@jit.pointee
def delta(tally: Tally, k: int, a: int, b: int) -> float:
    x, work, gauge = tally.x[k], tally.work, tally.gauge
    new_a, new_b, norm = work[NEW_A], work[NEW_B], gauge[NORM]
    xa, xb = x[a], x[b]
    if len(tally.pairs) and norm == 2:
        old_a, old_b = tally.pairs[a], tally.pairs[b]
        constant, slope = xb * xb - xa * xa, 2 * (xb - xa)
        for j in range(len(x)):
            shift = constant - slope * x[j]
            new_a[j], new_b[j] = old_a[j] + shift, old_b[j] - shift
        gauge[SHARED] = old_a[b]
    elif len(tally.pairs) and norm == 1:
        old_a, old_b = tally.pairs[a], tally.pairs[b]
        for j in range(len(x)):
            shift = abs(xb - x[j]) - abs(xa - x[j])
            new_a[j], new_b[j] = old_a[j] + shift, old_b[j] - shift
        gauge[SHARED] = old_a[b]
    else:
        exchange(tally.x, k, a, b)
        spans_from(tally.x, a, norm, new_a[: len(x)])
        spans_from(tally.x, b, norm, new_b[: len(x)])
        exchange(tally.x, k, a, b)
        gauge[SHARED] = new_a[b]
    return _change(tally, a, b)


@jit.pointee
def weighted_delta(tally: Tally, k: int, a: int, b: int) -> float:
    """The same as `delta`, where categories weigh the spans."""
    x, work, norm = tally.x[k], tally.work, tally.gauge[NORM]
    new_a, new_b = work[NEW_A, : len(x)], work[NEW_B, : len(x)]
    if len(tally.pairs) and (norm == 1 or norm == 2):
        xa, xb, old_a, old_b = x[a], x[b], tally.pairs[a], tally.pairs[b]
        for j in range(len(x)):
            was, now = abs(xa - x[j]), abs(xb - x[j])
            shift = now * now - was * was if norm == 2 else now - was
            new_a[j], new_b[j] = shift, -shift
        _weigh(work, a, 0.0, new_a)
        _weigh(work, b, 0.0, new_b)
        for j in range(len(x)):
            new_a[j] += old_a[j]
            new_b[j] += old_b[j]
        tally.gauge[SHARED] = old_a[b]
    else:
        exchange(tally.x, k, a, b)
        _measure(tally, a, new_a)
        _measure(tally, b, new_b)
        exchange(tally.x, k, a, b)
        tally.gauge[SHARED] = new_a[b]
    return _change(tally, a, b)


@jit.helper
def _track_separation(tally: Tally, old_a: Floats, old_b: Floats) -> None:
    """Update the separation and the pairs that attain it, unless the last of them just parted."""
    gauge, new_a, new_b = tally.gauge, tally.work[NEW_A], tally.work[NEW_B]
    limit, nearest = gauge[SEPARATION] * TIE, min(smallest_in(new_a), smallest_in(new_b))
    if nearest * TIE < gauge[SEPARATION]:
        gauge[SEPARATION], gauge[TOUCHING], limit = max(nearest, 0.0), 0, max(nearest, 0.0) * TIE
    else:
        gauge[TOUCHING] -= _count_within(old_a, limit) + _count_within(old_b, limit)
    if nearest <= limit:
        gauge[TOUCHING] += _count_within(new_a, limit) + _count_within(new_b, limit)


@jit.pointee
def commit(tally: Tally, k: int, a: int, b: int) -> float:
    work, gauge = tally.work, tally.gauge
    p, n = tally.x.shape
    old_a, old_b = _row(tally, a, OLD_A), _row(tally, b, OLD_B)
    sums, new, old = work[SUMS], work[NEW_TERMS], work[OLD_TERMS, :n]
    change = -terms(old_a, old_b, old, gauge)
    for j in range(n):
        sums[j] += new[j] - old[j]
        change += new[j]
    both = sums[a] + sums[b] + change
    sums[a] = terms(work[NEW_A], work[NEW_A], work[OLD_TERMS], gauge) / 2
    sums[b] = both - sums[a]
    if gauge[TRACKED]:
        _track_separation(tally, old_a, old_b)
    store_rows(tally, a, b, work[NEW_A], work[NEW_B])
    exchange(tally.x, k, a, b)
    gauge[TOTAL] += change
    gauge[PEAK] = max(gauge[PEAK], gauge[TOTAL])
    gauge[AGE] += 1
    if gauge[AGE] > 32 * n * p:
        return reset(tally)
    # A running sum keeps the rounding error of the largest value it has held.
    if gauge[TOTAL] < 1e-5 * gauge[PEAK] or not 1e-50 < gauge[TOTAL] < 1e100:
        _resum(tally)
    elif gauge[TRACKED] and gauge[TOUCHING] <= 0:
        _find_separation(tally)
    return settle(gauge)


def distance_objective(x: Floats, power: float, norm: float, separation: bool = False) -> Objective:
    """Minimise φ_p. With `separation`, rank the designs met by their smallest distance."""
    p, n = x.shape
    tally = new_tally(x, FIRST_LABELS)
    tally.work[NEW_A : NEW_B + 1] = FAR
    gauge = tally.gauge
    gauge[NORM], gauge[POWER], gauge[TRACKED] = min(norm, MAX_NORM), power, separation
    gauge[EXPONENT] = power / 2 if norm == 2 else power
    return Objective(
        tally,
        *pointers(reset, delta, commit),
        value_of=(lambda merit: np.exp(-merit)) if separation else np.exp,
        exponent=power,
        heat=(0.4 / (n * p), 0.04 / (n * p)),
    )


def swap_cost(n: int, p: int, norm: float = 2.0, **_: float) -> float:
    """The rough cost of a step, in nanoseconds."""
    if norm in (1, 2) and n <= MAX_CACHED_RUNS:
        return 80 + 3 * n
    return 80 + n * (2 + p * (0.5 if norm in (1, 2, math.inf) else 30))
