import io

import pytest
from PIL import Image
from playwright.sync_api import expect


def test_dragging_the_start_and_a_line(visit):
    visitor = visit("/geometry").shows()
    visitor.drag(visitor.point("plane", -4.2, 2.9), visitor.point("plane", 3, -2))
    visitor.page.wait_for_function(
        "location.search.includes('start=') && !location.search.includes('-4.2')"
    )
    visitor.page.wait_for_function(  # the points on the way are drawn too
        "new URLSearchParams(document.querySelector('.lab').dataset.shown).get('start')"
        ".match(/^[\\d.]+/)?.[0] > 2.5"
    )
    step = visitor.shows().trace("Step", plot="plane")
    assert (step["x"][0], step["y"][0]) == pytest.approx((3, -2), abs=0.05)

    before = visitor.trace("Equations", plot="plane")["y"]
    visitor.page.get_by_role("button", name="Line 1:").press("ArrowUp")
    visitor.page.wait_for_function("!location.search.includes('3.1878')")
    assert visitor.shows().trace("Equations", plot="plane")["y"][:2] != before[:2]
    visitor.button("Add a line").click()
    expect(visitor.page.get_by_role("button", name="Line 6:")).to_be_visible()
    visitor.choose("Preset", "Inconsistent")
    expect(visitor.page.locator(".lab-notes")).to_contain_text("inconsistent")


def test_scanning_an_uploaded_picture_step_by_step(visit):
    visitor, data = visit("/tomography?pixels=24&angles=20").shows(), io.BytesIO()
    phantom = visitor.trace("Sinogram", plot="sinogram")["z"]["bdata"]
    Image.radial_gradient("L").save(data, "PNG")
    file = {"name": "own.png", "mimeType": "image/png", "buffer": data.getvalue()}
    visitor.page.locator("input[type=file]").set_input_files(file)
    visitor.page.wait_for_selector('.lab[data-shown*="upload_"]')
    assert visitor.trace("Sinogram", plot="sinogram")["z"]["bdata"] != phantom
    visitor.button("Reset").click()
    visitor.button("Step forward").click()
    expect(visitor.shows(step=1).plot("picture")).to_contain_text("FGBK, step 1")
