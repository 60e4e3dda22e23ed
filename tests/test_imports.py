import subprocess
import sys

import pytest

HEAVY = {"numba", "pandas", "scipy.stats", "panel", "bokeh", "holoviews"}


@pytest.mark.parametrize(
    "code",
    ["import designlab", "import designlab.cli, designlab as dl; dl.methods(); dl.criteria()"],
)
def test_nothing_heavy_is_loaded(code):
    script = f"{code}; import sys; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "designlab" in loaded
    assert not loaded & HEAVY
