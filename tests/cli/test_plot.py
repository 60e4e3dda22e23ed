from pathlib import Path

import pytest

import designlab as dl

FACTORS = {"T": (20, 80), "P": (1, 5), "catalyst": ["Pd", "Pt"]}


@pytest.fixture
def design(run):
    made = dl.generate("lhs", n=9, factors=FACTORS, seed=1)
    made.save("study.json")
    made.save("runs.csv")
    return made


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        ("study.json", {}),
        (
            "runs.csv matrix --factors study.json --only P,T --unit --color-by none",
            {"only": ["P", "T"], "unit": True, "color_by": "none"},
        ),
        ("study.json pairs --measure t --base 3", {"kind": "pairs", "measure": "t", "base": 3}),
    ],
)
def test_the_picture_is_the_librarys(run, design, words, keywords):
    assert run(f"plot {words} -o command.png") == (0, "", "")
    dl.plot(design, path="library.png", **keywords)
    assert Path("command.png").read_bytes() == Path("library.png").read_bytes()


def test_several_files_are_set_side_by_side_under_their_names(run, design):
    assert run("plot study.json runs.csv --factors study.json -o both.svg")[0] == 0
    picture = Path("both.svg").read_text("utf-8")
    assert all(
        f">{text}<" in picture for text in ("study.json", "runs.csv", "Share of runs within it")
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("study.json", "Missing option '-o'"),
        ("study.json pair -o a.png", "Did you mean 'pairs'"),
        ("study.json study.json nets -o a.png", "Only spacing takes several"),
        ("study.json convergence -o a.png", "no history"),
        ("study.json nets --base two -o a.png", "base must be a whole number"),
        ("study.json nets --color-by catalyst -o a.png", "is for matrix"),
        ("runs.csv -o a.png", "--factors FILE"),
        ("absent.csv -o a.png", "Cannot read absent.csv"),
        ("study.json -o runs.csv", "must end in .png"),
    ],
)
def test_a_refusal_is_short_and_writes_nothing(run, design, words, message):
    status, output, errors = run(f"plot {words}")
    assert (status, output) == (2, "") and message in errors and "Traceback" not in errors
    assert {path.name for path in Path().iterdir()} == {"study.json", "runs.csv"}
