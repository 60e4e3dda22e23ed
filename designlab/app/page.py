"""The page: one template, which the open view fills."""

from typing import Any

import jinja2
import panel as pn
from panel.io.resources import get_dist_path

from designlab.app.screens import SCREENS
from designlab.ui.server.bridge import STATIC, Bridge
from designlab.ui.server.door import serve_pages_in_turn

_TEMPLATE = jinja2.Template((STATIC / "page.html").read_text("utf-8"))
_STYLES = (STATIC / "page.css").read_text("utf-8")


def create_page() -> Any:
    """A new visitor's page. It costs little until their browser has connected."""
    document: Any = pn.state.curdoc
    serve_pages_in_turn(document)
    # Panel says this as it serves the HTML. Another process, with only the socket, would use a CDN.
    document.template_variables["dist_url"] = get_dist_path()
    page = pn.Template(_TEMPLATE, items={"wire": Bridge(document, SCREENS).wire})
    page.add_variable("styles", _STYLES)
    return page
