"""Options, declared once. Checks, widgets, flags, URL keys and the manual all follow from them."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from designlab.errors import DesignError, shown, unknown

_GROUPED = re.compile(r"[1-9]\d{0,2}([,\s'’]\d{3})+")  # thousands, as in 50,000


@dataclass(frozen=True)
class Option:
    """A keyword of a method or criterion. A default of None means "chosen automatically".

    `when` is the (name, value) that another option must have for this one to matter.
    """

    name: str
    default: Any
    help: str
    _: KW_ONLY
    label: str = ""
    when: tuple[str, Any] | None = None
    advanced: bool = False

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def accepts(self) -> str:
        """What a legal value is, in words."""
        raise NotImplementedError

    def check(self, value: Any) -> Any:
        """The value as plain data, or a refusal."""
        if value is None and self.default is None:
            return None
        return self._checked(value)

    def parse(self, text: str) -> Any:
        """The checked value of text from a flag, a URL or a text box."""
        text = text.strip()
        if self.default is None and text.lower() in ("", "auto"):
            return None
        return self._checked(self._from_text(text))

    def format(self, value: Any) -> str:
        """Text that `parse` turns back into the value."""
        return "" if value is None else str(value)

    def _checked(self, value: Any) -> Any:
        raise NotImplementedError

    def _from_text(self, text: str) -> Any:
        return text

    def _refusal(self, value: Any, *nearest: Any) -> DesignError:
        message = f"{self.name} must be {self.accepts}, not {shown(value)}."
        return DesignError(message, self.name, [{self.name: fix} for fix in nearest])


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


@dataclass(frozen=True, kw_only=True)
class Integer(Option):
    low: int = 0
    high: int = 2**62

    @property
    def accepts(self) -> str:
        if self.high >= 2**62:
            return f"a whole number, {self.low:,} or more"
        return f"a whole number from {self.low:,} to {self.high:,}"

    def _checked(self, value: Any) -> int:
        if type(value) is not int:
            if not (_is_number(value) and math.isfinite(value) and value == int(value)):
                raise self._refusal(value)
            value = int(value)
        if not self.low <= value <= self.high:
            raise self._refusal(value, min(max(value, self.low), self.high))
        return value

    def _from_text(self, text: str) -> Any:
        try:
            number = Decimal(re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text)
        except InvalidOperation:
            return text
        whole = number.is_finite() and number.adjusted() < 30 and number == number.to_integral()
        return int(number) if whole else text


@dataclass(frozen=True, kw_only=True)
class Real(Option):
    low: float = 0.0
    high: float = 1e300

    @property
    def accepts(self) -> str:
        if self.high == math.inf:
            return f"a number from {self.low:g} up, or inf"
        if self.high >= 1e300:
            return f"a number, {self.low:g} or more"
        return f"a number from {self.low:g} to {self.high:g}"

    def _checked(self, value: Any) -> float:
        if self.high == math.inf and isinstance(value, str) and value == "inf":
            return math.inf
        if not (_is_number(value) and self.low <= value <= self.high):
            raise self._refusal(value)
        return float(min(value, 1e308)) if value != math.inf else math.inf

    def _from_text(self, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            return text

    def format(self, value: Any) -> str:
        return "" if value is None else repr(float(value)).removesuffix(".0")


@dataclass(frozen=True, kw_only=True)
class Reals(Real):
    """One number, or a list with one for each factor."""

    @property
    def accepts(self) -> str:
        return f"{super().accepts}, or a list with one for each factor"

    def _checked(self, value: Any) -> Any:
        if isinstance(value, str | bytes | Mapping) or not np.iterable(value):
            return super()._checked(value)
        if not (items := [Real._checked(self, item) for item in value]):
            raise self._refusal(value)
        return items

    def _from_text(self, text: str) -> Any:
        words = re.split(r"\s*[,;]\s*|\s+", text.strip("[] "))
        return (
            [Real._from_text(self, w) for w in words] if words[1:] else super()._from_text(words[0])
        )

    def format(self, value: Any) -> str:
        items = value if isinstance(value, list) else [value]
        return ",".join(Real.format(self, item) for item in items)


@dataclass(frozen=True, kw_only=True)
class Flag(Option):
    @property
    def accepts(self) -> str:
        return "true or false"

    def _checked(self, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise self._refusal(value)
        return bool(value)

    def _from_text(self, text: str) -> Any:
        words = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
        return words.get(text.lower(), text)

    def format(self, value: Any) -> str:
        return super().format(value).lower()


@dataclass(frozen=True, kw_only=True)
class Choice(Option):
    choices: tuple[str, ...]

    @property
    def accepts(self) -> str:
        return "one of " + ", ".join(self.choices)

    def _checked(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.choices:
            raise unknown(self.name, value, self.choices, self.name)
        return value


@dataclass(frozen=True, kw_only=True)
class Integers(Option):
    """A list of whole numbers, usually one for each factor."""

    low: int = 0
    high: int = 2**62

    @property
    def accepts(self) -> str:
        return f"a list of whole numbers from {self.low:,} to {self.high:,}"

    @property
    def _item(self) -> Integer:
        return Integer(self.name, self.low, "", low=self.low, high=self.high)

    def _checked(self, value: Any) -> list[int]:
        items = [value] if _is_number(value) else value
        if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
            raise self._refusal(value)
        try:
            checked = [self._item.check(item) for item in items]
        except (DesignError, TypeError):
            raise self._refusal(value) from None
        if not checked:
            raise self._refusal(value)
        return checked

    def _from_text(self, text: str) -> Any:
        return [self._item._from_text(word) for word in text.strip("[]").replace(",", " ").split()]

    def format(self, value: Any) -> str:
        return "" if value is None else ",".join(map(str, value))


@dataclass(frozen=True, kw_only=True)
class Table(Option):
    """A matrix of numbers, given as data or as a file of the kind that `reader` names.

    Text is never taken for a path here, so a URL cannot make the server open a file.
    """

    reader: str

    @property
    def accepts(self) -> str:
        return "a table of numbers, or a file that holds one"

    def _checked(self, value: Any) -> list[list[Any]]:
        try:
            table = np.asarray(value)
            legal = table.ndim == 2 and table.size > 0 and table.dtype.kind in "iuf"
        except (TypeError, ValueError):
            legal = False
        if not legal or not np.isfinite(table).all():
            raise self._refusal(value)
        return table.tolist()

    def _from_text(self, text: str) -> Any:
        raise DesignError(f"{self.name} takes a file, which a link cannot carry.", self.name)


def resolve(declared: Iterable[Option], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """Every declared option's value: the given one, checked, or else the default."""
    values = {
        option.name: option.check(given[option.name]) if option.name in given else option.default
        for option in declared
    }
    for name in given:
        if name not in values:
            raise unknown(f"{owner} option", name, values, name)
    return values
