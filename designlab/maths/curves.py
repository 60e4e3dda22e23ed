"""Generating matrices from algebraic curves, after Niederreiter and Xing.

Each affine rational point of a curve gives one factor. Entry [r, c] of its matrix is the
coefficient of z^r in the local expansion of the function with the c-th lowest pole at infinity.
Riemann–Roch then gives t ≤ genus.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designlab.arrays import Ints
from designlab.maths.digital import precision
from designlab.maths.fields import finite_field
from designlab.maths.polynomials import series_product


@dataclass(frozen=True)
class Curve:
    """A smooth curve left(y) = right(x) over GF(base), with one point at infinity.

    A side lists its terms as (coefficient, exponent), highest first. At infinity x has a pole of
    the left side's degree, and y of the right side's.
    """

    base: int
    left: tuple[tuple[int, int], ...]
    right: tuple[tuple[int, int], ...]
    places: int  # affine rational points

    @property
    def poles(self) -> tuple[int, int]:
        return self.left[0][1], self.right[0][1]

    @property
    def genus(self) -> int:
        return (self.poles[0] - 1) * (self.poles[1] - 1) // 2

    @property
    def equation(self) -> str:
        def term(coefficient: int, name: str, exponent: int) -> str:
            power = name if exponent == 1 else f"{name}^{exponent}"
            return f"{coefficient}{power}".removeprefix("1") if exponent else str(coefficient)

        sides = ("y", self.left), ("x", self.right)
        return " = ".join(" + ".join(term(c, name, e) for c, e in side) for name, side in sides)


def _hermitian(h: int) -> Curve:
    return Curve(h * h, ((1, h), (1, 1)), ((1, h + 1),), h**3)


_ELLIPTIC = (
    Curve(2, ((1, 2), (1, 1)), ((1, 3), (1, 1)), 4),
    Curve(3, ((1, 2),), ((1, 3), (2, 1), (1, 0)), 6),
    Curve(5, ((1, 2),), ((1, 3), (3, 1)), 9),
)
_HERMITIAN = tuple(map(_hermitian, (2, 3, 4, 5, 7, 8, 9, 11, 13, 16)))
CURVES = {curve.base: curve for curve in sorted(_ELLIPTIC + _HERMITIAN, key=lambda c: c.base)}


def _powers(base: int, series: Ints, highest: int) -> list[Ints]:
    powers = [np.zeros_like(series)]
    powers[0][:, 0] = 1
    for _ in range(highest):
        powers.append(series_product(finite_field(base), powers[-1], series))
    return powers


def _side(base: int, terms: tuple[tuple[int, int], ...], series: Ints) -> Ints:
    field, powers = finite_field(base), _powers(base, series, terms[0][1])
    total = np.zeros_like(series)
    for coefficient, exponent in terms:
        total = field.add(total, field.multiply(coefficient, powers[exponent]))
    return total


@lru_cache(maxsize=4)
def _expansions(curve: Curve) -> tuple[Ints, Ints]:
    """x and y as power series in a local parameter z, with a row for each point."""
    q, field = curve.base, finite_field(curve.base)
    nearby = np.column_stack([np.arange(q), np.ones(q, np.int64)])  # each element, plus z
    (left, left_slope), (right, right_slope) = (
        _side(q, side, nearby).T for side in (curve.left, curve.right)
    )
    x0, y0 = np.nonzero(right[:, None] == left)
    # Points that share an x start with equal columns, so every x is used before any is repeated.
    order = np.argsort(np.arange(len(x0)) - np.searchsorted(x0, x0), kind="stable")
    x0, y0 = x0[order], y0[order]
    x, y = np.zeros((2, len(x0), precision(q)), np.int64)
    along_x = left_slope[y0] != 0  # z is x − x₀, unless the tangent is vertical
    x[:, 0], y[:, 0], x[:, 1], y[:, 1] = x0, y0, along_x, ~along_x
    inverses = np.array([0, *map(field.invert, range(1, q))])
    gain = inverses[np.where(along_x, field.negate(left_slope[y0]), right_slope[x0])]
    for r in range(1, precision(q)):
        sides = _side(q, curve.left, y[:, : r + 1]), _side(q, curve.right, x[:, : r + 1])
        solved = field.multiply(gain, field.subtract(*sides)[:, r])
        y[along_x, r], x[~along_x, r] = solved[along_x], solved[~along_x]
    return x, y


def curve_matrices(curve: Curve, p: int, columns: int) -> Ints:
    """Matrices for the curve's first p points. They are not triangular, so every row is kept."""
    x_pole, y_pole = curve.poles
    exponents = [(i, j) for i in range(columns) for j in range(x_pole)]
    exponents = sorted(exponents, key=lambda e: e[0] * x_pole + e[1] * y_pole)[:columns]
    xs, ys = (
        _powers(curve.base, series[:p], int(highest))
        for series, highest in zip(_expansions(curve), np.max(exponents, axis=0), strict=True)
    )
    field = finite_field(curve.base)
    return np.stack([series_product(field, xs[i], ys[j]) for i, j in exponents], axis=2)
