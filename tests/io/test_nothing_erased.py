"""Saving erases nothing that reading left out, and leaves nothing behind."""

import json
import pickle
import signal
import subprocess
import sys

import openpyxl
import pytest

import designlab as dl

FACTORS = {"a": (0, 10), "b": (0, 10)}
DESIGN = dl.generate("lhs", n=6, factors=FACTORS, seed=1)


def more(design):
    return dl.extend(design.drop(2), add=3, method="lhs", seed=1)


def edit(path, change):
    change(book := openpyxl.load_workbook(path))
    book.save(path)


def add_remark(book):
    book["design"]["D1"], book["design"]["D2"] = "remark", "redo"


def add_hidden_sheet(book):
    book.create_sheet("raw").append([1, 2])
    book["raw"].sheet_state = "hidden"


def add_source(book):
    book["factors"]["F1"], book["factors"]["F2"] = "source", "handbook"


def add_comment(book):
    book["design"]["B2"].comment = openpyxl.comments.Comment("redo", "Jo")


def cell_set(sheet, cell, value="mine"):
    return lambda book: book[sheet].__setitem__(cell, value)


def assert_kept(design, path, words):
    before = path.read_bytes()
    with pytest.raises(dl.DesignError, match=f"would lose.*{words}"):
        design.save(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (add_remark, "remark"),
        (add_hidden_sheet, "raw"),
        (add_source, "source"),
        (add_comment, "comments"),
        (cell_set("design", "B12", "=SUM(B2:B7)"), "formulas"),
        (cell_set("factors", "P2"), "beyond"),
        (cell_set("scores", "H2"), "scores"),
        (cell_set("recipe", "A40"), "recipe"),
    ],
)
def test_what_was_added_to_a_workbook_is_not_erased(tmp_path, change, words):
    DESIGN.save(path := tmp_path / "s.xlsx")
    earlier = dl.load(path)
    edit(path, change)
    for design in more(dl.load(path)), pickle.loads(pickle.dumps(dl.load(path))), more(earlier):
        assert_kept(design, path, words)
    more(dl.load(path)).save(other := tmp_path / "other.xlsx")
    DESIGN.save(path)  # which never came from it
    assert (dl.load(other).n, dl.load(path).warnings) == (8, ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b,y\n1,2,3\n4,5,6\n7,8,9\n", "'y'"),
        ("Pump study\na,b\n1,2\n4,5\n7,8\n", "Pump study"),
        ("# by Jo\na,b\n1,2\n4,5\n7,8\n", "by Jo"),
        ("a,b\n1,2\n4,5,# odd\n7,8\n", "row 3"),
    ],
)
def test_nor_is_anything_in_text_under_any_of_its_names(tmp_path, monkeypatch, text, words):
    (path := tmp_path / "runs.csv").write_text(text)
    (link := tmp_path / "link.csv").hardlink_to(path)
    monkeypatch.chdir(tmp_path)
    design = more(dl.load("runs.csv", factors=FACTORS))
    monkeypatch.chdir(tmp_path.parent)
    for name in path, link:
        assert_kept(design, name, words)


def test_nor_a_study_files_other_factors_or_keys(tmp_path):
    DESIGN.save(path := tmp_path / "s.json")
    assert_kept(dl.load(path, columns=["b"]), path, "'a'")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"notes": "mine"}))
    assert_kept(dl.load(path), path, "notes")


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".dat", ".npy", ".xlsx", ".json"])
def test_a_file_that_was_read_whole_can_be_replaced_again_and_again(tmp_path, suffix):
    (first := tmp_path / "first.csv").write_text("a,b,y\n1,2,3\n4,5,6\n7,8,9\n")
    dl.load(first, factors=FACTORS).save(path := tmp_path / f"s{suffix}")  # with its warnings
    design = more(dl.load(path, factors=FACTORS))
    for _ in range(2):
        design.save(path)
    assert dl.load(path, factors=FACTORS).n == 5


def test_nor_the_old_runs_or_the_factor_table(tmp_path):
    DESIGN.save(path := tmp_path / "s.xlsx")
    with pytest.raises(dl.DesignError, match="old runs"):
        more(dl.load(path)).save(path, new_only=True)
    assert_kept(dl.generate("lhs", n=4, factors=path), path, "made from it")


def test_a_row_index_is_no_loss(tmp_path):
    (path := tmp_path / "runs.csv").write_text(",a,b\n0,1,2\n1,4,5\n2,7,8\n")
    more(dl.load(path, factors=FACTORS)).save(path)
    assert dl.load(path, factors=FACTORS).n == 5


SLOW_DISK = """
import os, sys, time
import designlab as dl

def wait(_):
    print(flush=True)
    time.sleep(60)

os.fsync = wait
dl.Design([[0.5]]).save(sys.argv[1])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
def test_a_save_that_is_terminated_leaves_the_old_file_and_no_other(tmp_path):
    (path := tmp_path / "runs.csv").write_text("old")
    with subprocess.Popen([sys.executable, "-c", SLOW_DISK, path], stdout=subprocess.PIPE) as saver:
        saver.stdout.readline()
        assert len(list(tmp_path.iterdir())) == 2
        saver.terminate()
    assert saver.returncode == -signal.SIGTERM
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"
