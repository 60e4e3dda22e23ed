"""The lessons' controls, and their values as the text of a link."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import panel_material_ui as pmui

from designlab.errors import DesignError, listed, shown
from designlab.ui.controls import FIELD, button

SLIDER = {"size": "small", "sizing_mode": "stretch_width", "margin": (6, 10, 0, 10)}


def menu(label: str, titles: Mapping[Any, str], value: Any) -> Any:
    options = {title: key for key, title in titles.items()}
    return pmui.Select(label=label, options=options, value=value, **FIELD)


def slider(label: str, low: int, high: int, value: int) -> Any:
    return pmui.IntSlider(label=label, start=low, end=high, value=value, **SLIDER)


def notches(label: str, values: Iterable[int], value: int, wording: str = "{:,}") -> Any:
    options = {wording.format(one): one for one in values}
    return pmui.DiscreteSlider(label=label, options=options, value=value, marks=True, **SLIDER)


def switch(label: str) -> Any:
    return pmui.Switch(label=label, size="small", sizing_mode="stretch_width", margin=(6, 14))


def action(label: str, clicked: Callable[[], None], **look: Any) -> Any:
    sx = {"textTransform": "none", "fontSize": 13.5, "minWidth": 0, "padding": "3px 6px"}
    wide = {"sizing_mode": "stretch_width", "margin": (4, 10), "sx": sx}
    return button(label, clicked, **{**wide, **look})


def numbers(label: str) -> Any:
    """A menu of runs, whose `options` are set later."""
    return pmui.Select(label=label, options=[1], **FIELD)


def add_a_point(slider: Any) -> Any:
    """A button that moves a slider up by one, or from its end to its start."""

    def step() -> None:
        slider.value = slider.value + 1 if slider.value < slider.end else slider.start

    def name(*_: Any) -> None:
        adding.label = "Add a point" if slider.value < slider.end else "Start again"

    adding = action("", step)
    slider.param.watch(name, ["value", "end"])
    name()
    return adding


def spelled(value: Any) -> str:
    return str(value).lower()


def read(name: str, widget: Any, text: str) -> Any:
    """The widget's value that a link spells so, or a refusal."""
    values: Iterable[Any]
    if isinstance(widget, pmui.Switch):
        values, legal = (True, False), "true or false"
    elif "options" in widget.param:
        values = widget.options.values()
        legal = listed(values)
    else:
        values = range(widget.start, widget.end + 1)
        legal = f"a whole number from {widget.start} to {widget.end}"
    for value in values:
        if spelled(value) == text.strip().lower():
            return value
    raise DesignError(f"In this lesson, {name} must be {legal}, not {shown(text)}.", name)
