from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import kaczmarz_core as kc
from kaczmarz_ui.state.settings import Experiment


def test_a_typed_system_is_worked_shared_and_drawn(visit):
    visitor = visit("/?method=fgbk").shows()
    visitor.context.grant_permissions(["clipboard-read"])
    page, worked = visitor.page, visitor.page.locator(".lab-worked")
    visitor.choose("Matrix", "Type a system")
    box = page.get_by_role("textbox", name="The rows of A")

    def write(text):
        box.fill(text)
        box.blur()

    write("2x + y = 4\nx/3 + y = 7/3")
    visitor.shows(system="2,1,4,1/3,1,7/3", step=0)
    expect(worked).to_contain_text("at least 0.735")  # 0.15 × 49/10
    visitor.button("Copy as LaTeX").click()
    visitor.button("Copied").wait_for()
    assert r"J &= \{1, 2\}" in page.evaluate("navigator.clipboard.readText()")

    write("2x + y^2 = 4")
    expect(page.get_by_test_id("stAlert")).to_have_count(1)
    expect(box).to_have_value("2x + y^2 = 4")
    shared = Experiment.parse(urlsplit(visitor.shared_link()).query)
    assert shared.system == ("2,1,4", "1/3,1,7/3")
    visitor.close_dialog()
    run = kc.Problem([[2, 1], [1 / 3, 1]], [4, 7 / 3]).solve(eta=0.15)
    assert visitor.trace("FGBK")["y"] == pytest.approx(run.rse)

    visitor.button("Open in Geometry").click()
    assert visitor.at("geometry").shows().trace("FGBK")["y"] == pytest.approx(run.rse)
    expect(visitor.plot("plane")).to_contain_text("45°")
    visitor.page.go_back()
    visitor.at("explore").shows().choose("Matrix", "bibd_16_8")
    visitor.shows(matrix="bibd_16_8", system="")
