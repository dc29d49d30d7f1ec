"""The wiring of Matrices in the app. tests/ui/forms/test_matrices_page.py has its logic."""

import numpy as np
from playwright.sync_api import expect

import kaczmarz_core as kc
from tests.mirror import MATRICES


def caption(visitor):
    return expect(visitor.page.locator(".lab-caption"))


def alerts(visitor):
    return visitor.page.get_by_test_id("stAlert").filter(visible=True)


def test_search_load_and_solve_each_take_one_press_of_back(visit):
    visitor = visit("/tune?matrix=bibd_6_3&method=rk").shows()
    visitor.button("Open in Explore").click()
    visitor.at("explore").shows(method="fgbk,rk").go_to("Matrices").at("matrices").shows()
    visitor.page.get_by_role("textbox", name="Name").fill("model10")
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.get_by_text("20 × 50, 300 nonzeros")).to_be_visible()
    visitor.button("Load").click()
    steps = kc.Problem(MATRICES["Lab/model10"]).solve(eta=0.15).iterations
    assert visitor.shows(matrix="Lab/model10").solve().row("FGBK")[1] == str(steps)
    visitor.choose("Matrix", "HB/ash608")  # the mirror does not have it, so nothing changes
    expect(alerts(visitor)).to_contain_text("ash608")
    expect(visitor.page.get_by_role("combobox", name="Matrix").first).to_have_value("Lab/model10")
    visitor.shows(matrix="Lab/model10").has_url(matrix="Lab/model10")
    for page, matrix, methods in [
        ("matrices", "Lab/model10", "fgbk,rk"),
        ("matrices", "bibd_6_3", "fgbk,rk"),
        ("explore", "bibd_6_3", "fgbk,rk"),
        ("tune", "bibd_6_3", "rk"),
    ]:
        visitor.page.go_back()
        visitor.at(page).shows(matrix=matrix, method=methods).has_url(matrix=matrix)


def test_an_upload_is_private_and_a_typed_system_is_asked_about_typeset_and_solved(visit):
    visitor = visit("/matrices?matrix=bibd_6_3").shows().own_tab()
    visitor.upload("<i>marks.csv", "Class 3\r\nx;y\r\n1,5;2\r\n−3;4\r\n5;6\r\n".encode("utf-16"))
    caption(visitor).to_contain_text("<i>marks.csv · 3 × 2")
    visitor.upload("bad.csv", b"1,2\n3,oops\n")
    expect(alerts(visitor)).to_contain_text("oops")
    caption(visitor).to_contain_text("marks.csv · 3 × 2")

    stranger = visit(visitor.page.url.removeprefix(visitor.url)).shows(matrix="bibd_16_8")
    expect(stranger.page.get_by_text("another browser")).to_be_visible()
    assert "marks" not in stranger.page.content()

    visitor.page.bring_to_front()
    visitor.enter("A", "2 2\n4 1\n1 3")
    caption(visitor).to_contain_text("Typed matrix · 3 × 2")
    visitor.page.get_by_role("radiogroup").locator("label").last.click()
    caption(visitor).to_contain_text("2 × 2")
    visitor.choose("Right-hand side b", "Its own file or text")
    visitor.page.get_by_role("textbox", name="Or paste or type b").fill("9 8")
    expect(visitor.page.locator(".katex annotation")).to_contain_text(r"4 & 1 \\ 1 & 3")
    visitor.button("Solve it in Explore").click(delay=700)  # b is typeset while it is held
    run = kc.Problem([[4, 1], [1, 3]], [9, 8]).solve(eta=0.15)
    np.testing.assert_allclose(visitor.at("explore").shows(b="given").trace("FGBK")["y"], run.rse)
