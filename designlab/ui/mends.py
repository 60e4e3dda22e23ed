"""Mends for faults in the pinned versions of Bokeh and Panel."""

from functools import cache
from typing import Any

import panel_material_ui as pmui
from bokeh.server.views.ws import WSHandler
from panel.io import document as writing
from panel.widgets.select import SingleSelectBase


def _ignore_stale_choices() -> None:
    """A browser can name an option that a menu has since lost, and Panel would raise."""
    process = SingleSelectBase._process_property_change

    def current(self: Any, changes: dict[str, Any]) -> Any:
        try:
            return process(self, changes)
        except ValueError:
            return {}

    SingleSelectBase._process_property_change = current


def _rename_choices(menu: Any) -> None:
    """The browser holds a choice by its label, which Panel does not send if only that changed."""
    process = menu._process_param_change

    def with_value(self: Any, changes: dict[str, Any]) -> Any:
        return process(self, {"value": self.value, **changes} if "options" in changes else changes)

    menu._process_param_change = with_value


def _close_quietly() -> None:
    """Bokeh raises when a socket closes that it already gave up on after a failed send."""
    on_close = WSHandler.on_close

    def close(self: Any) -> None:
        if self.connection is None or self.connection._session is not None:
            on_close(self)

    WSHandler.on_close = close


def _send_every_message() -> None:
    """A message queued while Panel sends the queue would wait for another, which may never come.

    The send under way clears the flag that the new message's own send looks for.
    """
    send_queue = writing._dispatch_msgs

    async def send(doc: Any) -> None:
        if doc in writing._WRITE_MSGS:
            writing._WRITE_BLOCK[doc] = True
        await send_queue(doc)

    writing._dispatch_msgs = send


@cache
def mend_panel() -> None:
    _ignore_stale_choices()
    _rename_choices(pmui.Select)
    _rename_choices(pmui.MultiChoice)
    _close_quietly()
    _send_every_message()
