"""Serve the app."""

import gc
import importlib
import logging
import secrets
import sys
import threading
from collections import deque
from functools import cache
from pathlib import Path

import panel as pn
from threadpoolctl import threadpool_limits
from tornado.websocket import WebSocketClosedError

from designlab import jit
from designlab.api import criteria, generate, methods, report
from designlab.errors import DesignError
from designlab.ui.state.plan import Plan

LOGIN_PAGE = str(Path(__file__).parents[1] / "ui" / "login.html")
_LIBRARIES = ("scipy.linalg", "scipy.spatial", "scipy.stats.qmc", "scipy.stats.sampling")


@cache
def prepare() -> None:
    """Set this process up for serving, and load the usual kernels in the background."""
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
    threading.Thread(target=_warm_up, daemon=True, name="designlab-warm-up").start()


def _is_news(record: logging.LogRecord) -> bool:
    """A tab may close while a message is on its way to it."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def _warm_up() -> None:
    from designlab.ui.making import making

    for criterion in ("centered_l2", "phi_p"):
        report(generate("anneal", n=8, p=2, criterion=criterion, iterations=10, seed=0))
    generate("sobol", n=4, p=2)
    deque(making(Plan()), maxlen=0)  # the first page's design


def serve(
    port: int, address: str, show: bool, password: str | None = None, prefix: str = ""
) -> None:
    prepare()
    from designlab.app.page import create_page

    login = {
        "basic_auth": password,
        "cookie_secret": secrets.token_hex(32),
        "login_template": LOGIN_PAGE,
    }
    try:
        pn.serve(
            create_page,
            port=port,
            address=address,
            show=show,
            title="designlab",
            prefix=prefix,
            websocket_origin=[f"{host}:{port}" for host in {"localhost", "127.0.0.1", address}],
            check_unused_sessions_milliseconds=2000,
            unused_session_lifetime_milliseconds=60_000,
            **(login if password else {}),
        )
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "That is no host's name"
        raise DesignError(
            f"Cannot serve at {address}:{port}: {cause}. Try another --port or --address."
        ) from None
