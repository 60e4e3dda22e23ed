"""Newcomers wait their turn, so that a crowd at the door holds up nobody inside."""

import asyncio

from bokeh.application import Application
from bokeh.application.handlers import FunctionHandler
from bokeh.server.contexts import ApplicationContext

from designlab.ui.server import crowd
from designlab.ui.server.door import serve_pages_in_turn


def test_an_answer_of_many_parts_goes_out_between_two_pages():
    events = []

    def page(document):
        serve_pages_in_turn(document)
        events.append("page")

    async def answer():
        for _ in range(200):
            await asyncio.sleep(0)
        events.append("answer")

    async def rush():
        context = ApplicationContext(application, io_loop=asyncio.get_running_loop())
        await context.create_session_if_needed("first")
        events.clear()
        await asyncio.gather(*(context.create_session_if_needed(k) for k in "abcde"), answer())

    application = Application(FunctionHandler(page))
    asyncio.run(rush())
    assert events.count("page") == 5
    assert events.index("answer") <= 1
    assert len(application.handlers) == 2


def test_a_rush_lasts_while_its_pages_are_drawn_and_one_visitor_is_no_rush(monkeypatch):
    now = 0.0
    monkeypatch.setattr(crowd, "monotonic", lambda: now)
    room = crowd.Crowd()
    room.note_arrival(), room.note_arrival(), room.note_first_drawing()
    assert not room.rest
    for _ in range(10):
        room.note_arrival()
    for _ in range(10):
        now += 2
        room.note_first_drawing()
        assert room.rest
    now += 5
    assert not room.rest
