import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import designlab as dl
from designlab.io import reading
from designlab.run import rebuild

COMMAND = [sys.executable, "-m", "designlab"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def test_csv_goes_to_standard_output_and_warnings_do_not(run):
    status, out, err = run("generate sobol -n 3 -p 2")
    assert (status, out) == (0, "run,x1,x2\n1,0.0,0.0\n2,0.5,0.5\n3,0.75,0.25\n")
    assert "2 or 4" in err


@pytest.mark.parametrize("key", dl.methods())
def test_every_method_has_its_flags_and_its_page(run, key):
    for line in f"generate {key} --help", f"methods {key}":
        status, out, _ = run(line)
        assert status == 0
        assert all(f"--{o.name.replace('_', '-')}" in out for o in dl.methods()[key].options)
    assert ("--iterations" in run(f"generate {key} --help")[1]) == bool(dl.methods()[key].search)
    assert f"\n{key} " in "\n" + run("methods")[1]


@pytest.mark.parametrize("key", dl.criteria())
def test_every_criterion_has_its_page(run, key):
    assert dl.criteria()[key].direction in run(f"criteria {key}")[1]
    assert f"\n{key} " in "\n" + run("criteria")[1]


def example(method):
    n, p = method.example
    searching = method.search and method.search.criterion
    return f"method={method.key} n={n} p={p}" + (" iterations=200" if searching else "")


@pytest.mark.parametrize(
    "words",
    [
        *map(example, dl.methods().values()),
        "method=anneal n=9 p=2 power=20 norm=inf centered=false schedule=linear",
        "method=anneal n=9 p=2 criterion=maximin iterations=99 restarts=2 rounds=2 stop_after=150",
        "method=anneal n=9 p=2 start_temperature=1e-3 seed=0",
        "method=halton n=9 p=2 generators=7,3 skip=0 scramble=true",
        "method=lhs n=9 p=2 centered=true",
    ],
)
def test_the_command_the_call_and_the_link_rebuild_the_design(run, words):
    request = rebuild.from_text(dict(word.split("=") for word in words.split()))
    size = {"n": request.n, "p": request.p, "seed": request.seed}
    design = dl.generate(request.method.key, **size, **request.keywords())
    assert run(rebuild.command_line(request))[0] == 0
    assert np.array_equal(dl.load("design.csv"), design)
    for same in request, rebuild.from_text(rebuild.url_keys(request)):
        scope = {}
        exec(rebuild.python_call(same), scope)
        assert np.array_equal(scope["design"], design)


def test_a_start_file_and_a_drawn_seed_are_in_the_command_that_rebuilds(run):
    run("generate lhs -n 8 -p 2 -o 'my start.csv'")
    _, out, err = run("generate anneal -n 8 -p 2 --start 'my start.csv' --seconds 0.02")
    assert run(err.partition("To rebuild it: ")[2])[0] == 0
    assert np.array_equal(dl.load("design.csv"), reading.read_design(out.encode()))


def test_score_agrees_with_the_library(run):
    design = dl.generate("lhs", n=10, p=3, seed=1)
    design.save("d.csv")
    scores = json.loads(run("score d.csv --json")[1])
    scores.pop("inexact", None)
    assert scores == dl.report(design)
    out = run("score d.csv --criterion phi_p --criterion maximin --power 20 --squared")[1]
    assert f"{dl.score(design, 'phi_p', power=20):.6g}" in out
    assert f"{dl.score(design, 'maximin') ** 2:.6g}" in out
    assert out.count("squared") == 1


def test_an_infinite_score_is_legal_json(run):
    dl.Design([[0.5], [0.5]]).save("d.csv")
    assert json.loads(run("score d.csv --json --criterion phi_p")[1]) == {"phi_p": "inf"}


ENDLESS = "generate anneal -n 30 -p 3 --iterations 1e12"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("generate aneal -n 5 -p 2", "'anneal'"),
        ("generate -n 5 -p 2", "method first"),
        ("generate lhs -p 2", "Give n"),
        ("generate lhs -n -3 -p 2", "1 or more"),
        ("generate lhs -n 5 -p 1e9", "at most"),
        ("generate lhs -n 5 -p", "requires an argument"),
        ("generate lhs -n 5 -p 2 --iterations 9", "not a search"),
        ("generate lhs -n 5 -p 2 --centred", "--centered"),
        ("generate anneal -n 5 -p 2 --criterion maximin --power 9", "option of phi_p"),
        ("generate anneal -n 5 -p 2 --iterations 5 --seconds 1", "not both"),
        ("generate anneal -n 5 -p 2 --start absent.csv", "absent.csv"),
        (f"{ENDLESS} -o absent/d.csv", "does not exist"),
        (f"{ENDLESS} -o d.docx", ".csv"),
        ("score absent.csv", "absent.csv"),
        ("score .", "Cannot read"),
        ("criteria maxmin", "'maximin'"),
        ("serve --port 99999", "65535"),
        ("frobnicate", "No such command"),
    ],
)
def test_a_refusal_is_short_and_has_status_two(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err
    assert len(err.splitlines()) <= 2


def test_version(run):
    assert run("--version")[:2] == (0, f"designlab {dl.__version__}\n")


def test_a_broken_pipe_is_quiet():
    line = ["generate", "lhs", "-n", "50000", "-p", "4", "--seed", "1"]
    with subprocess.Popen([*COMMAND, *line], **PIPES) as process:
        assert process.stdout.readline().startswith("run,")
        process.stdout.close()
        assert process.stderr.read() == ""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_writes_the_best_design_so_far(run):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*COMMAND, *ENDLESS.split(), "-o", "stopped.csv"]
    with subprocess.Popen(command, preexec_fn=as_in_a_terminal, **PIPES) as process:
        try:
            assert any("Ctrl-C" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            _, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130
    assert "Traceback" not in err
    assert run(err.partition("To rebuild it: ")[2])[0] == 0
    assert np.array_equal(dl.load("stopped.csv"), dl.load("design.csv"))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_before_the_first_design_says_so(tmp_path):
    command = [*COMMAND, "generate", "auto", "-n", "50", "-p", "5", "-o", tmp_path / "d.csv"]
    with subprocess.Popen(
        command,
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cold")},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **PIPES,
    ) as process:
        assert "Compiling" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err.split()[0]) == (130, "Stopped")
    assert not (tmp_path / "d.csv").exists()


def test_flags_answer_what_a_file_leaves_open(run, tmp_path):
    (tmp_path / "f.csv").write_text("name;low;high\nпар;1.000;6.000\n", "cp1251")
    status, _, err = run("generate lhs -n 2 --factors f.csv")
    assert status == 2 and "--decimal . or --decimal ," in err
    flags = "--factors f.csv --decimal , --encoding cp1251"
    status, _, err = run(f"generate lhs -n 2 {flags} -o runs.csv")
    assert status == 0 and run(err.partition("To rebuild it: ")[2])[0] == 0
    assert (tmp_path / "design.csv").read_bytes() == (tmp_path / "runs.csv").read_bytes()
    assert (
        dl.load("runs.csv", factors={"пар": (1000, 6000)}).n,
        run(f"score runs.csv {flags}")[0],
    ) == (2, 0)


def test_generate_writes_over_an_input_only_if_nothing_is_lost(run, tmp_path):
    (tmp_path / "f.csv").write_text("name,low,high\na,0,1\n")
    (tmp_path / "noted.csv").write_text("x1,x2,note\n.1,.5,ok\n.5,.9,redo\n.9,.1,x\n")
    (tmp_path / "plain.csv").write_text("x1,x2\n.1,.5\n.5,.9\n.9,.1\n")
    again = "generate anneal -n 3 -p 2 --iterations 9 --start {0} -o {0}"
    for line in "generate lhs -n 3 --factors f.csv -o f.csv", again.format("noted.csv"):
        status, _, err = run(line)
        assert status == 2 and "would lose" in err
    assert run(again.format("plain.csv"))[0] == 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no /dev/stdin")
def test_a_start_can_come_through_a_pipe(tmp_path):
    line = f"generate anneal -n3 -p2 --iterations 9 --seed 1 --start /dev/stdin -o {tmp_path}/d.csv"
    subprocess.run([*COMMAND, *line.split()], input=".1,.5\n.5,.9\n.9,.1\n", check=True, **PIPES)
    assert np.allclose(6 * dl.load(tmp_path / "d.csv").points, [[1, 3], [3, 5], [5, 1]])


def test_levels_are_written_as_whole_numbers(run):
    status, out, err = run("generate lhs -n 5 -p 2 --levels")
    columns = [*zip(*(line.split(",") for line in out.splitlines()[1:]), strict=True)]
    assert status == 0 and [sorted(column) for column in columns] == [[*"12345"]] * 3
    assert "--levels" in err.partition("To rebuild it")[2]
    run("generate lhs -n 5 -p 2 --seed 1 -o study.json")
    for line in ("results study.json", "extend study.json --add 5 --method lhs --new-only"):
        out = run(f"{line} --levels")[1]
        assert "." not in out and len(out.splitlines()) == 6
    assert "another format" in run("results study.json --levels -o study.json")[2]


def test_levels_is_still_a_methods_option_when_it_has_a_value(run):
    line = "generate uniform_design -n 6 -p 2 --seed 1 --iterations 50"
    for flags, cells in (
        ("--levels 2", {"0.25", "0.75"}),
        ("--levels 2 --levels", {"1", "2"}),
        ("--levels --levels 3", {"1", "2", "3"}),
        ("--levels", {*"123456"}),
    ):
        assert {row.split(",")[1] for row in run(f"{line} {flags}")[1].splitlines()[1:]} == cells


def test_the_line_that_rebuilds_a_design_does_not_write_over_its_start(run):
    run("generate lhs -n 5 -p 2 -o design.csv")
    err = run("generate anneal -n 5 -p 2 --start design.csv --iterations 9 -o better.csv")[2]
    assert "--start design.csv" in err and err.rstrip().endswith("-o rebuilt.csv")
