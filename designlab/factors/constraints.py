"""Parse a constraint against an allow-list, into a program for `machine`. It never runs as code."""

import ast
import math
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from designlab import limits
from designlab.errors import DesignError, listed, shown, unknown
from designlab.factors import machine
from designlab.factors.factor import Factor
from designlab.factors.space import Space

Program = list[tuple[float, float]]  # (operation, operand), in the order of a stack machine

_ARITHMETIC = {
    ast.Add: machine.ADD,
    ast.Sub: machine.SUBTRACT,
    ast.Mult: machine.MULTIPLY,
    ast.Div: machine.DIVIDE,
    ast.Mod: machine.MODULO,
    ast.Pow: machine.POWER,
}
_FOLDS = {"min": machine.MIN, "max": machine.MAX}
_CONSTANTS = {"pi": math.pi, "e": math.e}
_SIGNS = str.maketrans(
    {"^": "**", "≥": ">=", "≤": "<=", "≠": "!=", "−": "-", "×": "*", "·": "*", "\xa0": " "}
    | dict.fromkeys("\t\r\n", " ")
)
_OPPOSITES = ((ast.Lt, ast.GtE), (ast.LtE, ast.Gt), (ast.Eq, ast.NotEq))
_OPPOSITE_OF: dict[type, type] = {x: y for a, b in _OPPOSITES for x, y in ((a, b), (b, a))}
FUNCTIONS = (*machine.FUNCTIONS, *_FOLDS)


@dataclass(frozen=True)
class Constraint:
    text: str
    program: tuple[tuple[float, float], ...]
    columns: frozenset[int]


class _Compiler:
    """Names and labels become placeholders first, so they may hold any character."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._columns = {name: k for k, name in enumerate(space.names)}
        self._labels: list[str] = []
        self.used: set[int] = set()

    def source(self, text: str) -> str:
        # A name that could be read as arithmetic, such as 2 or a-b, needs its backticks.
        bare = [n for n in self._columns if n in text and re.fullmatch(r"[^\W\d][\w .]*", n)]
        names = "|".join(map(re.escape, sorted(bare, key=len, reverse=True))) or "(?!)"
        pattern = rf"""("[^"]*"|'[^']*'|`[^`]*`|(?<![\w.])(?:{names})(?!\w|\s*\())"""
        parts = re.split(pattern, text)
        for plain in parts[::2]:
            if stray := re.search(r"[#\\\"'`\0]|(?<![\w.])_\w*", plain):
                raise DesignError(f"{shown(stray[0])} is not allowed here.")
        parts[::2] = [plain.translate(_SIGNS) for plain in parts[::2]]
        parts[1::2] = map(self._placeholder, parts[1::2])
        return "".join(parts).strip()

    def _placeholder(self, word: str) -> str:
        if word[0] in "\"'":
            self._labels.append(word[1:-1])
            return f" _label{len(self._labels) - 1} "
        name = word[1:-1] if word[0] == "`" else word
        if name not in self._columns:
            raise unknown("factor", name, self._columns)
        self.used.add(self._columns[name])
        return f" _column{self._columns[name]} "

    @staticmethod
    def _index(node: ast.AST, kind: str) -> int | None:
        named = isinstance(node, ast.Name) and re.fullmatch(rf"_{kind}(\d+)", node.id)
        return int(named[1]) if named else None

    def _factor(self, node: ast.AST) -> Factor | None:
        column = self._index(node, "column")
        return None if column is None else self._space[column]

    def condition(self, node: ast.AST, depth: int = 0, negated: bool = False) -> Program:
        _check_depth(depth)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return self.condition(node.operand, depth + 1, not negated)
        if isinstance(node, ast.BoolOp):
            parts = [self.condition(part, depth + 1, negated) for part in node.values]
            every = isinstance(node.op, ast.And) != negated
        elif isinstance(node, ast.Compare):
            sides = [node.left, *node.comparators]
            pairs = zip(sides, node.ops, sides[1:], strict=False)
            parts = [self._compare(a, type(op), b, depth + 1, negated) for a, op, b in pairs]
            every = not negated
        else:
            self.number(node, depth)
            raise DesignError("it needs a comparison, such as <= or >=.")
        return _folded(parts, machine.AND if every else machine.MIN)

    def _compare(self, a: ast.AST, sign: type, b: ast.AST, depth: int, negated: bool) -> Program:
        if sign not in _OPPOSITE_OF:
            raise DesignError("compare with <, <=, >, >=, == or !=.")
        sign = _OPPOSITE_OF[sign] if negated else sign
        if sign in (ast.Eq, ast.NotEq):
            operation = machine.EQUAL if sign is ast.Eq else machine.UNEQUAL
            return [*self._equated(a, b, depth), (operation, 0)]
        low, high = (a, b) if sign in (ast.Lt, ast.LtE) else (b, a)
        operation = machine.BELOW if sign in (ast.Lt, ast.Gt) else machine.AT_MOST
        return [*self.number(low, depth), *self.number(high, depth), (operation, 0)]

    def _equated(self, a: ast.AST, b: ast.AST, depth: int) -> Program:
        for side, other in ((a, b), (b, a)):
            factor, label = self._factor(side), self._index(other, "label")
            if factor and factor.is_categorical and label is not None:
                if self._labels[label] not in factor.levels:
                    raise unknown(f"level of {factor.name}", self._labels[label], factor.levels)
                level = factor.levels.index(self._labels[label])
                return [(machine.LOAD, self._columns[factor.name]), (machine.PUSH, level)]
            if factor and factor.is_categorical and getattr(other, "id", None) in factor.levels:
                raise DesignError(f"put the label in quotes, as in {_example(factor)}.")
        program = [*self.number(a, depth), *self.number(b, depth)]
        for operation, column in program:
            if operation == machine.LOAD and not self._space[int(column)].count:
                name = self._space[int(column)].name
                raise DesignError(
                    f"{name} is continuous, so it cannot be tested for equality. "
                    "Use an inequality, or leave out a factor and compute it from the others."
                )
        return program

    def number(self, node: ast.AST, depth: int) -> Program:
        _check_depth(depth)
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            value: Any = node.value
            if not abs(value) <= 1e300:
                raise DesignError("a number in it is too large.")
            return [(machine.PUSH, float(value))]
        if isinstance(node, ast.Name):
            return self._named(node)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
            flip = [(machine.NEGATE, 0)] if isinstance(node.op, ast.USub) else []
            return [*self.number(node.operand, depth + 1), *flip]
        if isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
            return self._arithmetic(node, depth)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            return self._call(node.func.id, [self.number(a, depth + 1) for a in node.args])
        raise DesignError(
            "it may hold only factors, numbers, + - * / % **, comparisons, and, or, not, "
            f"and the functions {listed(FUNCTIONS, 'and')}."
        )

    def _arithmetic(self, node: ast.expr, depth: int) -> Program:
        tail: Program = []
        # A long sum leans left, and is not deep.
        while isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
            right = self.number(node.right, depth + 1)
            constant = all(operation != machine.LOAD for operation, _ in right)
            if isinstance(node.op, ast.Pow) and constant:
                _check_exponent(right)
            tail = [*right, (_ARITHMETIC[type(node.op)], 0), *tail]
            node = node.left
        return [*self.number(node, depth + 1), *tail]

    def _named(self, node: ast.Name) -> Program:
        if factor := self._factor(node):
            load = [(machine.LOAD, self._columns[factor.name])]
            return [*load, *_label_numbers(factor)] if factor.is_categorical else [*load]
        if (label := self._index(node, "label")) is not None:
            raise DesignError(
                f"{shown(self._labels[label])} is text, which can only be compared to a "
                "categorical factor with == or !=. Put an awkward factor name in `backticks`."
            )
        if node.id not in _CONSTANTS:
            raise unknown("factor", node.id, self._columns)
        return [(machine.PUSH, _CONSTANTS[node.id])]

    def _call(self, name: str, arguments: list[Program]) -> Program:
        if name in self._columns and name not in FUNCTIONS:
            raise DesignError(f"write * between {name} and the bracket.")
        if name not in FUNCTIONS:
            raise unknown("function", name, FUNCTIONS)
        if name in _FOLDS and len(arguments) >= 2:
            return _folded(arguments, _FOLDS[name])
        if name in _FOLDS or len(arguments) != 1:
            raise DesignError(
                f"{name} takes {'two or more' if name in _FOLDS else 'one'} value(s)."
            )
        return [*arguments[0], (machine.CALL, machine.FUNCTIONS.index(name))]


def _example(factor: Factor) -> str:
    return f'{factor.name} == "{factor.levels[0]}"'


def _label_numbers(factor: Factor) -> Program:
    """Turn a level's position into the number that its label spells."""
    try:
        table = [(machine.PUSH, float(label)) for label in factor.levels]
    except ValueError:
        raise DesignError(f"{factor.name} has labels: test it as in {_example(factor)}.") from None
    return [(machine.LOOK_UP, len(table)), *table]


def _folded(parts: list[Program], operation: int) -> Program:
    return [*parts[0], *(step for part in parts[1:] for step in (*part, (operation, 0)))]


def _check_depth(depth: int) -> None:
    if depth > limits.MAX_CONSTRAINT_DEPTH:
        raise DesignError(f"it is nested more than {limits.MAX_CONSTRAINT_DEPTH} deep.")


def _check_exponent(program: Program) -> None:
    if not abs(machine.constant(program)) <= limits.MAX_EXPONENT:
        raise DesignError(f"an exponent must lie within ±{limits.MAX_EXPONENT}.")


def parse(text: Any, space: Space) -> Constraint:
    if not isinstance(text, str):
        message = f"A constraint is text, such as 'x1 + x2 <= 1', not {shown(text)}."
        raise DesignError(message, "constraints")
    compiler, text = _Compiler(space), text.strip()
    try:
        if len(text) > limits.MAX_CONSTRAINT_LENGTH:
            raise DesignError(f"it has over {limits.MAX_CONSTRAINT_LENGTH:,} characters.")
        source = compiler.source(text)
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(source, mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            lone = re.search(r"(?<![<>=!])=", source.replace("==", ""))
            advice = "use <=, >= or ==" if lone else "check its brackets and operators"
            raise DesignError(f"it cannot be read; {advice}.") from None
        program = compiler.condition(tree.body)
        if not compiler.used:
            raise DesignError("it names no factor.")
    except DesignError as error:
        raise DesignError(f"Constraint {shown(text, 70)}: {error}", "constraints") from None
    return Constraint(text, tuple(program), frozenset(compiler.used))


def parse_all(given: Any, space: Space) -> tuple[Constraint, ...]:
    """One constraint or several. Blank ones are skipped."""
    if given is None:
        return ()
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    texts = [text for text in texts if not isinstance(text, str) or text.strip()]
    if len(texts) > limits.MAX_CONSTRAINTS:
        message = (
            f"A design takes at most {limits.MAX_CONSTRAINTS} constraints, not {len(texts):,}."
        )
        raise DesignError(message, "constraints")
    return tuple(dict.fromkeys(parse(text, space) for text in texts))
