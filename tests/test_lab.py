"""The kernel, its pictures and its highlighting in real JupyterLab and Notebook, in Chromium."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

PATIENCE = 120_000  # milliseconds; a loaded machine is slow, and a passing test never waits this long

FACT = "fact :: Int -> Int = rec f. λn. if n = 0 then 1 else n * f (n - 1); -- the factorial"
CELLS = {
    "declaration": FACT,
    "derive": "%derive fact",
    "failure": "%derive λf x. if f x then x + 1 else f",
    "graphviz": "%derive --graphviz λx. x + 1",
    "tree": "%tree (λn. 2 * n + 3) 2",
    "memory": "%memory (λn. 2 * n + 3) 2",
    "step": "%step (λx. x * x) (1 + 2)",
    "unify": "%unify λf x. f (f x)",
    "graph": "%graph (λx. x * x) (1 + 2)",
    "machine": "%machine krivine (λx. x) 7",
    "compare": "%compare fact 3",
}
DRAWINGS = ["derive", "failure", "graphviz", "tree"]
ANIMATIONS = ["memory", "step", "unify", "graph", "machine"]


def notebook_of(sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    for cell in cells:
        cell.metadata.tags = ["raises-exception"]
    kernelspec = {"name": "pcf", "display_name": "PCF⁺", "language": "pcf"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec})


@dataclass
class Server:
    url: str
    token: str
    folder: Path

    def open(self, page, name, notebook=None, application="lab/tree"):
        if notebook:
            nbformat.write(notebook, self.folder / name)
        page.set_default_timeout(PATIENCE)
        page.goto(f"{self.url}{application}/{name}?token={self.token}&reset")
        page.locator(".jp-Notebook .jp-Cell .cm-content").first.wait_for()


@pytest.fixture(scope="module")
def extension(root, jupyter_prefix):
    """Builds the extension from source and puts it where the server looks."""
    source = root / "kernel" / "labextension"
    if not (source / "node_modules").exists():
        subprocess.run(["npm", "ci"], cwd=source, check=True)
    subprocess.run(["npm", "run", "build"], cwd=source, check=True)
    target = jupyter_prefix / "share" / "jupyter" / "labextensions" / "jupyterlab-pcflab"
    shutil.copytree(source / "dist", target, dirs_exist_ok=True)
    yield target
    shutil.rmtree(target)


@pytest.fixture(scope="module")
def server(extension, jupyter_prefix, tmp_path_factory):
    expect.set_options(timeout=PATIENCE)
    folder, settings = tmp_path_factory.mktemp("notebooks"), tmp_path_factory.mktemp("settings")
    for plugin, values in {
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }.items():
        path = settings / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex(16)
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
    options += ["--LabApp.extension_manager=readonly", "--LabApp.news_url=None"]
    environment = {
        "JUPYTER_TOKEN": token,
        "JUPYTERLAB_SETTINGS_DIR": str(settings),
        "JUPYTERLAB_WORKSPACES_DIR": str(settings / "workspaces"),
    }
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment) as process:
        try:
            yield Server(wait_for_url(process, jupyter_prefix / "runtime"), token, folder)
        finally:
            process.terminate()


def wait_for_url(process, runtime):
    record = runtime / f"jpserver-{process.pid}.json"
    for _ in range(PATIENCE // 100):
        assert process.poll() is None, "JupyterLab did not start"
        if record.exists() and record.read_text().endswith("}"):
            return json.loads(record.read_text())["url"]
        time.sleep(0.1)
    raise TimeoutError("JupyterLab did not start")


@pytest.fixture(scope="module")
def executed(jupyter_prefix):
    """The notebook with outputs, as an instructor would hand it out. It must precede the browser."""
    return NotebookClient(notebook_of(CELLS.values()), kernel_name="pcf").execute()


@pytest.fixture(scope="module", autouse=True)
def before_the_browser(executed):
    """Playwright's event loop would block nbclient's."""


def command(page, name, arguments=None):
    page.evaluate(
        "([name, args]) => jupyterapp.commands.execute(name, args ?? {}).then(() => {})", [name, arguments]
    )


def run_all(page):
    page.wait_for_function(
        "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    command(page, "notebook:run-all-cells")


def cell(page, name):
    return page.locator(".jp-Notebook .jp-Cell").nth(list(CELLS).index(name))


def colour_of(page, text):
    token = page.locator(".jp-Notebook .cm-line span").get_by_text(text, exact=True).first
    return token.evaluate("element => getComputedStyle(element).color")


def check_highlighting(page):
    # Haskell's mode, the fallback, has no `rec`.
    assert colour_of(page, "rec") == colour_of(page, "if") == colour_of(page, "λ")
    assert len({colour_of(page, text) for text in ["rec", "Int", "-- the factorial", "%derive"]}) == 4


def check_drawings(page, names):
    for name in names:
        image = cell(page, name).locator("img.pcf-drawing").first
        expect(image).to_be_visible()
        page.wait_for_function("image => image.naturalWidth > 100", arg=image.element_handle())


def photograph(page, mode):
    """Saves every picture in $PCF_SCREENSHOTS, for a person to look at."""
    if folder := os.environ.get("PCF_SCREENSHOTS"):
        for name in CELLS:
            cell(page, name).screenshot(path=Path(folder) / f"{mode}-{name}.png")


def brightness(page, locator):
    """The mean of an element's pixels, from 0 to 255."""
    return page.evaluate(
        """async bytes => {
          const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
          const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
          canvas.drawImage(image, 0, 0);
          const pixels = canvas.getImageData(0, 0, image.width, image.height).data;
          const green = pixels.filter((_, i) => i % 4 == 1);
          return green.reduce((a, b) => a + b) / green.length;
        }""",
        list(locator.screenshot()),
    )


def check_both_themes(page, mode):
    drawing = cell(page, "derive").locator("img.pcf-drawing")
    for theme, low, high in [("Dark", 19, 60), ("Light", 200, 253)]:
        command(page, "apputils:change-theme", {"theme": f"JupyterLab {theme}"})
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        assert low < brightness(page, drawing) < high
        photograph(page, f"{mode}-{theme.lower()}")


def test_cells_run_and_play(server, page):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    server.open(page, "run.ipynb", notebook_of(CELLS.values()))
    run_all(page)
    expect(cell(page, "declaration").locator(".jp-OutputArea")).to_contain_text("fact :: Int -> Int")
    check_highlighting(page)
    check_drawings(page, DRAWINGS)
    for name in ANIMATIONS:
        expect(cell(page, name).locator(".pcf-still")).to_be_hidden()
        cell(page, name).get_by_label("Next step").click()

    # The keys go to the player: in the notebook, A would add a cell and C would copy one.
    memory = cell(page, "memory")
    memory.locator(".pcf-says").click()
    for key, step in [("ArrowRight", "1"), ("a", "3"), ("a", "6"), ("End", "29"), ("Shift+A", "28")]:
        page.keyboard.press(key)
        expect(memory.get_by_label("Go to step")).to_have_value(step)
    memory.get_by_label("Go to step").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("13\n")
    expect(memory.locator(".pcf-heap .pcf-label")).to_contain_text("150 bytes")
    memory.get_by_label("Next step").press("Enter")
    expect(memory.get_by_label("Go to step")).to_have_value("14")
    expect(page.locator(".jp-Notebook .jp-CodeCell")).to_have_count(len(CELLS))
    check_both_themes(page, "trusted")
    memory.get_by_label("Next step").press("Shift+Enter")
    expect(memory.locator(".jp-InputPrompt")).to_contain_text(f"[{len(CELLS) + 1}]")
    assert not [error for error in errors if "pcf" in error.stack]

    # A saved notebook plays with no kernel.
    command(page, "docmanager:save")
    command(page, "notebook:shutdown-kernel")
    server.open(page, "run.ipynb")
    cell(page, "graph").get_by_label("Last step").click()
    expect(cell(page, "graph").locator(".pcf-stage img")).to_be_visible()
    expect(cell(page, "graph").locator(".pcf-says")).to_contain_text("MULT")


def test_every_picture_shows_in_an_untrusted_notebook(server, page, executed):
    server.open(page, "untrusted.ipynb", executed)
    check_drawings(page, [*DRAWINGS, "memory", "graph"])
    assert page.locator(".jp-OutputArea :is(script, style, .pcf-player)").count() == 0
    for name in ANIMATIONS:
        expect(cell(page, name).get_by_text("run the cell or trust the notebook")).to_be_visible()
    expect(cell(page, "step").locator(".pcf-redex").first).to_have_css("border-bottom-style", "solid")
    expect(cell(page, "step").locator(".pcf-result").first).to_have_css("border-top-style", "solid")
    expect(cell(page, "machine").locator("table")).to_contain_text("Environment")
    expect(cell(page, "compare").locator("table")).to_contain_text("krivine")
    cell(page, "memory").get_by_text("The steps").click()
    expect(cell(page, "memory").get_by_text("4 + 3 is 7")).to_be_visible()
    check_both_themes(page, "untrusted")


def test_a_source_file_is_highlighted(server, page):
    (server.folder / "fact.pcf").write_text(FACT, encoding="utf-8")
    page.goto(f"{server.url}lab/tree/fact.pcf?token={server.token}&reset", timeout=PATIENCE)
    expect(page.locator(".jp-FileEditor .cm-line span").get_by_text("rec", exact=True)).to_be_visible()


def test_notebook_7_highlights_and_draws(server, page, executed):
    server.open(page, "seven.ipynb", executed, application="notebooks")
    check_highlighting(page)
    check_drawings(page, ["derive"])


def test_without_the_extension_a_fallback_mode_highlights(server, page, executed, extension):
    aside = extension.rename(server.folder / "extension")
    try:
        server.open(page, "fallback.ipynb", executed)
        assert colour_of(page, "if") != colour_of(page, "-- the factorial")
        assert page.evaluate("window._JUPYTERLAB['jupyterlab-pcflab']") is None
    finally:
        aside.rename(extension)


def test_nbconvert_html_plays(page, executed, tmp_path):
    nbformat.write(executed, tmp_path / "saved.ipynb")
    subprocess.run(
        [sys.executable, "-m", "nbconvert", "--to", "html", "saved.ipynb"], cwd=tmp_path, check=True
    )
    page.route("http*://**", lambda route: route.abort())
    page.set_default_timeout(PATIENCE)
    page.goto((tmp_path / "saved.html").as_uri())
    check_drawings(page, DRAWINGS)
    for name in ANIMATIONS:
        cell(page, name).get_by_label("Last step").click()
        expect(cell(page, name).get_by_label("Next step")).to_be_disabled()
    expect(cell(page, "memory").locator(".pcf-heap .pcf-label")).to_contain_text("160 bytes")
    photograph(page, "nbconvert")
