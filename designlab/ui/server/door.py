"""Newcomers come in one at a time, so that those present are served in between."""

import asyncio
from typing import Any

from bokeh.application.handlers import Handler
from bokeh.document import Document

from designlab.ui.server.crowd import CROWD

# Bokeh takes a round of the event loop for each part of a message, so one answer takes dozens.
ROUNDS = 40
_MOMENT = 0.003
_LINE = asyncio.Lock()


async def turn() -> None:
    """Wait for those ahead, and for the answers that are under way."""
    async with _LINE:
        await asyncio.sleep(_MOMENT)  # this ends during the work of the one ahead, if that is long
        await asyncio.sleep(_MOMENT)
        for _ in range(ROUNDS if CROWD.is_acting else 0):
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
