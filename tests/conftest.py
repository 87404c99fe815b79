import sys

import browsers
import pytest
from hypothesis import settings

from crewroute.cli.app import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The workflow's tests take longest, and would leave the other cores idle at the end."""
    items.sort(key=lambda item: item.path.name != "test_workflow.py")


@pytest.fixture(scope="module")
def browser():
    """For one module only, as Playwright holds the thread's event loop, which notebooks need."""
    with browsers.chromium() as started:
        yield started


@pytest.fixture
def visit(browser):
    """Open a file with no network. The page must raise no error, and ask for no other file."""
    context, trouble = browser.new_context(offline=True), []

    context.set_default_timeout(180_000)  # a busy machine is no fault of the page

    def open_page(file, size=browsers.DESKTOP):
        page, address = context.new_page(), file.resolve().as_uri()
        page.on("pageerror", trouble.append)
        page.on("request", lambda asked: asked.url == address or trouble.append(asked.url))
        browsers.show(page, size)
        page.goto(address)
        return page

    yield open_page
    context.close()
    assert not trouble


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `crewroute` in an empty folder, and gives its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["crewroute", *line.split()])
        with pytest.raises(SystemExit) as leaving:
            main()
        return (leaving.value.code, *capsys.readouterr())

    return run
