import os
import signal
import subprocess
import sys
import time

import distributed
import numpy as np
import pytest

import designlab as dl
from designlab.cli import cluster, main
from tests.browser.driver import free_port

SEARCH = {"n": 40, "p": 4, "iterations": 1_500_000, "restarts": 6, "seed": 1}


def test_a_cluster_gives_the_same_design_though_a_worker_is_killed(tmp_path):
    expected = dl.generate("anneal", **SEARCH)
    flags = [
        f"{'-' if len(k) == 1 else '--'}{k}{'' if len(k) == 1 else '='}{v}"
        for k, v in SEARCH.items()
    ]
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as local, distributed.Client(local) as client:
        command = [sys.executable, "-m", "designlab", "generate", "anneal", *flags]
        command += ["--scheduler", local.scheduler_address, "-o", tmp_path / "design.csv"]
        pids = client.run(os.getpid)
        with subprocess.Popen(command) as process:
            while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
                assert process.poll() is None
                time.sleep(0.02)
            os.kill(pids[busy[0]], signal.SIGKILL)
        assert process.returncode == 0 and busy[0] not in client.nthreads()
        np.testing.assert_array_equal(dl.load(tmp_path / "design.csv").points, expected.points)

        call = {"n": 9, "p": 2, "constraints": "x1 < x2", "restarts": 2, "seed": 1}
        remote = dl.generate("auto", executor=client.get_executor(), **call)
        np.testing.assert_array_equal(remote.points, dl.generate("auto", **call).points)


def test_a_scheduler_that_does_not_answer_is_refused(capsys, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with pytest.raises(SystemExit, match="2"):
        main(["generate", "anneal", "-n5", "-p2", "--scheduler", f"tcp://127.0.0.1:{free_port()}"])
    assert "No Dask scheduler answers" in capsys.readouterr().err


def test_a_lost_scheduler_is_an_error_without_a_traceback(tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    flags = "--host", address, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    command = f"-m designlab generate anneal -n 9 -p 2 --restarts 2 --scheduler {address}"
    start = sys.executable, "-m", "dask", "scheduler"
    with subprocess.Popen([*start, *flags], stderr=subprocess.DEVNULL, cwd=tmp_path) as scheduler:
        try:
            with distributed.Client(address, timeout=60, set_as_default=False) as client:
                search = [sys.executable, *command.split()]
                process = subprocess.Popen(search, stderr=subprocess.PIPE, text=True)
                while not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)):
                    assert process.poll() is None
                    time.sleep(0.05)
        finally:
            scheduler.kill()
    _, said = process.communicate(timeout=90)
    assert process.returncode == 2 and "scheduler is lost" in said and "Traceback" not in said
