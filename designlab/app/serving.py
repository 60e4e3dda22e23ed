"""Serve the app."""

import gc
import importlib
import logging
import re
import secrets
import sys
import webbrowser
from collections.abc import Sequence
from functools import cache

from panel.io.server import get_server
from threadpoolctl import threadpool_limits
from tornado.web import RedirectHandler
from tornado.websocket import WebSocketClosedError

from designlab import jit
from designlab.api.making import criteria, methods
from designlab.app import access
from designlab.app.warm_up import warm_up
from designlab.errors import DesignError

_LIBRARIES = ("scipy.linalg", "scipy.spatial", "scipy.stats.qmc", "scipy.stats.sampling")


@cache
def prepare() -> None:
    """Set this process up for serving, and compile its kernels in the background."""
    gc.set_threshold(3000, 30, 1000)  # importing or building a page would set off many collections
    # Two threads that import the same package can deadlock, so all of it is imported here.
    for module in (*_LIBRARIES, "designlab.app.page"):
        importlib.import_module(module)
    methods(), criteria()
    jit.load_compiler()
    threadpool_limits(1)  # BLAS would otherwise take every core from the other visitors
    logging.getLogger("bokeh.server.views.ws").setLevel(logging.ERROR)  # closed tabs are no news
    sys.setswitchinterval(0.001)  # the wait for the GIL after each send, beside work in Python
    logging.getLogger("asyncio").addFilter(_is_news)
    gc.freeze()  # else each full collection walks every library, while all visitors wait
    warm_up()


def _is_news(record: logging.LogRecord) -> bool:
    """A tab may close while a message is on its way to it."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def serve(
    port: int,
    address: str,
    show: bool,
    password: str | None = None,
    prefix: str = "",
    hosts: Sequence[str] = (),
) -> None:
    """With no `hosts`, it answers to any name, as a proxy may need."""
    if odd := re.search(r"[^\w/.~%@:=,-]", prefix, re.ASCII):
        raise DesignError(f"--prefix cannot hold {odd[0]!r}. Give a path such as /doe.")
    address = address.strip("[]")
    host = access.in_url(address) or "localhost"
    allowed = access.host_pattern([*hosts, host]) if hosts else ""
    prepare()
    from designlab.app.page import create_page

    # Bokeh's list cannot hold an IPv6 address. Tornado accepts a page's own origin without it.
    origins = {name for name in ("localhost", "127.0.0.1", host) if ":" not in name}
    login = {"auth_provider": access.Password(password)} if password else {}
    try:
        server = get_server(
            create_page,
            port=port,
            address=address,
            title="designlab",
            prefix=prefix,
            websocket_origin=[f"{name}:{port}" for name in origins],
            check_unused_sessions_milliseconds=2000,
            unused_session_lifetime_milliseconds=60_000,
            sign_sessions=True,  # else two visitors could choose one id, and share a document
            secret_key=secrets.token_hex(32).encode(),
            cookie_secret=secrets.token_hex(32),
            **login,
        )
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else "That is no host's name"
        raise DesignError(
            f"Cannot serve at {host}:{port}: {cause}. Try another --port or --address."
        ) from None
    if allowed:
        access.answer_only_to(server._tornado, allowed)
    if server.prefix:  # Panel's way to the login page is relative, so it needs the last slash
        to_folder = {"url": f"{server.prefix}/", "permanent": False}
        server._tornado.add_handlers(".*", [(re.escape(server.prefix), RedirectHandler, to_folder)])
    here = {"0.0.0.0": "localhost", "[::]": "[::1]"}.get(host, host)
    url = f"http://{here}:{port}{server.prefix}{'/' * bool(server.prefix)}"
    print(f"Launching server at {url}", flush=True)
    if show:
        server.io_loop.add_callback(webbrowser.open, url)
    server.start()
    server.io_loop.start()
