"""pcf lessons serve in a real browser: live cells, rebuilding, and the workbench."""

import signal
import subprocess

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def course(pcf, tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    subprocess.run([pcf, "lessons", "new", folder], check=True)
    return folder


@pytest.fixture(scope="module")
def address(pcf, course):
    command = [pcf, "lessons", "serve", course, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = server.stdout.readline().split()[-1]
            assert url.startswith("http://127.0.0.1:")
            yield url
        finally:
            server.send_signal(signal.SIGINT)
        assert server.wait(timeout=60) == 0


@pytest.fixture(autouse=True)
def no_script_errors(page):
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
    yield
    assert not faults


def test_live_cells(page, address):
    page.goto(address + "01-first-lesson.html")
    cells = page.locator(".cell")
    stub, check = cells.nth(4), cells.nth(5)
    check.get_by_role("button", name="Run").click()
    expect(check.locator(".output-error")).to_contain_text("???")

    stub.get_by_role("textbox").fill("let square n = n * n; -- <b>")
    expect(stub.locator(".pcf-comment")).to_have_text("-- <b>")
    check.get_by_role("textbox").press("Shift+Enter")
    expect(check.locator(".cell-output")).to_contain_text("✓")

    page.reload()
    expect(stub.get_by_role("textbox")).to_have_value("let square n = n * n; -- <b>")
    stub.get_by_role("button", name="Reset").click()
    expect(stub.get_by_role("textbox")).to_have_value("let square n = ???;")

    cells.first.get_by_role("textbox").fill("1 +\n  2")
    cells.first.get_by_role("textbox").press("Enter")
    expect(cells.first.get_by_role("textbox")).to_have_value("1 +\n  2\n  ")

    cells.first.get_by_role("textbox").fill("%memory 20 + 22")
    cells.first.get_by_role("textbox").press("Control+Enter")
    cells.first.get_by_role("slider").press("End")
    expect(cells.first.locator(".pcf-player")).to_contain_text("42")


def test_an_endless_cell_can_be_stopped(page, address):
    page.goto(address + "01-first-lesson.html")
    cell = page.locator(".cell").first
    page.route("**/api/cell", lambda route: None)  # however slow the machine, the run is not over
    cell.get_by_role("button", name="Run").click()
    cell.get_by_role("button", name="Stop").click()
    expect(cell.locator(".cell-output")).to_have_text("Stopped.")


def test_saving_reloads_the_page(page, address, course):
    lesson = course / "02-saved.md"
    page.goto(address + "02-saved.html")
    expect(page.locator("h1")).to_have_text("No such page")
    lesson.write_text("# Saved\n```{code-cell}\n6 * 7\n```\n")
    expect(page.locator(".cell-output")).to_have_text("42 :: Int")
    lesson.write_text("# Saved\n```{code-cell}\n6 * True\n```\n")
    expect(page.get_by_role("alert")).to_contain_text("02-saved.md:3:5")
    lesson.write_text("# Saved\n```{code-cell}\n6 * 70\n```\n")
    expect(page.locator(".cell-output")).to_have_text("420 :: Int")
    expect(page.get_by_role("alert")).to_be_hidden()


@pytest.mark.parametrize("backend", ["native", "thesis"])
def test_workbench_compiles_a_real_executable(page, address, tmp_path, backend):
    page.goto(address + "workbench")
    page.get_by_label("Back end").select_option(backend)
    with page.expect_download() as download:
        page.get_by_role("button", name="Compile").click()
    program = tmp_path / download.value.suggested_filename
    download.value.save_as(program)
    program.chmod(0o755)
    assert subprocess.run([program], capture_output=True, text=True, check=True).stdout == "120\n"


def test_workbench(page, address):
    page.goto(address)
    page.get_by_role("link", name="Workbench").click()
    panel, editor = page.get_by_role("tabpanel"), page.get_by_role("textbox", name="Program")
    page.get_by_role("button", name="Check").click()
    expect(panel).to_contain_text("succ :: Int -> Int")
    page.get_by_role("button", name="Run").click()
    expect(panel).to_have_text("120")

    page.get_by_role("tab", name="Combinators").click()
    page.get_by_label("Declaration").select_option("succ")
    expect(panel).to_contain_text("S (S (K ADD) I) (K 1)")
    page.get_by_label("Scheme").select_option("bckw")
    expect(panel).to_contain_text("C ADD 1")
    page.get_by_role("tab", name="Memory").click()
    expect(panel.get_by_role("slider")).to_be_visible()
    page.get_by_role("tab", name="Assembly").click()
    expect(panel).to_contain_text("imul")

    editor.fill("main :: Int = 1 + True;")
    page.get_by_role("tab", name="Derivation").click()
    expect(panel.locator(".output-picture img").first).to_be_visible()
    expect(panel.locator(".output-error")).to_contain_text("program:1:19")
    page.reload()
    expect(editor).to_have_value("main :: Int = 1 + True;")
