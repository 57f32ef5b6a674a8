import os

import pytest
import serving

from vitreus.app.studies.library import Library
from vitreus.app.visit import Visit


@pytest.fixture
def visit(tmp_path):
    """One who has the token, with no server."""
    found = Visit(tmp_path / "scratch", Library(tmp_path / "studies"))
    yield found
    found.close()
    found.library.close()


@pytest.fixture(scope="package")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("app")


@pytest.fixture(scope="package")
def served(scratch):
    with serving.app(scratch) as found:
        yield found


@pytest.fixture(scope="module")
def browser():
    if not serving.CHROMIUM:
        (pytest.fail if os.environ.get("VITREUS_NEED_BROWSER") else pytest.skip)(
            "The browser tests need Chromium: install it, or set VITREUS_CHROMIUM to Chrome's or Edge's program."
        )
    with serving.chromium() as found:
        yield found


@pytest.fixture
def context(browser):
    """A new user. No test may raise a script error, break the page's policy, or fetch from elsewhere."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("console", lambda line: faults.append(line.text) if "Content Security Policy" in line.text else None)
    context.on(
        "request", lambda sent: None if sent.url.startswith(("http://127.0.0.1:", "data:")) else faults.append(sent.url)
    )
    yield context
    context.close()
    assert not faults


@pytest.fixture
def page(context, served):
    return serving.visit(context.new_page(), served.own)
