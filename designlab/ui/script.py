"""Run a fixed piece of JavaScript in the visitor's browser."""

from collections.abc import Callable
from itertools import count

import panel as pn
from bokeh.models import CustomJS, Div

_PRELUDE = """
const values = cb_obj.tags.slice(1)
const reply = (text) => { cb_obj.text = text }
"""


class Script:
    """Code that sees `values`, the arguments of each call. Put `layout` anywhere on the page.

    It may call `reply` with plain words, which reach `replied`.
    """

    def __init__(self, code: str, replied: Callable[[str], None] | None = None) -> None:
        self._calls = count()
        self._model = Div(visible=False, render_as_text=True)
        self._model.js_on_change("tags", CustomJS(code=_PRELUDE + code))
        if replied is not None:
            self._model.on_change("text", lambda attr, old, new: replied(new))
        self.layout = pn.pane.Bokeh(self._model, visible=False)

    def __call__(self, *values: str) -> None:
        self._model.tags = [next(self._calls), *values]
