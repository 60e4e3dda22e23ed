import importlib
import inspect
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import designlab
from designlab import jit
from designlab.jit.cache import SHARED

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
    assert called <= {file for pattern in SHARED for file in package.glob(pattern)}


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    program = "import designlab as dl; print(float(dl.score([[0, 0], [0.3, 0.4]], 'maximin')))"
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    assert float(subprocess.check_output([sys.executable, "-c", program], env=env)) == 0.5


SCORE = """
from numba.core import event
import designlab as dl

{}
with event.install_recorder("numba:compile") as recorder:
    print(float(dl.score([[0.25, 0.25], [0.75, 0.75]], "centered_l2", squared=True)))
print(len(recorder.buffer))
"""


def scored(cache, setup=""):
    """Check a score in a new process, and say whether it had to compile."""
    env = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    output = subprocess.check_output([sys.executable, "-B", "-c", SCORE.format(setup)], env=env)
    value, compiled = output.split()
    assert float(value) == pytest.approx(287 / 4608)
    return bool(int(compiled))


def test_a_damaged_entry_is_compiled_again_and_mended(tmp_path):
    assert scored(tmp_path)
    damages = (
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:2000] + bytes(2000) + data[4000:],
    )
    for damage in damages:
        for entry in tmp_path.glob("*/*"):
            entry.write_bytes(damage(entry.read_bytes()))
        assert scored(tmp_path)
    assert not scored(tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
def test_a_full_disk_costs_only_time_and_leaves_no_part_of_an_entry(tmp_path):
    assert scored(tmp_path, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))")
    assert list(tmp_path.glob("*/*")) == []


TWICE = """
import sys
import numpy as np
from designlab import jit

@jit.kernel
def twice(x):
    return x + x

for kind in sys.argv[1:]:
    assert twice(np.full(3, 1.5).astype(kind)).tolist() == [3 if "f" in kind else 2] * 3
print(sum(twice.dispatcher.stats.cache_hits.values()))
"""


def test_processes_that_write_at_once_lose_no_entry_and_mix_none_up(tmp_path):
    (script := tmp_path / "twice.py").write_text(TWICE)
    env, kinds = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}, ["f8", "i8", "f4", "i4"]
    writers = [
        subprocess.Popen([sys.executable, script, *order], env=env, stdout=subprocess.DEVNULL)
        for order in (kinds, kinds[::-1], kinds)
    ]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    assert int(subprocess.check_output([sys.executable, script, *kinds], env=env)) == len(kinds)


def test_an_exact_kernel_sees_nan_even_if_a_lean_one_calls_it_first():
    @jit.exact
    def is_finite(x):
        return np.isfinite(x)

    @jit.lean
    def caller(x):
        return is_finite(x)

    for kernel in is_finite, caller:
        kernel.targetoptions["cache"] = False
    assert caller(1.0) and not is_finite(np.nan)
