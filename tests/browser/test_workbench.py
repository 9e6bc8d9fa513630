"""The workbench in JupyterLab. The tests share one notebook, and each chooses its own series."""

import pandas as pd
import pytest

import tsnb

expect = pytest.importorskip("playwright.sync_api").expect
SLOW = {"timeout": 30_000}


@pytest.fixture(scope="module")
def lab(jupyterlab):
    jupyterlab.start("workbench", ["%load_ext tsnb\npanel = %workbench\npanel"])
    return jupyterlab


def control(panel, label):
    return panel.locator(f".tsnb-control:visible:has(> label:text-is('{label}'))")


def go_to(panel, step):
    panel.locator(".tsnb-steps button", has_text=step).click()


def test_an_order_changed_from_the_keyboard_refits_and_nothing_moves(lab):
    panel = lab.panel()
    go_to(panel, "Data")
    control(panel, "Series").locator("select").select_option(index=9)
    expect(panel).to_contain_text("Level of Lake Huron", **SLOW)
    go_to(panel, "Fit")
    expect(panel).to_contain_text("AR(1) for lake_huron", **SLOW)
    picture = panel.locator(".tsnb-picture")
    source, frame = picture.get_attribute("src"), panel.bounding_box()
    control(panel, "AR p").get_by_role("slider").press("ArrowRight")
    # Brockwell and Davis's AR(2) has φ = (1.04, −0.25).
    expect(panel.locator("tr", has_text="ar2")).to_contain_text("−0.249", **SLOW)
    expect(picture).not_to_have_attribute("src", source, **SLOW)
    assert lab.evaluate("panel.result.model") == "'AR(2)'"
    assert panel.bounding_box() == frame
    assert frame["height"] < 560
    labels = panel.locator(".tsnb-control:visible > label")
    assert labels.evaluate_all("all => all.filter(n => n.scrollWidth > n.clientWidth).map(n => n.innerText)") == []


def test_the_head_keeps_to_one_line_in_a_narrow_notebook(lab):
    panel = lab.panel()
    panel.evaluate("node => node.style.width = '800px'")
    steps, code = panel.locator(".tsnb-steps").bounding_box(), panel.get_by_role("button", name="Code").bounding_box()
    panel.evaluate("node => node.style.width = ''")
    assert code["y"] < steps["y"] + steps["height"]


def test_the_upload_button_shows_its_label_and_no_count(lab):
    panel = lab.panel()
    go_to(panel, "Data")
    button = panel.get_by_role("button", name="Upload a file")
    expect(button).to_have_css("font-size", "0px", **SLOW)
    assert "Upload a file" in button.evaluate("node => getComputedStyle(node, '::after').content")


def test_an_uploaded_file_is_modelled_and_its_forecast_downloads(lab, tmp_path):
    nile, panel = tsnb.datasets.load("nile"), lab.panel()
    pd.DataFrame({"Close": nile, "Twice": 2 * nile}).to_csv(tmp_path / "river.csv")
    go_to(panel, "Data")
    with lab.page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(tmp_path / "river.csv")
    expect(panel).to_contain_text("Read from river.csv", **SLOW)
    control(panel, "Column").locator("select").select_option("Twice")
    expect(panel).to_contain_text("Twice: 100 observations", **SLOW)
    go_to(panel, "Forecast")
    with lab.page.expect_download() as download:
        panel.get_by_role("link", name="Download CSV").click()
    assert download.value.suggested_filename == "Twice_forecast.csv"
    expected = tsnb.fit(2 * nile, "AR(1)").forecast(10).mean
    assert pd.read_csv(download.value.path())["mean"].tolist() == pytest.approx(expected.tolist())
