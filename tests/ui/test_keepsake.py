import numpy as np

import designlab as dl
from designlab import limits
from designlab.ui.keepsake import Store
from designlab.ui.snapshot import Snapshot


def holding(design):
    return Snapshot({}, {}, None, (), "", design, (), {})


def test_the_oldest_work_goes_first_and_shared_designs_count_once(monkeypatch):
    first, second, third = (dl.Design(np.zeros((10, 10))) for _ in range(3))
    monkeypatch.setattr(limits, "KEPT_BYTES", 4 * first.points.nbytes)
    store = Store()
    for token, design in zip("abcd", (None, first, second, second), strict=True):
        store.put(token, holding(design), {})
    assert all(map(store.get, "abcd"))
    store.put("e", holding(third), {})
    assert [token for token in "abcde" if store.get(token)] == ["a", "c", "d", "e"]
    monkeypatch.setattr(limits, "KEPT_SECONDS", 0)
    assert store.get("e") is None
