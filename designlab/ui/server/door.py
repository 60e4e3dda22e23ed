"""Newcomers come in one at a time, so that those present are served in between."""

import asyncio
from typing import Any

from bokeh.application.handlers import Handler
from bokeh.document import Document

# Bokeh takes a few rounds of the event loop for each part of a message, so an answer takes
# hundreds. With nothing to send, they pass in milliseconds.
_ROUNDS = 500
_LINE = asyncio.Lock()


async def turn() -> None:
    """Wait for those ahead, and for the answers that are under way."""
    async with _LINE:
        for _ in range(_ROUNDS):
            await asyncio.sleep(0)


class _PagesInTurn(Handler):
    async def on_session_created(self, session_context: Any) -> None:
        await turn()

    def modify_document(self, doc: Document) -> None:
        pass


def serve_pages_in_turn(document: Document) -> None:
    """`panel serve` builds the application itself, so only a visitor's document can show it."""
    context: Any = document.session_context
    application = context.server_context.application_context.application
    if not any(isinstance(handler, _PagesInTurn) for handler in application.handlers):
        application.add(_PagesInTurn())
