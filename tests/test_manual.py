"""Run the manual: each page's Python and shell samples, in order, in a folder of their own."""

import importlib
import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import distributed
import pytest

from designlab import limits
from designlab.cli import main
from tests.browser.driver import serving

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_server(program, words):
    """Serve as the line says, but on a free port. Sign in if it asks, and fetch the app."""
    flags = dict(pairwise(words))
    password = flags.get("--password") or flags.get("--basic-auth")
    visitor = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    with serving(sys.executable, "-m", program, *words, env={"BROWSER": "true"}) as server:
        address = f"{server.url}{flags.get('--prefix', '')}/{'app' * (program == 'panel')}"
        with visitor.open(address) as page:
            assert (b"docs_json" in page.read()) == (password is None)
        if password:
            form = urlencode({"username": "visitor", "password": password}).encode()
            visitor.open(page.url, form).close()
            with visitor.open(address) as page:
                assert b"docs_json" in page.read()
        assert "Traceback" not in server.log()


def run_designlab(words):
    if "--scheduler" in words:
        options = {"processes": False, "protocol": "tcp", "dashboard_address": None}
        with distributed.LocalCluster(n_workers=1, host="127.0.0.1", **options) as local:
            words[words.index("--scheduler") + 1] = local.scheduler_address
            run_main(words)
    else:
        run_main(words)


def run_main(words):
    with pytest.raises(SystemExit) as ended:
        main(words)
    assert ended.value.code == 0, words


def run_line(line, monkeypatch):
    """.ci/run does the making and installing. Benchmarks run apart, so they are only imported."""
    program, *words = shlex.split(line, comments=True)
    if words[0] == "serve":
        run_server(program, words)
    elif program == "designlab":
        run_designlab(words)
    elif program == "export":
        name, command = re.fullmatch(r"export (\w+)=\$\((.*)\)", line).groups()
        value = subprocess.check_output([sys.executable, "-m", *command.split()], text=True)
        monkeypatch.setenv(name, value.strip())
    elif program == "make":
        assert f"\n{words[0]}:" in (ROOT / "Makefile").read_text("utf-8")
    elif program == "python":
        assert words[0] == "-m" and callable(importlib.import_module(words[1]).main)
    else:
        assert program == "pip"
        for extra in re.findall(r"\[(\w+)]", line):
            assert f"\n{extra} = [" in (ROOT / "pyproject.toml").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_samples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    text, scope = page.read_text("utf-8"), {}
    for language, sample in re.findall(r"^```(\w*)\n(.*?)^```", text, re.S | re.M):
        assert language, f"A sample must name its language: {sample}"
        if language == "python":
            exec(compile(sample, page.name, "exec"), scope)
        for line in sample.splitlines() if language == "sh" else ():
            run_line(line, monkeypatch)
    for target, anchor in re.findall(r"]\((?!http)([^)#\s]*)(?:#([\w-]+))?\)", text):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_stated_limits_are_the_real_ones():
    table = (ROOT / "docs/lab.md").read_text("utf-8").partition("## Limits")[2]
    stated = [int(n.replace(",", "")) for n in re.findall(r"\| ([\d,]+)(?: MiB)? (?=\|)", table)]
    both = limits.APP, limits.LIBRARY
    assert stated == [
        *(getattr(where, size) for size in ("runs", "factors", "cells") for where in both),
        *(where.file_bytes >> 20 for where in both),
        *(limits.UNPACKED_PER_FILE_BYTE * where.file_bytes >> 20 for where in both),
        limits.MAX_NAME_LENGTH,
        limits.MAX_LEVELS,
        limits.MAX_SLICES,
        limits.MAX_CONSTRAINTS,
        limits.MAX_CONSTRAINT_LENGTH,
        limits.MAX_CONSTRAINT_DEPTH,
        limits.MAX_EXPONENT,
        limits.MAX_RESTARTS,
        limits.MAX_TRAY_DESIGNS,
        limits.MAX_TRAY_VALUES,
        limits.MAX_UNDO_STEPS,
        limits.MAX_UNDO_BYTES >> 20,
        limits.SERVER_BYTES >> 20,
    ]
