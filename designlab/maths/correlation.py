"""Correlations between factors."""

import numpy as np

from designlab.arrays import Floats


def standardised(points: Floats) -> Floats:
    """Columns with mean 0 and length 1. A constant column becomes zeros."""
    centred = (points - points.mean(axis=0)) * (np.ptp(points, axis=0) > 0)
    lengths = np.sqrt((centred * centred).sum(axis=0))
    return centred / np.where(lengths > 0, lengths, 1.0)


def correlations(points: Floats) -> Floats:
    """The correlation matrix with zeros on its diagonal, and for what is only rounding error."""
    columns = standardised(points)
    matrix = np.clip(columns.T @ columns, -1, 1)
    matrix[np.abs(matrix) < 1e-14] = 0.0
    np.fill_diagonal(matrix, 0.0)
    return matrix


def worst_correlation(points: Floats) -> tuple[int, int, float]:
    """The two factors with the largest absolute correlation, and that correlation."""
    matrix = correlations(points)
    first, second = divmod(int(np.abs(matrix).argmax()), len(matrix))
    return min(first, second), max(first, second), float(matrix[first, second])


def mean_ranks(values: Floats) -> Floats:
    """Each column's ranks from 0. Equal values share the mean of theirs."""
    columns = zip(np.sort(values, axis=0).T, values.T, strict=True)
    return np.transpose(
        [(np.searchsorted(s, x) + np.searchsorted(s, x, "right") - 1) / 2 for s, x in columns]
    )


def spearman(values: Floats) -> Floats:
    scores = standardised(mean_ranks(values))
    return scores.T @ scores


def matrix_power(matrix: Floats, power: float) -> Floats:
    """Of a symmetric matrix, without the directions in which it is not positive."""
    sizes, axes = np.linalg.eigh(matrix)
    kept = sizes > 1e-10
    return np.asarray(axes[:, kept] * sizes[kept] ** power @ axes[:, kept].T)


def is_possible(matrix: Floats) -> bool:
    """Whether some variables have these correlations."""
    return bool(np.linalg.eigvalsh(matrix)[0] > -1e-9)


def nearest_possible(matrix: Floats) -> Floats:
    """The nearest correlation matrix, by Higham's (2002) alternating projections."""
    near, correction = matrix.copy(), np.zeros(matrix.shape)
    for _ in range(200):
        shifted = near - correction
        near = matrix_power(shifted, 1)
        correction, gap = near - shifted, np.abs(near.diagonal() - 1).max()
        np.fill_diagonal(near, 1.0)
        if gap < 1e-7:
            break
    return near
