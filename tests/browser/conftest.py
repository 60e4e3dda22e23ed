import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, launch, serving


@pytest.fixture(scope="session")
def server():
    with serving() as process:
        yield process


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()


@pytest.fixture
def context(browser):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    yield context
    context.close()


@pytest.fixture
def app(context, server):
    """A tab that fails its test on a console error, an outside request or a server traceback."""
    logged = len(server.log())
    tab = App(context, server.url)
    yield tab
    assert tab.problems == []
    assert "Traceback" not in server.log()[logged:]
