"""Serve the app."""

import importlib
import threading
from functools import cache

import panel as pn
from threadpoolctl import threadpool_limits

from designlab.api import generate, report
from designlab.errors import DesignError
from designlab.ui.page import VIEWS, create_page


@cache
def prepare() -> None:
    """Set this process up for serving, and load the usual kernels in the background."""
    importlib.import_module("scipy.linalg")  # brings a second BLAS, which must be limited too
    threadpool_limits(1)  # BLAS would otherwise take every core from the other visitors
    pn.reactive.Syncable._debounce = 5  # ms before a widget change is acted on; Panel waits 50
    threading.Thread(target=_warm_up, daemon=True, name="designlab-warm-up").start()


def _warm_up() -> None:
    for criterion in ("centered_l2", "phi_p"):
        report(generate("anneal", n=8, p=2, criterion=criterion, iterations=10, seed=0))
    generate("sobol", n=4, p=2)
    for view in VIEWS:
        importlib.import_module(f"designlab.ui.{view}")


def serve(port: int, address: str, show: bool) -> None:
    prepare()
    try:
        pn.serve(
            create_page,
            port=port,
            address=address,
            show=show,
            title="designlab",
            websocket_origin=[f"{host}:{port}" for host in {"localhost", "127.0.0.1", address}],
            unused_session_lifetime_milliseconds=60_000,
        )
    except OSError as error:
        raise DesignError(
            f"Cannot serve at {address}:{port}: {error.strerror}. Try another --port or --address."
        ) from None
