import os
import shutil

import matplotlib
import pytest

matplotlib.use("agg")

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="package")
def browser():
    """Headless Chromium. Package scope, since Playwright keeps an event loop running meanwhile."""
    from playwright.sync_api import expect, sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        (pytest.fail if "CI" in os.environ else pytest.skip)("Chromium is not on the PATH")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A tab that lists its `requests_made`, and fails the test if its console complains."""
    tab = browser.new_page(viewport={"width": 1440, "height": 1300})
    tab.set_default_timeout(120_000)
    tab.requests_made, problems = [], []
    tab.on("request", lambda request: tab.requests_made.append(request.url))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    tab.on("console", lambda line: line.type in ("error", "warning") and problems.append(line.text))
    yield tab
    tab.close()
    assert problems == []
