"""HTML from plain values. Text is escaped unless it is `Html`, which only this package writes."""

import json
from collections.abc import Iterable
from html import escape
from typing import Any

_VOID = ("input", "br")


class Html(str):
    """Markup. Any operation on it gives plain text again."""


def join(*children: Any) -> Html:
    """Text, markup and iterables of them. None and False stand for nothing."""
    parts = []
    for child in children:
        if isinstance(child, str):
            parts.append(child if isinstance(child, Html) else escape(child))
        elif isinstance(child, Iterable):
            parts.append(join(*child))
        elif child is not None and child is not False:
            parts.append(escape(str(child)))
    return Html("".join(parts))


def tag(selector: str, *children: Any, **attributes: Any) -> Html:
    """An element such as "p.soft.small". A tuple as an attribute is an action, as JSON."""
    name, *classes = selector.split(".")
    start = [name, *([f'class="{" ".join(filter(None, classes))}"'] if classes else [])]
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = json.dumps([*map(str, value)]) if isinstance(value, tuple) else value
            start.append(f'{key.replace("_", "-")}="{"" if value is True else escape(str(text))}"')
    opening = f"<{' '.join(start)}>"
    return Html(opening if name in _VOID else f"{opening}{join(*children)}</{name}>")


def notice(message: Any, kind: str = "warning", *more: Any) -> Html:
    role = "alert" if kind == "error" else "status"
    return tag(f"div.notice.{kind}", tag("span", message), *more, role=role)


def soft(*words: Any) -> Html:
    return tag("p.soft", *words)


def bar(share: float) -> Html:
    return tag("span.bar", tag("span", style=f"width:{share:.0%}"))


def table(head: Iterable[Any], rows: Iterable[Any], label: str, kind: str = "") -> Html:
    """It scrolls sideways by itself, so that the page does not."""
    whole = tag(f"table.{kind}", tag("thead", tag("tr", head)), tag("tbody", rows))
    return tag("div.scroll", whole, role="region", aria_label=label, tabindex=0)


def number(value: float) -> str:
    return f"{value:.5g}".replace("inf", "∞")


def cell(value: Any) -> str:
    """A run's value: to seven digits, but never with its whole part cut."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1e7 - 1 <= abs(value) < 1e15 else f"{value:.7g}"
