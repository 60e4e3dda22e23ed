"""A view's own controls. Each call adds one to the form, and returns its value in the state."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from designlab.errors import DesignError, listed, shown
from designlab.options import Integer
from designlab.ui.widgets import controls
from designlab.ui.widgets.html import Html, join, notice, tag

T = TypeVar("T")


def spelled(value: Any) -> str:
    return str(value).lower()


class Form:
    def __init__(self, values: Mapping[str, str], prefix: str) -> None:
        self._values, self._prefix = values, prefix
        self._parts: list[Any] = []
        self._refusals: list[str] = []

    def add(self, *parts: Any) -> None:
        self._parts += parts

    @property
    def html(self) -> Html:
        return join(self._parts)

    @property
    def refusals(self) -> Html:
        """About values from a link that no control offers."""
        return tag("div.notices", (notice(words, "error") for words in self._refusals))

    def around(self, results: Callable[[], Any]) -> Html:
        """The controls, over what `results` gives or refuses. It may add controls of its own."""
        try:
            below = results()
        except DesignError as error:
            below = notice(str(error), "error")
        return join(tag("div.controls", self.html), self.refusals, below)

    def _action(self, name: str) -> controls.Action:
        return "set_control", self._prefix + name

    def _read(self, name: str, options: Iterable[T], default: T, legal: str) -> T:
        """With no words for what is `legal`, any other value quietly gives the default."""
        text = self._values.get(self._prefix + name)
        for option in () if text is None else options:
            if spelled(option) == spelled(text).strip():
                return option
        if text is not None and legal:
            self._refusals.append(f"In this link, {name} must be {legal}, not {shown(text)}.")
        return default

    def menu(
        self, name: str, label: str, options: Mapping[T, str], default: T, fixed: bool = True
    ) -> T:
        """Options that are not `fixed` depend on the design, so a value may outlive its option."""
        value = self._read(name, options, default, listed(options) if fixed else "")
        titles = {spelled(option): title for option, title in options.items()}
        self.add(controls.menu(label, self._action(name), titles, spelled(value)))
        return value

    def slider(
        self,
        name: str,
        label: str,
        options: Sequence[int],
        default: int,
        wording: str | Callable[[int], str] = "{:,}",
        fixed: bool = True,
    ) -> int:
        whole = isinstance(options, range)
        legal = f"a whole number from {options[0]} to {options[-1]}" if whole else listed(options)
        value = self._read(name, options, default, legal * fixed)
        places = options if isinstance(options, range) else list(map(str, options))
        at, reading = (
            options.index(value),
            (wording if callable(wording) else wording.format)(value),
        )
        self.add(controls.slider(label, self._action(name), places, at, reading))
        return value

    def switch(self, name: str, label: str, default: bool = False, hint: str = "") -> bool:
        value = self._read(name, (True, False), default, "true or false")
        self.add(controls.switch(label, self._action(name), value, hint))
        return value

    def whole(self, name: str, option: Integer) -> int:
        """Raises the option's refusal, after adding the control."""
        text = self._values.get(self._prefix + name, str(option.default))
        value, error = 0, None
        try:
            value = option.parse(text)
        except DesignError as refusal:
            error = refusal
        wrong = error is not None
        self.add(controls.entry(option.title, self._action(name), text, "", wrong, True, "short"))
        if error is not None:
            raise error
        return value

    def ticks(
        self, name: str, label: str, options: Mapping[T, str], default: Iterable[T], folded: bool
    ) -> list[T]:
        """Any number of choices. `folded` ones drop down from a button."""
        key, otherwise = self._prefix + name, ",".join(map(spelled, default))
        ticked = self._values.get(key, otherwise).split(",")
        chosen = [option for option in options if spelled(option) in ticked]
        boxes = [
            controls.checkbox(title, ("tick", key, otherwise, spelled(option)), option in chosen)
            for option, title in options.items()
        ]
        group = tag("div.ticks", boxes, role="group", aria_label=label)
        summary = tag("summary.button", f"{label}: {len(chosen)} of {len(options)}")
        self.add(tag("details.dropdown", summary, group) if folded else group)
        return chosen
