"""`--scheduler`: run restarts on a Dask cluster."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import click

from designlab.cli.output import note
from designlab.errors import DesignError, shown
from designlab.version import __version__

_PATIENCE = 10  # seconds to reach the scheduler


def scheduler_flag(hidden: bool) -> click.Option:
    words = "Run the restarts on this Dask scheduler, such as tcp://10.0.0.5:8786."
    return click.Option(["--scheduler"], metavar="ADDRESS", help=words, hidden=hidden)


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise DesignError("--scheduler needs Dask: pip install 'designlab[dask]'.") from None
    for name in ("distributed", "distributed.client"):  # each has a level of its own
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError):
        raise DesignError(f"No Dask scheduler answers at {shown(address, 80)}.") from None
    with client:
        if not client.nthreads():
            note("The cluster has no workers yet. Waiting for one.")
        try:
            yield client.get_executor(pure=False)
        except ImportError:
            raise DesignError(f"Every worker needs designlab {__version__} installed.") from None
        except distributed.KilledWorker as error:
            raise DesignError(f"The cluster gave up on a restart: {shown(error, 150)}") from None
