"""Tomography in a browser: its switches, its uploader, and the controls that an upload brings."""

import numpy as np
from PIL import Image
from playwright.sync_api import expect
from skimage.transform import radon

from kaczmarz_ui.screens.tomography.scans import INTENSITIES, RADIANS
from tests.scans import plate, scan_file, sinogram, written
from tests.ui.screens.test_pictures import encoded

UPLOADED = '.lab[aria-busy="false"][data-shown*="upload_"]'


def menu(visitor, label):
    return visitor.page.locator(".lab-switch", has_text=label).locator("select")


def test_the_phantom_a_picture_a_sinogram_and_a_measured_scan(visit):
    methods = "&".join(f"method={name}" for name in ("fgbk", "cyclic", "sart", "lsqr"))
    visitor = visit(f"/tomography?pixels=24&angles=40&noise=0.01&{methods}").shows()
    the_page_fits_a_projector_and_the_golden_order_helps(visitor)
    a_picture_is_scanned(visitor)
    a_plain_sinogram_asks_for_its_angles_and_the_answers_outlive_a_reload(visitor)
    a_scan_in_other_units_then_a_wrong_file_then_the_phantom(visitor)


def the_page_fits_a_projector_and_the_golden_order_helps(visitor):
    page, table = visitor.page, visitor.page.locator(".lab-table")
    expect(table).to_be_in_viewport(ratio=0.99)
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")

    natural = float(visitor.row("SART")[1])
    expect(visitor.slider("size")).to_have_count(0)
    menu(visitor, "Order").select_option("Golden")
    assert float(visitor.shows(order="golden").row("SART")[1]) < natural / 2
    page.get_by_text("More settings").click()
    page.get_by_text("Fan", exact=True).click()
    visitor.shows(order="golden", beam="fan").has_url(order="golden", beam="fan")


def a_picture_is_scanned(visitor):
    phantom = visitor.trace("Sinogram", plot="sinogram")["z"]["bdata"]
    visitor.upload("own.png", encoded(Image.radial_gradient("L")))
    visitor.page.wait_for_selector(UPLOADED)
    assert visitor.trace("Sinogram", plot="sinogram")["z"]["bdata"] != phantom


def a_plain_sinogram_asks_for_its_angles_and_the_answers_outlive_a_reload(visitor):
    page = visitor.page
    visitor.upload("sinogram.npy", written(np.save, radon(plate(25), np.arange(0, 360, 18))))
    wrong = float(visitor.shows(sinogram="columns").row("LSQR")[2])
    step = page.get_by_role("spinbutton", name="Step (°)")
    expect(step).to_have_value("9")
    step.fill("18")
    step.press("Enter")
    row = visitor.shows(span=360).has_url(span=360).row("LSQR")
    assert float(row[2]) < wrong
    page.reload()
    assert visitor.shows(span=360, order="golden").row("LSQR") == row
    expect(visitor.plot("fbp")).to_be_in_viewport()


def a_scan_in_other_units_then_a_wrong_file_then_the_phantom(visitor):
    degrees = np.arange(0, 180, 20.0)
    page, counts = visitor.page, 5e4 * np.exp(-0.05 * sinogram(degrees))
    caption, alerts = page.locator(".lab-caption"), page.get_by_test_id("stAlert")
    visitor.upload("raw.mat", scan_file(degrees, angles=np.radians(degrees), sinogram=counts))
    expect(alerts).to_have_count(2)
    visitor.button(RADIANS.action).click()
    expect(caption).to_contain_text("9 views over 160°")
    expect(caption).to_contain_text(INTENSITIES.brief)
    visitor.button(INTENSITIES.action).click()
    expect(caption).not_to_contain_text(INTENSITIES.brief)
    expect(alerts).to_have_count(0)
    visitor.has_url(angles=9, arc=160)
    expect(page.get_by_label("Noise", exact=True)).to_have_count(0)
    expect(menu(visitor, "Show")).to_have_count(0)

    page.wait_for_selector(UPLOADED)
    visitor.button("Reset").click()
    visitor.button("Step forward").click()
    expect(visitor.shows(step=1).plot("picture")).to_contain_text("SART, step 1")

    visitor.upload("paper.pdf", b"%PDF-1.7")
    expect(alerts).to_contain_text("PDF")
    page.wait_for_selector(UPLOADED)

    visitor.button("Back to the phantom").click()
    visitor.shows(picture="", pixels=64, arc="")
    expect(menu(visitor, "Show")).to_be_visible()
