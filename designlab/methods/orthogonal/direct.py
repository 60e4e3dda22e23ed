"""The constructions that give a whole orthogonal Latin hypercube at one stroke."""

from collections.abc import Callable, Iterator
from math import isqrt

from designlab.arrays import Ints
from designlab.maths.hadamard import hadamard_exists
from designlab.maths.primes import exact_log, prime_power
from designlab.methods.orthogonal import folded, products, rotated
from designlab.methods.orthogonal.layout import Chance
from designlab.methods.orthogonal.plans import Direct
from designlab.methods.orthogonal.stored import stored_hypercubes

# For a smaller size: the most columns that it can have, and a way to make them.
Ingredient = tuple[int, Callable[[Chance], Ints]]

_LAST_PRINTED = 11  # the largest hypercube of Table 19.4


def direct_sizes(bound: int) -> list[int]:
    """Every number of runs up to `bound` at which `direct_plans` may have something."""
    squares = (q * q for q in range(2, isqrt(bound) + 1))
    powers = (2**m + odd for m in range(2, bound.bit_length()) for odd in (0, 1))
    return sorted(n for n in {*stored_hypercubes(), *squares, *powers} if n <= bound)


def direct_plans(n: int, second_order: bool, smaller: Callable[[int], Ingredient]) -> list[Direct]:
    """The constructions of n runs, with those that tend to fill space better first."""
    plans = [*_on_squares(n, second_order, smaller), *_rotations(n), *_stored(n), *_folds(n)]
    return [plan for plan in plans if plan.folded or not second_order]


def _stored(n: int) -> Iterator[Direct]:
    if (levels := stored_hypercubes().get(n)) is not None:
        origin = "Table 19.4" if n <= _LAST_PRINTED else "found by search"
        columns, mirrored = levels.shape[1], folded.is_folded(levels)
        name = f"a stored {n} × {columns} design ({origin})"
        yield Direct("stored", n, columns, name, lambda cs, _: levels[:, cs], mirrored)


def _folds(n: int) -> Iterator[Direct]:
    order = n // 2
    if not (c := exact_log(order, 2)):
        return

    def plan(key: str, columns: int, name: str, half: Callable[[Ints], Ints]) -> Direct:
        return Direct(
            key, n, columns, name, lambda cs, _: folded.fold(half(cs), n), True, key == "ye"
        )

    yield plan("ye", 2 * c, "Ye's construction", lambda cs: folded.ye_half(order)[:, cs])
    yield plan(
        "sun_liu_lin", order, "Sun, Liu and Lin's recursion", lambda cs: folded.sun_half(order, cs)
    )
    yield plan(
        "cioppa_lucas",
        1 + c * (c + 1) // 2,
        "Cioppa and Lucas's extension of Ye's construction",
        lambda cs: folded.cioppa_lucas_half(order)[:, cs],
    )


def _rotations(n: int) -> Iterator[Direct]:
    prime, degree = prime_power(n) or (n, 1)
    if exact_log(degree, 2):
        authors = "Steinberg and Lin" if prime == 2 else "Pang, Liu and Lin"
        yield Direct(
            "steinberg_lin" if prime == 2 else "pang_liu_lin",
            n,
            rotated.rotation_columns(prime, degree),
            f"{authors}'s rotation of a {prime}-level factorial",
            lambda cs, _: rotated.rotate(prime, degree, cs),
            folded=prime > 2,
        )


def _on_squares(
    n: int, second_order: bool, smaller: Callable[[int], Ingredient]
) -> Iterator[Direct]:
    q = isqrt(n)
    if q < 2 or q * q != n:
        return
    depth, make = smaller(q)
    small = f"an orthogonal {q} × {depth} hypercube"
    if prime_power(q):
        mirrored = second_order and q % 2 == 1
        yield Direct(
            "lin_mukerjee_tang",
            n,
            depth * rotated.coupling_factor(q),
            f"Lin, Mukerjee and Tang's coupling of {small} with an orthogonal array",
            lambda cs, rng: rotated.couple(make(rng), cs, rng, mirrored),
            folded=mirrored,
        )
    if q % 4 == 0 and hadamard_exists(q):
        yield Direct(
            "kronecker_pair",
            n,
            2 * products.largest_order(q) * depth,
            f"a pair of Kronecker products on {small} (Theorem 19.2.7)",
            lambda cs, rng: products.paired_product(make(rng), cs, rng),
        )
