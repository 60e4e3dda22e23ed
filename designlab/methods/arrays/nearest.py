"""The refusal of a number of runs for which no array is known, with the nearest that have one."""

from collections.abc import Callable
from math import comb, lcm

from designlab import limits
from designlab.errors import DesignError, listed
from designlab.maths.divisors import prime_factors
from designlab.maths.primes import digits_needed, first_primes

_WINDOW = 200  # multiples tried on each side; further off, only round numbers are


def fewest_runs(p: int, strength: int) -> int:
    """A lower bound for any array: Rao's, at two levels."""
    half, odd = divmod(strength, 2)
    return max(sum(comb(p, i) for i in range(half + 1)) + odd * comb(p - 1, half), 2**strength)


def nearest_runs(
    n: int, p: int, exists: Callable[[int], object], unit: int = 1, least: int = 1
) -> list[int]:
    """The multiples of `unit` on either side of n that exist. None below `least` does."""
    most = min(limits.LIBRARY.runs, limits.LIBRARY.cells // p)
    if max(unit, least) > most:
        return []
    centre = max(n, least) // unit
    sizes = {unit * multiple for multiple in range(centre - _WINDOW, centre + _WINDOW + 1)}
    for base in {unit, *prime_factors(unit)} if unit > 1 else first_primes(20):
        for exponent in range(1, digits_needed(most + 1, base)):
            step = lcm(unit, base**exponent)
            sizes |= {n // step * step, (n // step + 1) * step}
    below = sorted((size for size in sizes if least <= size < n), reverse=True)
    above = sorted(size for size in sizes if max(n + 1, least) <= size <= most)
    return [size for side in (below, above) if (size := next(filter(exists, side), 0))]


def no_such_size(wanted: str, n: int, sizes: list[int]) -> DesignError:
    missing = f"designlab has no {wanted} in {n:,} {'run' if n == 1 else 'runs'}"
    if not sizes:
        message = f"{missing}, or at any size that it takes. Ask for less, or use lhs."
        return DesignError(message, "n", [{"method": "lhs"}])
    message = f"{missing}. Use {listed(f'{size:,}' for size in sizes)} runs."
    return DesignError(message, "n", [{"n": size} for size in sizes])
