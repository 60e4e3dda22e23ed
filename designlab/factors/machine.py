"""A stack machine that says by how much a run exceeds its constraints.

A comparison leaves how far it is from holding, or if it holds, minus its slack. So `and` is the sum
of the excesses or else the least slack, `or` is a minimum, and a search can walk downhill to the
feasible region. A *violation* is the excess, or 0 for a feasible run.
"""

from collections.abc import Sequence

import numpy as np

from designlab import jit, limits
from designlab.arrays import Floats

PUSH, LOAD, LOOK_UP, NEGATE, CALL = range(5)
ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, POWER, MIN, MAX, AND = range(5, 14)
AT_MOST, AT_MOST_ROUNDED, BELOW, EQUAL, UNEQUAL = range(14, 19)
FUNCTIONS = (
    *("abs", "sqrt", "exp", "log", "log10", "log2", "floor", "ceil"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
STACK = 2 * limits.MAX_CONSTRAINT_DEPTH + 12
UNDEFINED = 1e150  # the violation where a side has no finite value, as with log(−1)
_ROUNDING = 1e-13  # sides this close, relatively, are not strictly apart


@jit.exact
def _call(which: int, x: float) -> float:
    """The function at this place in FUNCTIONS."""
    if which == 0:
        return abs(x)
    if which == 1:
        return np.sqrt(x)
    if which == 2:
        return np.exp(x)
    if which == 3:
        return np.log(x)
    if which == 4:
        return np.log10(x)
    if which == 5:
        return np.log2(x)
    if which == 6:
        return np.floor(x)
    if which == 7:
        return np.ceil(x)
    if which == 8:
        return np.sin(x)
    if which == 9:
        return np.cos(x)
    if which == 10:
        return np.tan(x)
    if which == 11:
        return np.arcsin(x)
    if which == 12:
        return np.arccos(x)
    if which == 13:
        return np.arctan(x)
    if which == 14:
        return np.sinh(x)
    if which == 15:
        return np.cosh(x)
    return np.tanh(x)


@jit.exact
def _combine(operation: int, a: float, b: float) -> float:
    if operation == ADD:
        return a + b
    if operation == SUBTRACT:
        return a - b
    if operation == MULTIPLY:
        return a * b
    if operation == DIVIDE:
        return a / b
    if operation == MODULO:
        return np.mod(a, b)
    if operation == POWER:
        return a * a if b == 2 else np.power(a, b)
    if operation == MIN:
        return np.minimum(a, b)
    if operation == MAX:
        return np.maximum(a, b)
    if operation == AND:
        return a + b if a > 0 and b > 0 else max(a, b)
    if not (np.isfinite(a) and np.isfinite(b)):
        return UNDEFINED
    if operation == AT_MOST:
        return min(max(a - b, -UNDEFINED), UNDEFINED)
    noise = _ROUNDING * max(abs(a), abs(b)) + 1e-300
    if operation == AT_MOST_ROUNDED:  # levels lie on the bound itself: 0.1 + 0.2 <= 0.3
        return min(max(a - b - noise, -UNDEFINED), UNDEFINED)
    if operation == BELOW:
        return min(max(a - b + noise, -UNDEFINED), UNDEFINED)
    if operation == EQUAL:
        return -UNDEFINED if abs(a - b) <= noise else min(abs(a - b), UNDEFINED)
    return 1.0 if abs(a - b) <= noise else -UNDEFINED


@jit.exact
def excess(program: Floats, values: Floats, stack: Floats) -> float:
    """Run a program on one run's physical values. `stack` is scratch space of length STACK."""
    top, line = -1, 0
    while line < len(program):
        operation, operand = int(program[line, 0]), program[line, 1]
        if operation <= LOAD:
            top += 1
            stack[top] = operand if operation == PUSH else values[int(operand)]
        elif operation == LOOK_UP:  # in the table that follows
            stack[top] = program[line + 1 + int(stack[top]), 1]
            line += int(operand)
        elif operation == NEGATE:
            stack[top] = -stack[top]
        elif operation == CALL:
            stack[top] = _call(int(operand), stack[top])
        else:
            top -= 1
            stack[top] = _combine(operation, stack[top], stack[top + 1])
        line += 1
    return stack[0]


@jit.exact
def _each(program: Floats, values: Floats, stack: Floats, out: Floats) -> None:
    for i in range(len(values)):
        out[i] = excess(program, values[i], stack)


def excesses(program: Floats, values: Floats) -> Floats:
    """The excess of each row of physical values."""
    out = np.empty(len(values))
    _each(program, np.array(values, float, order="C"), np.empty(STACK), out)
    return out


def violations(program: Floats, values: Floats) -> Floats:
    return np.maximum(excesses(program, values), 0.0)


def constant(program: Sequence[tuple[float, float]]) -> float:
    """The value of a program that reads no factor. Parsing must not wait for a compiler."""
    stack: list[float] = []
    steps = iter(program)
    with np.errstate(all="ignore"):
        for operation, operand in steps:
            if operation == PUSH:
                stack.append(np.float64(operand))
            elif operation == LOOK_UP:
                stack[-1] = [next(steps)[1] for _ in range(int(operand))][int(stack[-1])]
            elif operation in (NEGATE, CALL):
                x = stack.pop()
                stack.append(-x if operation == NEGATE else jit.uncompiled(_call)(int(operand), x))
            else:
                b, a = stack.pop(), stack.pop()
                stack.append(jit.uncompiled(_combine)(int(operation), a, b))
    return float(stack[0])
