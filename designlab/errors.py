"""Refusals."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any


class DesignError(ValueError):
    """A request that cannot be met. The message names the cause and the way out.

    `field` is the argument at fault, where there is one. Each of `fixes` is a change of
    arguments that would be accepted, such as ``{"n": 64}``.
    """

    def __init__(
        self, message: str, field: str | None = None, fixes: Iterable[Mapping[str, Any]] = ()
    ) -> None:
        super().__init__(message)
        self.field = field
        self.fixes = tuple(dict(fix) for fix in fixes)


def cut(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def abridged(name: str, width: int) -> str:
    """Cut in the middle, since long names often differ only at their ends."""
    head = width // 2
    return name if len(name) <= width else f"{name[:head]}…{name[len(name) - (width - head - 1) :]}"


def shown(value: object, width: int = 40) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number that large"
    return cut(" ".join(repr(str(value) if isinstance(value, str) else value).split()), width)


def listed(items: Iterable[object], last: str = "or") -> str:
    """Items as prose: 'a, b or c'."""
    words = [str(item) for item in items]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def first_few(items: Sequence[Any], most: int, word: Callable[[Any], str] = str) -> str:
    """Items as prose, cut short: 'a, b and 5 more'."""
    more = [f"{len(items) - most:,} more"] * (len(items) > most)
    return listed([*map(word, items[:most]), *more], "and")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def size_words(n: int, p: int) -> str:
    return f"{counted(n, 'run')} of {counted(p, 'factor')}"


def unknown(kind: str, name: object, known: Iterable[str], field: str | None = None) -> DesignError:
    """The refusal of a name that is not among `known`, with the closest spelling."""
    choices = list(known)
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(str(name)[:80].lower(), by_lower, n=1)
    if close:
        advice = f"Did you mean '{by_lower[close[0]]}'?"
    else:
        advice = f"Choose from {listed(choices)}." if choices else "There are none."
    return DesignError(f"Unknown {kind} {shown(name)}. {advice}", field)
