import runpy
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[1] / "docs"


@pytest.mark.parametrize("name", ["methods.md", "criteria.md"])
def test_the_page_matches_the_registry(name):
    expected = runpy.run_path(str(DOCS / "reference.py"))["pages"]()[name]
    assert (DOCS / name).read_text("utf-8") == expected, f"docs/{name} is stale: run `make docs`"
