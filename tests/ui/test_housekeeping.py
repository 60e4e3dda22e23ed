import gc
import weakref

import pytest

from designlab.ui.housekeeping import Housekeeper


class Session:
    destroyed = expiration_requested = False
    connection_count = 1


@pytest.mark.parametrize(("values", "freed"), [(16_384 * 256, True), (64 * 4, False)])
def test_only_a_large_session_is_collected_at_once_while_others_stay(values, freed):
    housekeeper, staying, closed = Housekeeper(), Session(), Session()
    housekeeper._sessions.add(staying)
    closed.cycle, remains = closed, weakref.ref(closed)
    gc.disable()
    try:
        del closed
        housekeeper.note_destroyed(values)
        housekeeper._look()
        assert (remains() is None) == freed
    finally:
        gc.enable()
