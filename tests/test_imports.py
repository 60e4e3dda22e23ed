import subprocess
import sys
from graphlib import TopologicalSorter

import grimp
import pytest

HEAVY = {"numba", "pandas", "scipy.stats", "sklearn", "panel", "bokeh", "holoviews"}


@pytest.mark.parametrize(
    "code",
    ["import designlab", "import designlab.cli, designlab as dl; dl.methods(); dl.criteria()"],
)
def test_nothing_heavy_is_loaded(code):
    script = f"{code}; import sys; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "designlab" in loaded
    assert not loaded & HEAVY


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("designlab", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # raises on a circle
    assert order.index("designlab.design") < order.index("designlab.io.files")
