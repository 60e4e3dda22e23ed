"""A widget for each kind of option. Values travel as the text that a URL would carry."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from designlab import limits
from designlab.options import Choice, Flag, Integer, Option

FIELD = {"size": "small", "sizing_mode": "stretch_width", "margin": (7, 10)}
BUTTON = {"size": "small", "variant": "outlined", "margin": (4, 4), "sx": {"textTransform": "none"}}
_EXACT_IN_BROWSER = 2**53


class Control:
    """A widget that tells of the visitor's changes, and not of those that the app makes."""

    def __init__(self, option: Option, changed: Callable[[str, str], None], **look: Any) -> None:
        self.option = option
        self._changed = changed
        self._quiet = False
        self.widget = _widget_for(option, {**FIELD, "label": option.title, **look})
        self.widget.param.watch(self._edited, "value")

    def _edited(self, event: Any) -> None:
        if not self._quiet:
            typed = isinstance(event.new, str)
            self._changed(
                self.option.name, event.new.strip() if typed else self.option.format(event.new)
            )

    def show(self, text: str | None, wrong: bool = False) -> None:
        """Show this text, or the default for None."""
        option, widget = self.option, self.widget
        value: Any = option.format(option.default) if text is None else text
        if not isinstance(widget, pmui.TextInput):
            try:
                value = option.default if text is None else option.parse(text)
            except ValueError:
                value = widget.value
        self._quiet = True
        try:
            widget.value = value
        finally:
            self._quiet = False
        if isinstance(widget, pmui.TextInput):
            widget.label = option.title if value else f"{option.title} (automatic)"
        if "error_state" in widget.param:
            widget.error_state = wrong


def _widget_for(option: Option, look: dict[str, Any]) -> Any:
    if isinstance(option, Flag):
        return pmui.Switch(
            value=bool(option.default), description=option.help, **{**look, "margin": (2, 14)}
        )
    if isinstance(option, Choice):
        choices = {choice.replace("_", " "): choice for choice in option.choices}
        return pmui.Select(options=choices, value=option.default, description=option.help, **look)
    if option.name in ("n", "p") or (
        isinstance(option, Integer)
        and option.default is not None
        and option.high < _EXACT_IN_BROWSER
    ):
        return pmui.IntInput(
            value=option.default,
            description="" if option.name in ("n", "p") else option.help,
            **look,
        )
    return pmui.TextInput(placeholder="automatic", max_length=4000, description=option.help, **look)


def multi_choice(label: str, **look: Any) -> Any:
    """A menu of several choices, as tall as the other fields. It ignores its own `visual_size`."""
    padding = {"& .MuiSelect-select": {"paddingTop": "8.5px", "paddingBottom": "8.5px"}}
    # Without chips, only a searchable menu lists the chosen, so that they can be unticked.
    return pmui.MultiChoice(label=label, chip=False, searchable=True, sx=padding, **look)


def upload_button(label: str, received: Callable[[str, bytes], None], **look: Any) -> Any:
    """A file chooser. The file's name is only ever shown, and never used as a path."""
    widget = pmui.FileInput(
        label=label,
        uploaded_label=label,
        max_file_size=limits.APP.file_bytes,
        **{**BUTTON, "sx": {"textTransform": "none", "fontSize": 12}, **look},
    )

    def arrived(event: Any) -> None:
        if event.new is not None:
            name, data = str(widget.filename), bytes(event.new)
            widget.value = None
            received(name, data)

    def handle(message: Any, usual: Callable[[Any], None] = widget._handle_msg) -> None:
        # The browser refuses a large file before sending it, and by itself shows only an icon.
        if message["status"] != "error":
            return usual(message)
        most = limits.APP.file_bytes >> 20
        words = f"The file was not read. The app takes files of up to {most} MiB."
        pn.state.notifications.error(words, duration=10_000)

    widget._handle_msg = handle
    widget.param.watch(arrived, "value")
    return widget


def framed(figure: Any, height: str, flex: str = "1 1 380px") -> Any:
    """A Bokeh figure of a CSS height, which shares a FlexBox's width with its neighbours."""
    pane = pn.pane.Bokeh(figure, sizing_mode="stretch_both", margin=6)
    frame = pn.Column(pane, sizing_mode="stretch_width", styles={"height": height})
    return pn.Column(frame, sizing_mode="stretch_width", styles={"flex": flex, "min-width": "0"})


def button(label: str, clicked: Callable[[], None], **look: Any) -> Any:
    return pmui.Button(label=label, on_click=lambda _: clicked(), **{**BUTTON, **look})
