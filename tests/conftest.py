"""Fixtures shared by the end-to-end tests: the built commands, a kernel, a browser."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def pcf(tmp_path_factory):
    """The path of a freshly built pcf, with pcf-draw beside it."""
    folder = tmp_path_factory.mktemp("bin")
    subprocess.run(["go", "build", "-o", f"{folder}/", "./cmd/..."], cwd=ROOT, check=True)
    return folder / "pcf"


@pytest.fixture(scope="session")
def jupyter_prefix(pcf, tmp_path_factory):
    """Registers the kernel in a scratch prefix that this process and its children see."""
    prefix = tmp_path_factory.mktemp("jupyter")
    subprocess.run([pcf, "kernel", "install", "--prefix", prefix], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(prefix / "share" / "jupyter"))
        patch.setenv("JUPYTER_DATA_DIR", str(prefix / "data"))
        patch.setenv("JUPYTER_CONFIG_DIR", str(prefix / "config"))
        patch.setenv("JUPYTER_RUNTIME_DIR", str(prefix / "runtime"))
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        yield prefix


@pytest.fixture(scope="module")
def browser():
    """Chromium, closed after each module: Playwright's event loop would block nbclient's."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "these tests need Chromium on PATH, or its path in CHROMIUM"
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 900})
    yield context.new_page()
    context.close()
