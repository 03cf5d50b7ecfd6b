"""A built site in a real browser, opened from its files with no network."""

import subprocess

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def site(pcf, root, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    katex = root / "node_modules" / "katex" / "dist"
    subprocess.run([pcf, "lessons", "build", "--course", "--katex", katex, "-o", out], check=True)
    return out


@pytest.fixture
def visit(page, site):
    """Opens a page, and fails the test if it has an error or asks for anything but a file."""
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    yield lambda name: page.goto((site / name).as_uri())
    assert not faults


def test_every_page_fits_a_phone_and_has_its_mathematics_typeset(page, site, visit):
    page.set_viewport_size(PHONE)
    names = sorted(str(path.relative_to(site)) for path in site.rglob("*.html"))
    assert len(names) == 18
    for name in names:
        visit(name)
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], name
        assert page.locator(".math:not(.typeset)").count() == 0, name


def test_search(page, visit):
    visit("assignments/1-numbers.html")
    page.keyboard.press("/")
    page.keyboard.type("nonesuch <b>")
    expect(page.get_by_role("dialog")).to_contain_text("Nothing found")
    page.get_by_role("searchbox").fill("SCHONFINK")
    expect(page.locator("dialog mark")).to_have_text("Schönfink")
    page.get_by_role("searchbox").fill("lambda lifting")
    expect(page.locator("dialog li").first).to_contain_text("CMC › Lambda lifting")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h2#lambda-lifting")).to_be_in_viewport()


def test_player(page, visit):
    visit("08-byte-machine.html")
    player = page.locator(".cell", has_text="%memory (λn. 2 * n + 3) 2").locator(".pcf-player")
    slider = player.get_by_role("slider")
    slider.focus()
    page.keyboard.press("End")
    expect(player).to_contain_text("halt")
    last = int(slider.input_value())
    page.keyboard.press("ArrowLeft")
    expect(slider).to_have_value(str(last - 1))
    expect(player).to_contain_text("4 + 3 is 7")


def test_theme_follows_the_system_until_it_is_chosen(page, visit):
    def background():
        return page.evaluate("getComputedStyle(document.body).backgroundColor")

    page.emulate_media(color_scheme="dark")
    visit("index.html")
    dark = background()
    page.get_by_role("button", name="Dark theme").click()
    assert background() == "rgb(255, 255, 255)" != dark
    page.get_by_role("link", name="Next").click()
    expect(page.locator("h1")).to_have_text("Terms and evaluation")
    assert background() == "rgb(255, 255, 255)"


def test_menu_on_a_phone(page, visit):
    page.set_viewport_size(PHONE)
    visit("01-terms.html")
    lessons = page.get_by_role("navigation", name="Lessons")
    expect(lessons).to_be_hidden()
    page.get_by_role("button", name="Lessons").click()
    lessons.get_by_role("link", name="Laziness").click()
    expect(page.locator("h1")).to_have_text("Laziness")


def test_print_is_light_and_keeps_solutions_folded(page, visit):
    page.emulate_media(color_scheme="dark")
    visit("01-terms.html")
    solutions = page.locator("details.box-solution")
    expect(solutions.first.locator(".cell")).to_be_hidden()
    solutions.first.locator("summary").click()
    page.emulate_media(media="print")
    expect(solutions.first.locator(".cell")).to_be_visible()
    expect(solutions.last).to_be_hidden()
    expect(page.locator("header")).to_be_hidden()
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")


def test_reading_needs_no_script(browser, site):
    context = browser.new_context(java_script_enabled=False, viewport=PHONE)
    page = context.new_page()
    page.goto((site / "02-types.html").as_uri())
    expect(page.locator("article")).to_contain_text("Γ ⊢ t : A")
    expect(page.get_by_role("navigation", name="Lessons")).to_be_visible()
    context.close()
