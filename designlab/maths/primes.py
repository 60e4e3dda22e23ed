"""Primes and powers."""

from itertools import count, islice
from math import isqrt


def is_prime(number: int) -> bool:
    return number > 1 and all(number % divisor for divisor in range(2, isqrt(number) + 1))


def first_primes(how_many: int) -> list[int]:
    return list(islice(filter(is_prime, count(2)), how_many))


def next_prime(number: int) -> int:
    """The least prime that is at least `number`."""
    return next(filter(is_prime, count(max(number, 2))))


def exact_log(number: int, base: int) -> int | None:
    """m such that base**m == number, if there is one."""
    m = digits_needed(number, base)
    return m if base**m == number else None


def digits_needed(how_many: int, base: int) -> int:
    """The least m with base**m ≥ how_many. In integers: a floating-point log₃ 243 is under 5."""
    return next(m for m in count() if base**m >= how_many)


def prime_power(number: int) -> tuple[int, int] | None:
    """(prime, exponent) if `number` is a power of a prime."""
    if number < 2:
        return None
    prime = next((d for d in range(2, isqrt(number) + 1) if number % d == 0), number)
    exponent = exact_log(number, prime)
    return None if exponent is None else (prime, exponent)


def neighbouring_powers(number: int, base: int) -> list[int]:
    """The powers of `base` on either side of `number`, leaving out 1."""
    above = base ** digits_needed(number, base)
    return [size for size in (above // base, above) if size > 1]
