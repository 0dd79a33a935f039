"""The fixtures that tests of any part can use."""

import shutil
from pathlib import Path

import pytest

from toytree_msc.cli.example import write_example

SHARED = Path(__file__).resolve().parents[2] / "shared"
"""The folder beside the checkout that may hold real program output."""

CHROMIUM_COMMANDS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def data():
    """Return the folder of real program output, which is not part of the project. Skip the test if it is absent."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the folder of real files is absent")
    return SHARED / "data"


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Return a folder with the files of `toytree-msc example`. All tests share it, so none may change it."""
    folder = tmp_path_factory.mktemp("demo")
    write_example(folder)
    return folder


@pytest.fixture(params=["as Python", "compiled"])
def kernels_either_way(request, monkeypatch):
    """Run a test twice: with small jobs run as Python, as they are until numba is loaded, and with all compiled."""
    for module in ("toytree_msc.support.kernels", "toytree_msc.order.engines.compiler"):
        monkeypatch.setattr(f"{module}.numba_is_loaded", lambda: request.param == "compiled")
    monkeypatch.setattr("toytree_msc.order.engines.compiler._python_work_done", 0)


@pytest.fixture
def write(tmp_path):
    """Return a function that writes a file into the test's temporary folder."""

    def write_file(name, content):
        """Write text or bytes to the file of this name, and return its path."""
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def page():
    """Yield a page in headless Chromium, or skip the test without one.

    `page.problems` lists the errors of scripts, the dialogs that they open, and requests for anything but local data.
    """
    executables = [shutil.which(command) for command in CHROMIUM_COMMANDS if shutil.which(command)]
    if not executables:
        pytest.skip("there is no Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executables[0], args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1100, "height": 800}, offline=True)
        page.problems = []

        def note_dialog(dialog):
            """Count a dialog as a problem, and close it so that the test can go on."""
            page.problems.append(dialog.message)
            dialog.dismiss()

        def note_request(request):
            """Count a request as a problem if it would need the network."""
            if not request.url.startswith(("file:", "data:", "blob:")):
                page.problems.append(request.url)

        page.on("pageerror", lambda error: page.problems.append(str(error)))
        page.on("dialog", note_dialog)
        page.on("request", note_request)
        yield page
        browser.close()
