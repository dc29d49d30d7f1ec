import numpy as np
from playwright.sync_api import expect

from tests.scans import saved, scan_file

MEASURED = '.lab[aria-busy="false"][data-shown*="upload_"]'


def menu(visitor, label):
    return visitor.page.locator(".lab-switch", has_text=label).locator("select")


def test_the_golden_order_helps_and_outlives_a_reload(visit):
    visitor = visit("/tomography?pixels=24&angles=40&noise=0&method=sart").shows()
    natural = float(visitor.row("SART")[1])
    expect(visitor.slider("size")).to_have_count(0)
    menu(visitor, "Order").select_option("Golden")
    assert float(visitor.shows(order="golden").row("SART")[1]) < natural / 2
    visitor.page.get_by_text("More settings").click()
    visitor.page.get_by_text("Fan", exact=True).click()
    row = visitor.shows(order="golden", beam="fan").has_url(beam="fan").row("SART")
    visitor.page.reload()
    assert visitor.shows(order="golden", beam="fan").row("SART") == row


def test_opening_a_scan_then_a_wrong_file_then_the_phantom(visit):
    visitor = visit("/tomography?pixels=16&angles=10").shows()
    page = visitor.page
    visitor.upload("plate.mat", scan_file(np.arange(0, 180, 20.0)))
    page.wait_for_selector(MEASURED)
    expect(page.locator(".lab-caption")).to_contain_text("Measured: 9 views over 160°")
    expect(page.get_by_label("Noise", exact=True)).to_have_count(0)
    expect(menu(visitor, "Show")).to_have_count(0)
    visitor.button("Reset").click()
    visitor.button("Step forward").click()
    expect(visitor.shows(step=1).plot("picture")).to_contain_text("SART, step 1")

    visitor.upload("matrix.mat", saved(A=np.eye(3)))
    expect(page.get_by_text("The file has no sinogram")).to_be_visible()
    page.wait_for_selector(MEASURED)

    visitor.button("Back to the phantom").click()
    visitor.shows(picture="", pixels=64, arc="")
    expect(menu(visitor, "Show")).to_be_visible()


def test_the_sliders_figures_and_table_fit_a_projector(visit):
    methods = "&".join(f"method={name}" for name in ("fgbk", "cyclic", "sart", "lsqr"))
    table = visit(f"/tomography?pixels=16&angles=10&{methods}").shows().page.locator(".lab-table")
    box = table.bounding_box()
    assert box["y"] + box["height"] <= 768
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")
