"""The manual's pictures, and the numbers in its walk-through."""

import importlib.util
import re

import pytest

import designlab as dl
from scripts.pictures import app, architecture
from scripts.pictures.common import IMAGES, PARTS, ROOT, run_page
from scripts.pictures.walkthrough import true_flights

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
SHOWN = {
    (page.parent / target).resolve(): words
    for page in PAGES
    for words, target in re.findall(r"!\[([^]]*)]\(([^)]+)\)", page.read_text("utf-8"))
}


def test_every_stored_picture_is_shown_described_and_small():
    assert set(SHOWN) == {path.resolve() for path in IMAGES.iterdir()}
    for path, words in SHOWN.items():
        assert len(words.split()) >= 4, path.name
        assert path.stat().st_size < (1_500_000 if path.suffix == ".gif" else 150_000), path.name


def test_the_script_makes_just_the_pictures_that_are_shown(tmp_path):
    for part in set(PARTS) - {"app"}:
        importlib.import_module(f"scripts.pictures.{part}").make(tmp_path)
    made = {path.name for path in tmp_path.iterdir()} | {*app.SCREENSHOTS, app.ANIMATION}
    assert made == {path.name for path in SHOWN}


def test_every_family_has_its_section_and_picture():
    text = (ROOT / "docs/which-design.md").read_text("utf-8")
    families = {method.family for method in dl.methods().values()}
    found = dict(re.findall(r"^## (.*)\n\n!\[.*]\(images/family-(.*)\.png\)", text, re.M))
    assert found == {family: family.lower().replace(" ", "-") for family in families}


def test_the_diagram_names_real_modules():
    names = [architecture.FOUNDATION, *(name for name, *_ in architecture.BOXES.values())]
    for name in re.findall(r"\w+", " ".join(names)):
        assert importlib.util.find_spec(f"designlab.{name}"), name


def test_the_walkthrough_says_what_its_code_gives():
    page = run_page("walkthrough.md")
    text = " ".join((ROOT / "docs/walkthrough.md").read_text("utf-8").split())

    def said(pattern):
        return float(re.search(pattern.replace("#", r"(\d+)"), text)[1])

    shares, check = 100 * page["fit"].sensitivity(), page["final"].validation
    assert shares["first"]["speed"] == pytest.approx(said("about #% of the variance"), abs=3)
    assert shares["total"]["height"] < said("less than #%")
    assert check.kind == "validation runs" and 100 * check.q2 > said("over #% of the variance")
    assert (page["design"].to_frame().nunique() == said("the # runs in two")).all()
    truth = true_flights(page)
    answers = (page["best"], page["flights"]["mean"].max()), (truth.idxmax(), truth.max())
    for angle, distance in answers:
        assert angle == pytest.approx(said("furthest at about #°"), abs=2)
        assert distance == pytest.approx(said("about # m away"), abs=5)
