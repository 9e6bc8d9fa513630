"""What only a live front end shows of the magics: completion, the progress bar and interrupting."""

import pytest

expect = pytest.importorskip("playwright.sync_api").expect
SLOW = {"timeout": 60_000}


@pytest.fixture(scope="module")
def lab(jupyterlab):
    jupyterlab.start("magics", ["%load_ext tsnb\nair = %tsload airline", ""])
    return jupyterlab


def type_in(lab, text, key):
    editor = lab.page.locator(".jp-CodeCell .cm-content").nth(1)
    editor.click()
    editor.press("Control+a")
    lab.page.keyboard.insert_text(text)
    editor.press(key)


def test_tab_offers_an_options_choices(lab):
    type_in(lab, "%arma air AR(1) cov=", "Tab")
    expect(lab.page.locator(".jp-Completer-item:visible", has_text="sandwich")).to_be_visible(**SLOW)
    lab.page.keyboard.press("Escape")


def test_long_work_shows_a_bar_and_an_interrupt_leaves_neither_bar_nor_result(lab):
    type_in(lab, "scores = %backtest air auto start=40", "Control+Enter")
    bar = lab.page.locator(".jp-OutputArea progress")
    expect(bar).to_be_visible(**SLOW)
    lab.command("notebook:interrupt-kernel")
    expect(lab.page.locator(".jp-OutputArea").nth(1)).to_contain_text("KeyboardInterrupt", **SLOW)
    expect(bar).to_have_count(0)
    assert "<progress" not in str(lab.save())
    type_in(lab, "'scores' in dir(), len(air)", "Control+Enter")
    expect(lab.page.locator(".jp-OutputArea").nth(1)).to_contain_text("(False, 144)", **SLOW)
