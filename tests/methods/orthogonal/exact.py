"""Lin and Tang's tables, and the properties of designs in integer arithmetic."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np

PRINTED = json.loads(Path(__file__).with_name("lin_tang.json").read_text(encoding="utf-8"))


def levels_of(design, count=None):
    """The doubled centred levels of a design that must lie exactly on cell centres."""
    count = count or design.n
    cells = np.floor(design.points * count).astype(np.int64)
    assert np.array_equal(design.points, (cells + 0.5) / count)
    return 2 * cells - (count - 1)


def is_balanced(levels, count=None):
    count = count or len(levels)
    each = np.repeat(np.arange(1 - count, count, 2), len(levels) // count)
    return bool((np.sort(levels, axis=0) == each[:, None]).all())


def products(levels):
    assert levels.dtype == np.int64
    columns = np.ascontiguousarray(levels.T)
    return np.einsum("ki,li->kl", columns, columns)


def is_orthogonal(levels, count=None):
    return is_balanced(levels, count) and not np.triu(products(levels), 1).any()


def is_second_order(levels):
    return not any(((levels.T * column) @ levels).any() for column in levels.T)


def largest_correlation(levels):
    gram = products(levels)
    return Fraction(int(np.abs(np.triu(gram, 1)).max()), int(gram[0, 0]))


def mean_squared_correlation(levels):
    gram, p = products(levels), levels.shape[1]
    return Fraction(int((np.triu(gram, 1) ** 2).sum()), int(gram[0, 0]) ** 2 * p * (p - 1) // 2)
