"""The player and the memory table, on the pages that `pcf draw` writes."""

import subprocess

import pytest
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def drawn(pcf, root, tmp_path_factory):
    """Gives the address of a page that pcf draws from a golden program."""
    expect.set_options(timeout=120_000)
    folder = tmp_path_factory.mktemp("pictures")

    def draw(kind, program):
        page = folder / f"{kind}-{program}.html"
        if not page.exists():
            subprocess.run(
                [pcf, "draw", kind, root / "testdata" / "golden" / f"{program}.pcf", "-o", page], check=True
            )
        return page

    return draw


@pytest.fixture
def player(page, drawn):
    """The player of Figure 4.4's program. The page may fetch nothing and raise nothing."""
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith("http") and trouble.append(request.url))
    page.clock.install()
    page.goto(drawn("memory", "linear").as_uri())
    page.locator(".pcf-player").wait_for()
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 3600)
    yield page.locator(".pcf-player")
    assert not trouble


def step(player):
    return player.get_by_label("Go to step").input_value()


def go_to(player, number):
    player.get_by_label("Go to step").fill(str(number))
    player.get_by_label("Go to step").press("Enter")


def test_buttons_slider_and_keys(player):
    assert step(player) == ""
    for name, expected in [
        ("Next step", "0"),
        ("Next allocation", "3"),
        ("Previous step", "2"),
        ("Last step", "29"),
    ]:
        player.get_by_role("button", name=name).click()
        assert step(player) == expected
    player.get_by_label("Position").fill("22")
    expect(player.locator(".pcf-says")).to_contain_text("2 * 2 is 4")
    for key, expected in [("ArrowLeft", "20"), ("PageUp", "10"), ("a", "13"), ("Shift+A", "6"), ("Home", "")]:
        player.press(key)
        assert step(player) == expected
    for typed, expected in [(17, "17"), (1000, "29"), ("", "29")]:
        go_to(player, typed)
        assert step(player) == expected


def test_play_stops_at_a_pause_at_the_end_and_when_removed(page, player):
    player.get_by_label("Play").click()
    page.clock.run_for(3500)
    assert step(player) == "3"
    player.press(" ")
    page.clock.run_for(5000)
    assert step(player) == "3"
    player.get_by_label("Steps a second").select_option("30")
    player.press(" ")
    page.clock.run_for(5000)
    assert step(player) == "29"

    player.get_by_label("Play").click()
    picture = page.locator(".pcf-picture").element_handle()
    picture.evaluate("picture => picture.remove()")
    page.clock.run_for(5000)
    picture.evaluate("picture => document.body.append(picture)")
    assert (player.count(), step(player)) == (1, "")


def test_pointing_lights_up_the_target_and_its_subterm(player):
    player.locator(".pcf-field", has_text="→58").first.hover()
    expect(player.locator(".pcf-readout")).to_contain_text("S (K (MULT 2)) I")
    assert player.locator(".pcf-start.pcf-target").all_inner_texts() == ["58"]
    lit = player.locator(".pcf-start.pcf-subterm").all_inner_texts()
    assert lit == ["58", "67", "76", "77", "86", "87", "96", "97", "102"]


def test_cells_come_and_go_with_their_step(player):
    for number, steps in [(29, [3, 6, 13, 21, 28]), (12, [3, 6]), (0, []), (21, [3, 6, 13, 21])]:
        go_to(player, number)
        assert player.locator(".pcf-brace:visible").all_inner_texts() == [f"step {n}" for n in steps]
    assert player.locator(".pcf-row").first.locator(".pcf-address").count() == 30


def test_every_step_of_fact_shows_the_golden_stacks(page, drawn, root):
    page.goto(drawn("memory", "fact").as_uri())
    shown = page.locator(".pcf-player").evaluate(
        """player => Array.from({length: 1215}, () => {
          player.querySelector("[aria-label='Next step']").click();
          const stacks = [...player.querySelectorAll(".pcf-entries")].map(
            panel => [...panel.querySelectorAll(".pcf-entry")].map(e => e.textContent).reverse().join(" "));
          const bytes = player.querySelectorAll(".pcf-address:not([hidden])").length;
          return [player.querySelector("[type=number]").value, ...stacks, String(bytes)];
        })"""
    )
    rows = [
        line.split("\t") for line in (root / "testdata/golden/fact.trace.tsv").read_text().splitlines()[1:]
    ]
    assert shown == [[number, stack, backup, heap] for number, _, stack, backup, heap in rows]
    page.get_by_label("First step").click()
    page.get_by_role("button", name="Next call").click()
    expect(page.locator(".pcf-says")).to_contain_text("Jump to fact")


def test_an_output_inserted_later_plays(page, player, drawn):
    # innerHTML runs no script, so the one already on the page must do.
    html = drawn("graph", "linear").read_text()
    page.evaluate("html => document.body.appendChild(document.createElement('div')).innerHTML = html", html)
    later = page.get_by_role("group", name="Graph reduction")
    first = later.locator("img").get_attribute("src")
    later.get_by_label("Next step").click()
    assert later.locator("img").get_attribute("src") != first
    assert (step(later), step(player.first)) == ("1", "")


@pytest.mark.parametrize("kind", ["derivation", "evaluation", "tree", "graph", "memory"])
def test_a_picture_fits_a_phone(browser, drawn, kind):
    with browser.new_context(
        viewport={"width": 360, "height": 640}, has_touch=True, is_mobile=True
    ) as context:
        page = context.new_page()
        page.goto(drawn(kind, "fact").as_uri())
        if kind in ("graph", "memory"):
            page.get_by_label("Next step").tap()
            assert page.get_by_label("Next step").bounding_box()["height"] >= 34
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
