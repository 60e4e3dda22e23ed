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
