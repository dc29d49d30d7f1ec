from playwright.sync_api import expect

import kaczmarz_core as kc
from kaczmarz_ui.state.settings import GRID_ETAS, GRID_PS, MAP


def test_a_click_on_the_map_shows_its_curve_and_settings_carry_to_explore_and_back(visit):
    visitor = visit("/tune?matrix=bibd_12_6&method=rk&seed=3").shows()
    steps = kc.Problem(kc.gallery.bibd(12, 6), seed=3).solve(eta=0.6, p=3).iterations
    row, column = GRID_ETAS.index(0.6), GRID_PS.index(3)
    assert visitor.trace("Iterations", plot="map")["text"][row][column] == str(steps)

    visitor.page.mouse.move(*visitor.point("map", column, row))
    expect(visitor.page.locator(".hovertext")).to_contain_text(f"η = 0.6, p = 3: {steps}")
    visitor.page.mouse.click(*visitor.point("map", column, row))
    assert visitor.shows(eta=0.6, p=3).trace("FGBK")["x"][-1] == steps

    visitor.button("Open in Explore").click()
    visitor.page.wait_for_selector('.lab[data-view="explore"]')
    settings = {"eta": 0.6, "p": 3, "matrix": "bibd_12_6", "seed": 3, "method": "fgbk,rk"}
    assert visitor.shows(**settings).has_url(**settings).trace("FGBK")["x"][-1] == steps

    visitor.type("η", 0.25)
    visitor.has_url(eta=0.25).go_to("Tune").plot("map").wait_for()
    settings = {"matrix": "bibd_12_6", "seed": 3, "eta": 0.25}
    visitor.shows(**settings).has_url(**settings)
    visitor.page.get_by_label(MAP.help).select_option("block")
    assert visitor.shows(map="block").trace("Mean block size", plot="map")["text"][-1] == ["1"] * 6
