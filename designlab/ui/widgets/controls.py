"""Native controls. Each carries its action, to which the page's script adds the control's value."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from designlab.ui.widgets.html import Html, tag

Action = tuple[Any, ...]


def button(label: Any, *action: Any, kind: str = "", once: bool = False, **more: Any) -> Html:
    """With `once`, a double click counts as one."""
    return tag(
        f"button.{kind}", label, type="button", data_do=action or None, data_once=once, **more
    )


def _field(label: str, action: Action, *control: Any, kind: str = "", hint: str = "") -> Html:
    caption = tag("span.caption", label)
    return tag(f"label.field.{kind}", caption, control, title=hint or None, data_key=action)


def menu(
    label: str, action: Action, options: Mapping[str, Any], value: str, hint: str = "", **more: Any
) -> Html:
    """`options` has a title for each value, or such a mapping for each heading."""

    def listed(entries: Mapping[str, Any]) -> Iterable[Html]:
        for key, title in entries.items():
            if isinstance(title, Mapping):
                yield tag("optgroup", listed(title), label=key)
            else:
                yield tag("option", title, value=key, selected=key == value)

    control = tag("select", listed(options), aria_label=label, data_do=action, **more)
    return _field(label, action, control, hint=hint)


def entry(
    label: str,
    action: Action,
    value: str,
    hint: str = "",
    wrong: bool = False,
    whole: bool = False,
    kind: str = "",
    **more: Any,
) -> Html:
    """A line of text. A `whole` number can also be stepped."""
    usual = {"type": "text", "maxlength": 20_000, "autocomplete": "off", "spellcheck": "false"}
    usual |= {"aria_invalid": wrong and "true", "inputmode": whole and "numeric"}
    control = tag("input", value=value, aria_label=label, data_do=action, **{**usual, **more})
    if whole and not more.get("disabled"):
        less, larger = (
            tag("span.step", sign, data_step=step, aria_hidden="true")
            for sign, step in (("−", -1), ("+", 1))
        )
        control = tag("span.stepper", less, control, larger)
    return _field(label, action, control, kind=kind, hint=hint)


def text_area(
    label: str, action: Action, value: str, wrong: bool = False, fewest: int = 2, **more: Any
) -> Html:
    rows = min(value.count("\n") + fewest, 10)
    usual = {"rows": rows, "spellcheck": "false", "aria_invalid": wrong and "true"}
    control = tag("textarea", value, aria_label=label, data_do=action, **usual, **more)
    return _field(label, action, control, kind="wide")


@lru_cache(maxsize=4096)  # a list of 256 factors is rendered for every frame
def checkbox(label: Any, action: Action, ticked: bool, hint: str = "", **more: Any) -> Html:
    control = tag("input", type="checkbox", checked=ticked, data_do=action, **more)
    return tag("label.tick", control, tag("span", label), title=hint or None, data_key=action)


def switch(label: str, action: Action, on: bool, hint: str = "", **more: Any) -> Html:
    return checkbox(label, action, on, hint, role="switch", **more)


def slider(
    label: str,
    action: Action,
    values: range | list[str],
    at: int,
    reading: str,
    live: bool = True,
    **more: Any,
) -> Html:
    """`at` is a place among `values`. A `live` slider acts while it is dragged."""
    if isinstance(values, range):
        more |= {"min": values.start, "max": values[-1], "value": values[at]}
    else:
        more |= {"min": 0, "max": len(values) - 1, "value": at, "data_values": json.dumps(values)}
    more |= {"aria_label": label, "aria_valuetext": reading or None, "data_live": live}
    caption = tag("span.caption", label, reading and [": ", tag("b", reading)])
    control = tag("input", type="range", data_do=action, **more)
    return tag("label.field.slider", caption, control, data_key=action)


def upload(label: str, *action: Any, hint: str = "") -> Html:
    control = tag("input.unseen", type="file", data_upload=action)
    return tag("label.button", label, control, title=hint or None, data_key=action)


def sorter(heading: str, key: str, column: str, sort: str, right: bool = True, **more: Any) -> Html:
    """A column's heading. The control `key` holds the column to sort by, after a minus for down."""
    way = {column: "ascending", f"-{column}": "descending"}.get(sort)
    turn = button(heading, "set_control", key, f"-{column}" if sort == column else column, **more)
    return tag(f"th.{'number' * right}", turn, aria_sort=way)


def links(key: str, titles: Mapping[str, str], chosen: str, query: str = "") -> Html:
    """A row of links to views, one of which is open."""
    return tag(
        f"nav.{key}s",
        (
            tag(
                "a",
                title,
                href=f"?{query}{key}={name}",
                data_do=("go", key, name),
                aria_current=name == chosen and "page",
            )
            for name, title in titles.items()
        ),
        aria_label=f"{key.capitalize()}s",
    )
