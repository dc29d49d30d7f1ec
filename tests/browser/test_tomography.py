"""Tomography in a browser: its switches, its uploader, and the controls that an upload brings."""

import numpy as np
from PIL import Image
from playwright.sync_api import expect
from skimage.transform import radon

from kaczmarz_ui.screens.tomography.scans import INTENSITIES
from tests.scans import plate, written
from tests.ui.screens.test_pictures import encoded

UPLOADED = '.lab[aria-busy="false"][data-shown*="upload_"]'


def menu(visitor, label):
    return visitor.page.locator(".lab-switch", has_text=label).locator("select")


def test_the_phantom_a_picture_and_a_sinogram(visit):
    methods = "&".join(f"method={name}" for name in ("fgbk", "cyclic", "sart", "lsqr"))
    visitor = visit(f"/tomography?pixels=24&angles=40&noise=0.01&{methods}").shows()
    the_page_fits_a_projector_and_the_golden_order_helps(visitor)
    a_picture_is_scanned(visitor)
    a_sinogram_is_converted_and_given_its_angles(visitor)
    a_wrong_file_changes_nothing_and_a_button_leads_back(visitor)


def the_page_fits_a_projector_and_the_golden_order_helps(visitor):
    table = visitor.page.locator(".lab-table")
    expect(table).to_be_in_viewport(ratio=0.99)
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")

    natural = float(visitor.row("SART")[1])
    expect(visitor.slider("size")).to_have_count(0)
    menu(visitor, "Order").select_option("Golden")
    assert float(visitor.shows(order="golden").has_url(order="golden").row("SART")[1]) < natural / 2


def a_picture_is_scanned(visitor):
    phantom = visitor.trace("Sinogram", plot="sinogram")["z"]["bdata"]
    visitor.upload("own.png", encoded(Image.radial_gradient("L")))
    visitor.page.wait_for_selector(UPLOADED)
    assert visitor.trace("Sinogram", plot="sinogram")["z"]["bdata"] != phantom


def a_sinogram_is_converted_and_given_its_angles(visitor):
    page, counts = visitor.page, 900 * np.exp(-0.05 * radon(plate(25), np.arange(0, 360, 18)))
    visitor.upload("counts.npy", written(np.save, counts))
    expect(page.locator(".lab-caption")).to_contain_text(INTENSITIES.brief)
    visitor.button(INTENSITIES.action).click()
    expect(page.locator(".lab-caption")).not_to_contain_text(INTENSITIES.brief)
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    expect(menu(visitor, "Show")).to_have_count(0)

    wrong = float(visitor.shows(sinogram="columns").row("LSQR")[2])
    step = page.get_by_role("spinbutton", name="Step (°)")
    expect(step).to_have_value("9")
    step.fill("18")
    step.press("Enter")
    assert float(visitor.shows(span=360).has_url(span=360).row("LSQR")[2]) < wrong
    expect(visitor.plot("fbp")).to_be_in_viewport()

    visitor.button("Step forward").click()  # from the whole run, it goes to the start
    expect(visitor.shows(step=0).plot("picture")).to_contain_text("SART, step 0")


def a_wrong_file_changes_nothing_and_a_button_leads_back(visitor):
    visitor.upload("paper.pdf", b"%PDF-1.7")
    expect(visitor.page.get_by_test_id("stAlert")).to_contain_text("PDF")
    visitor.shows(span=360).button("Back to the phantom").click()
    visitor.shows(picture="", pixels=64, arc="")
    expect(menu(visitor, "Show")).to_be_visible()
