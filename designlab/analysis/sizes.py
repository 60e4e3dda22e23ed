"""For p factors, the numbers of runs nearest to n at which each family of designs exists."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from designlab import limits
from designlab.errors import DesignError
from designlab.maths.primes import exact_log, neighbouring_powers, next_prime
from designlab.methods.registry import all_methods
from designlab.options import resolve

_FAMILIES: dict[str, dict[str, Any]] = {
    "Array-based, strength 2": {"method": "oa_lhs", "strength": 2},
    "Array-based, strength 3": {"method": "oa_lhs", "strength": 3},
    "Strong array-based": {"method": "strong_oa_lhs"},
    "Orthogonal": {"method": "orthogonal_lhs"},
    "Second-order orthogonal": {"method": "orthogonal_lhs", "second_order": True},
    "Nearly orthogonal": {"method": "nearly_orthogonal_lhs"},
}


@dataclass(frozen=True)
class Advice:
    family: str
    keys: Mapping[str, Any]  # the method and its options
    sizes: tuple[int, ...]  # n itself, or else its neighbours; none if out of reach


def _accepted(keys: Mapping[str, Any], n: int, p: int) -> list[int]:
    method = all_methods()[keys["method"]]
    given = {name: value for name, value in keys.items() if name != "method"}
    try:
        method.check(n, p, resolve(method.options, given, method.key))
    except DesignError as error:
        return [fix["n"] for fix in error.fixes if set(fix) == {"n"}]
    return [n]


def _powers(n: int, base: int) -> list[int]:
    sizes = [n] if exact_log(n, base) is not None else neighbouring_powers(n, base)
    return [max(size, base) for size in sizes] or [base]


def size_advice(n: int, p: int, within: limits.Limits = limits.LIBRARY) -> Iterator[Advice]:
    def advice(family: str, keys: Mapping[str, Any], sizes: list[int]) -> Advice:
        return Advice(family, keys, tuple(s for s in sorted(set(sizes)) if within.allows(s, p)))

    for family, keys in _FAMILIES.items():
        yield advice(family, keys, _accepted(keys, n, p))
    yield advice("Sobol' net", {"method": "sobol"}, _powers(n, 2))
    yield advice("Faure net, t = 0", {"method": "faure"}, _powers(n, next_prime(p)))
