import os

import pytest
import serving


@pytest.fixture(scope="package")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("app")


@pytest.fixture(scope="package")
def address(scratch):
    with serving.app(scratch) as (found, _):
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
def page(browser, address):
    """A new user. No test may raise a script error, break the page's policy, or fetch from elsewhere."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: faults.append(line.text) if "Content Security Policy" in line.text else None)
    page.on(
        "request", lambda request: None if request.url.startswith((address, "data:")) else faults.append(request.url)
    )
    yield serving.visit(page, address)
    context.close()
    assert not faults
