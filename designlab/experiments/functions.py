"""Test functions on the unit cube, whose means under uniform inputs are known."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from designlab.arrays import Floats
from designlab.factors import borehole


@dataclass(frozen=True)
class Function:
    title: str
    p: int
    evaluate: Callable[[Floats], Floats]  # from (n, p) unit points to n values
    mean: float
    summary: str


_BOREHOLE_LOW = np.array([0.05, 100, 63_070, 990, 63.1, 700, 1120, 9855])
_BOREHOLE_HIGH = np.array([0.15, 50_000, 115_600, 1110, 116, 820, 1680, 12_045])


def _borehole(points: Floats) -> Floats:
    return borehole.flow(*(_BOREHOLE_LOW + points * (_BOREHOLE_HIGH - _BOREHOLE_LOW)).T)


def _ishigami(points: Floats) -> Floats:
    """sin x₁ + 7 sin² x₂ + 0.1 x₃⁴ sin x₁, on [−π, π]³."""
    x1, x2, x3 = (np.pi * (2 * points - 1)).T
    return np.sin(x1) * (1 + 0.1 * x3**4) + 7 * np.sin(x2) ** 2


def _additive(points: Floats) -> Floats:
    """Σ exp(2 x_k)."""
    return np.exp(2 * points).sum(axis=1)


def _interaction(points: Floats) -> Floats:
    """Σ_{k<l} cos(π x_k) cos(π x_l). Each cosine has mean 0, so no factor has a main effect."""
    waves = np.cos(np.pi * points)
    return (waves.sum(axis=1) ** 2 - (waves**2).sum(axis=1)) / 2


FUNCTIONS: dict[str, Function] = {
    "borehole": Function(
        "Borehole",
        8,
        _borehole,
        77.65131652,  # by Gauss–Legendre quadrature
        "Water flow through a borehole: smooth, nearly additive, and led by one of its 8 factors.",
    ),
    "ishigami": Function(
        "Ishigami",
        3,
        _ishigami,
        3.5,
        "Waves in 3 factors, with a quarter of the variance in one interaction.",
    ),
    "additive": Function(
        "Additive",
        4,
        _additive,
        2 * (math.e**2 - 1),
        "The sum of exp(2x) over 4 factors: main effects and nothing else.",
    ),
    "interaction": Function(
        "Pure interaction",
        4,
        _interaction,
        0.0,
        "The sum of cos(πx) cos(πy) over all pairs of 4 factors: no main effects at all.",
    ),
}
