import gc
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on a core that is needed
gc.set_threshold(20_000, 20, 20)  # importing and compiling make many objects and little garbage


def pytest_collection_finish():
    gc.freeze()


def pytest_collection_modifyitems(items):
    """Browser tests first. One worker then has them and their server, and the other the rest."""
    items.sort(key=lambda item: "browser" not in item.path.parts)
