"""Linear comparisons, found in a program. An equality makes its factors a mixture's ingredients."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from designlab.errors import DesignError
from designlab.factors import machine
from designlab.factors.factor import Factor

Step = tuple[float, float]
Form = dict[int, float]  # a coefficient for each column, and the constant under `_ONE`

_ONE = -1
_TOLERANCE = 1e-12  # of an equality's terms, for a run to meet it


class Relation(NamedTuple):
    """Σ coefficient × value equals the bound, or is at most that."""

    columns: tuple[int, ...]
    coefficients: tuple[float, ...]
    bound: float
    is_equality: bool


def _combined(step: Step, operands: list[Form]) -> Form | None:
    operation, numbers = step[0], [form.keys() <= {_ONE} for form in operands]
    if all(numbers):
        pushes = [(machine.PUSH, form.get(_ONE, 0.0)) for form in operands]
        return {_ONE: machine.constant([*pushes, step])}
    a, b = operands[0], operands[-1]
    if operation in (machine.ADD, machine.SUBTRACT):
        sign = 1 if operation == machine.ADD else -1
        return {k: a.get(k, 0.0) + sign * b.get(k, 0.0) for k in a | b}
    if operation == machine.NEGATE:
        return {k: -x for k, x in a.items()}
    if operation == machine.MULTIPLY and any(numbers):
        a, b = (b, a) if numbers[0] else (a, b)
        return {k: x * b[_ONE] for k, x in a.items()}
    if operation == machine.DIVIDE and numbers[1] and b[_ONE]:
        return {k: x / b[_ONE] for k, x in a.items()}
    return None


def relation(sides: Sequence[Step], is_equality: bool) -> Relation | None:
    """Between the two values that a program leaves, if both are linear."""
    stack: list[Form] = []
    for operation, operand in (*sides, (machine.SUBTRACT, 0)):
        if operation in (machine.PUSH, machine.LOAD):
            stack.append({_ONE: operand} if operation == machine.PUSH else {int(operand): 1.0})
            continue
        count = 1 if operation in (machine.NEGATE, machine.CALL) else 2
        if operation == machine.LOOK_UP or not (
            form := _combined((operation, operand), stack[-count:])
        ):
            return None
        stack[-count:] = [form]
    terms = {k: x for k, x in sorted(stack[0].items()) if x and k != _ONE}
    if not terms or not all(map(math.isfinite, stack[0].values())):
        return None
    return Relation(tuple(terms), tuple(terms.values()), -stack[0].get(_ONE, 0.0), is_equality)


def _can_be_mixed(factor: Factor) -> bool:
    return factor.type in ("uniform", "integer") and not factor.when


def is_stepped_mixture(factors: Sequence[Factor]) -> bool:
    stepped = any(factor.step is not None for factor in factors)
    return stepped and len(factors) > 1 and all(map(_can_be_mixed, factors))


def check_ingredients(factors: Sequence[Factor]) -> None:
    for factor in factors:
        if not _can_be_mixed(factor):
            raise DesignError(
                f"{factor.name} is {'conditional' if factor.when else factor.type}. The factors "
                "of an equality share its total evenly, so each needs a plain low and high."
            )


def nearly_equal(
    sides: Sequence[Step], equality: Relation, factors: Sequence[Factor]
) -> list[Step]:
    """The program for an equality, which allows for the rounding of floats."""
    terms = zip(equality.columns, equality.coefficients, strict=True)
    size = sum(abs(c) * max(map(abs, factors[k].bounds)) for k, c in terms)
    gap = (machine.SUBTRACT, 0), (machine.CALL, machine.FUNCTIONS.index("abs"))
    return [*sides, *gap, (machine.PUSH, _TOLERANCE * size), (machine.AT_MOST, 0)]
