"""Ways to split a whole number into factors."""

from functools import lru_cache


@lru_cache(maxsize=4096)
def prime_factors(number: int) -> tuple[int, ...]:
    """In rising order, with repeats."""
    found, divisor = [], 2
    while divisor * divisor <= number:
        if number % divisor:
            divisor += 1
        else:
            found.append(divisor)
            number //= divisor
    return (*found, number) if number > 1 else tuple(found)


def divisors(number: int) -> list[int]:
    """In rising order, from 1 to the number itself."""
    found = {1}
    for prime in prime_factors(number):
        found |= {divisor * prime for divisor in found}
    return sorted(found)


def prime_part(number: int, prime: int) -> int:
    """The greatest power of `prime` that divides the number."""
    return prime ** prime_factors(number).count(prime)


def roots_dividing(number: int, exponent: int) -> list[int]:
    """Every s > 1 whose power s^exponent divides the number, in falling order."""
    factors, greatest = prime_factors(number), 1
    for prime in set(factors):
        greatest *= prime ** (factors.count(prime) // exponent)
    return divisors(greatest)[:0:-1]


@lru_cache(maxsize=4096)
def even_split(number: int, count: int) -> tuple[int, ...]:
    """The number as `count` factors above 1, in falling order and as even as can be; or ()."""
    if len(prime_factors(number)) < count:
        return ()
    if count == 1:
        return (number,)
    splits = (
        sorted([least, *rest])
        for least in divisors(number)[1:]
        if least**count <= number and (rest := even_split(number // least, count - 1))
    )
    return tuple(max(splits)[::-1])
