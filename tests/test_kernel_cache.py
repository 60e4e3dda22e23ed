import importlib
import inspect
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import designlab
from designlab import jit

SEARCH = """
import json
from numba.core import event
import designlab as dl

with event.install_recorder("numba:compile") as recorder:
    *_, last = dl.search("anneal", n=8, p=2, criterion="centered_l2", iterations=50, seed=0)
compiled = [e.data["dispatcher"].py_func.__name__ for _, e in recorder.buffer]
score = dl.score(last.design, "centered_l2")
print(json.dumps({"compiled": compiled, "best": last.best, "score": score}))
"""


def test_a_second_process_compiles_nothing_and_an_edited_criterion_is_noticed(tmp_path):
    package = tmp_path / "designlab"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(designlab.__file__).parent, package, ignore=ignore)
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}

    def search():
        command = [sys.executable, "-B", "-c", SEARCH]
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=env))

    first = search()
    assert "_cool" in first["compiled"]
    assert search() == {**first, "compiled": []}

    source = package / "criteria" / "l2_swaps.py"
    text = source.read_text("utf-8")
    assert "1 + (z - z * z) / 2" in text
    source.write_text(text.replace("1 + (z - z * z) / 2", "1 + (z - z * z) / 20"), "utf-8")
    edited = search()
    assert edited["best"] > 1.5 * first["best"]
    assert edited["best"] == pytest.approx(edited["score"])
    assert "_cool" not in edited["compiled"]


def test_the_cache_is_keyed_by_every_file_that_another_files_kernels_call():
    package = Path(designlab.__file__).parent
    called = set()
    for path in package.rglob("*.py"):
        if "@jit." not in path.read_text("utf-8"):
            continue
        name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        scope = vars(importlib.import_module(name))
        for kernel in scope.values():
            if isinstance(kernel, jit.Kernel) and kernel.py_func.__module__ == name:
                words = kernel.py_func.__code__.co_names
                used = [scope.get(word) for word in words]
                used += [vars(m).get(word) for m in used if inspect.ismodule(m) for word in words]
                files = {inspect.getfile(k.py_func) for k in used if isinstance(k, jit.Kernel)}
                called |= set(map(Path, files)) - {path}
    assert package / "engine/walk.py" in called
    assert called <= {file for pattern in jit.SHARED for file in package.glob(pattern)}


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    program = "import designlab as dl; print(float(dl.score([[0, 0], [0.3, 0.4]], 'maximin')))"
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    assert float(subprocess.check_output([sys.executable, "-c", program], env=env)) == 0.5
