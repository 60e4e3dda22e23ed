"""Run a fixed piece of JavaScript in the visitor's browser."""

from itertools import count

import panel as pn
from bokeh.models import CustomJS, Div


class Script:
    """Code that sees `values`, the arguments of each call. Put `layout` anywhere on the page."""

    def __init__(self, code: str) -> None:
        self._calls = count()
        self._model = Div(visible=False)
        self._model.js_on_change(
            "tags", CustomJS(code=f"const values = cb_obj.tags.slice(1)\n{code}")
        )
        self.layout = pn.pane.Bokeh(self._model, visible=False)

    def __call__(self, *values: str) -> None:
        self._model.tags = [next(self._calls), *values]
