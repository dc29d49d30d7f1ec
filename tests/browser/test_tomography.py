import numpy as np
from playwright.sync_api import expect
from skimage.transform import radon

from kaczmarz_ui.screens.tomography.settings import ANGLES
from tests.scans import plate, saved, scan_file, sinogram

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

    visitor.upload("matrix.mat", saved(A=np.eye(3), B=np.eye(4)))
    expect(page.get_by_text("cannot be read as a sinogram")).to_be_visible()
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


def test_a_scan_in_other_units_is_converted_and_the_sidebar_is_its_own(visit):
    visitor, degrees = visit("/tomography?pixels=16&angles=10").shows(), np.arange(0, 180, 20.0)
    page, counts = visitor.page, 5e4 * np.exp(-0.05 * sinogram(degrees))
    visitor.upload("raw.mat", scan_file(degrees, angles=np.radians(degrees), sinogram=counts))
    expect(page.get_by_text("The angles look like radians")).to_be_visible()
    visitor.button("Convert radians to degrees").click()
    expect(page.locator(".lab-caption")).to_contain_text("9 views over 160°")
    expect(page.locator(".lab-caption")).to_contain_text("values look like intensities")
    visitor.button("Convert to −log(I/I₀)").click()
    expect(page.locator(".lab-caption")).not_to_contain_text("look like")
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    visitor.has_url(angles=9, arc=160)

    page.goto(visitor.address().replace("angles=9", "angles=180").replace("arc=160", "arc=360"))
    page.get_by_text("More settings").click()
    expect(page.get_by_role("spinbutton", name=ANGLES.symbol).first).to_have_value("9")
    expect(page.get_by_role("spinbutton", name="Range of angles")).to_have_value("160")


def test_a_plain_sinogram_asks_for_its_angles_and_the_answers_outlive_a_reload(visit):
    visitor = visit("/tomography?pixels=16&angles=10").shows()
    visitor.upload("sinogram.mat", saved(R=radon(plate(25), np.arange(0, 360, 18))))
    wrong = float(visitor.shows(sinogram="columns").row("LSQR")[2])
    step = visitor.page.get_by_role("spinbutton", name="Step (°)")
    expect(step).to_have_value("9")
    step.fill("18")
    step.press("Enter")
    row = visitor.shows(span=360).has_url(span=360).row("LSQR")
    assert float(row[2]) < wrong
    visitor.page.reload()
    assert visitor.shows(span=360).row("LSQR") == row
    expect(visitor.plot("fbp")).to_be_in_viewport()
