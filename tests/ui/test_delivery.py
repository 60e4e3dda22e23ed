"""A result must reach the browser, whatever the server is doing when it is ready."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from bokeh.document import Document
from panel.io import document as writing
from panel.io.state import set_curdoc

from designlab.ui.mends import mend_panel
from designlab.ui.visitor import Visitor


def on_a_server(work):
    """Run this on a thread of its own, since a browser test's loop may hold the main one."""
    with ThreadPoolExecutor(1) as server:
        return server.submit(asyncio.run, asyncio.wait_for(work, 60)).result()


class Connection:
    _socket = None
    protocol = SimpleNamespace(create=lambda kind, events: events)


@pytest.mark.parametrize("turns", range(6))
def test_a_message_queued_during_a_send_is_sent(monkeypatch, turns):
    sent, doc, connections = [], Document(), [Connection()]

    def write(connection, msg):
        sent.extend(msg)
        return [asyncio.ensure_future(asyncio.sleep(0))]

    async def send_two():
        writing.schedule_write_events(doc, connections, ["Working"])
        for _ in range(turns):
            await asyncio.sleep(0)
        writing.schedule_write_events(doc, connections, ["Finished"])
        for _ in range(20):
            await asyncio.sleep(0)

    mend_panel()
    monkeypatch.setitem(writing.extra_socket_handlers, type(None), write)
    on_a_server(send_two())
    assert sent == ["Working", "Finished"]


def test_only_the_servers_thread_touches_the_document(monkeypatch):
    threads = []
    monkeypatch.setattr(
        Document, "add_next_tick_callback", lambda *_: threads.append(threading.current_thread())
    )

    async def compute():
        with set_curdoc(Document()):
            visitor = Visitor()
        visitor._load()
        visitor.compute("sum", lambda: 1 + 1, print, print)
        while not threads:
            await asyncio.sleep(0.01)
        return threading.current_thread()

    server = on_a_server(compute())
    assert set(threads) == {server}
