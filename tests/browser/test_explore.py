"""Explore in a browser. A page takes seconds to load, so each test does several things in one."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from playwright.sync_api import expect

import kaczmarz_core as kc
from benchmarks.serving import serving, streamlit
from kaczmarz_ui.figures.style import Style
from kaczmarz_ui.state.settings import X_AXIS
from tests.browser.driver import PHONE
from tests.browser.in_place import resize, swipe
from tests.shared import ROOT

PROBLEM = kc.Problem(kc.gallery.bibd(16, 8))
ENDLESS = "/?matrix=gaussian_600_100&noise=0.1&method=fgbk&max_iter=1000000"


def assert_draws_the_run(visitor, **parameters):
    run = PROBLEM.solve("fgbk", **parameters)
    curve, blocks = visitor.trace("FGBK"), visitor.trace("FGBK", "y2")
    assert curve["x"][-1] == run.iterations
    assert_allclose(curve["y"], run.rse[curve["x"]], 1e-6)
    assert blocks["y"] == run.block_sizes[blocks["x"]].tolist()
    assert visitor.row("FGBK")[1] == f"{run.iterations:,}"


def panel_heights(visitor, name="curves"):
    """Measure the data areas of a figure on the screen, from the top."""
    areas = visitor.plot(name).locator(".nsewdrag")
    return areas.evaluate_all("areas => areas.map(a => a.getBoundingClientRect().height)")


def test_the_main_job_on_a_new_server_that_streamlit_run_starts(visit):
    with serving(streamlit(ROOT / "app.py"), env={"NUMBA_DISABLE_JIT": "1"}) as server:
        visitor = visit("/?matrix=bibd_16_8&method=fgbk&eta=0.15&p=2", server).shows()
        curve, blocks = visitor.trace("FGBK"), visitor.trace("FGBK", "y2")
        assert curve["y"][-1] < 1e-6 <= curve["y"][-2]
        assert (
            148 <= curve["x"][-1] <= 175
        )  # the range of a plain loop over 40 draws; the paper: 163
        assert len(blocks["y"]) == curve["x"][-1]
        assert_draws_the_run(visitor, eta=0.15)

        visitor.slider("η").press("End")
        visitor.shows(eta=1).has_url(eta=1)
        assert visitor.trace("FGBK")["x"][-1] > 2 * curve["x"][-1]
        assert set(visitor.trace("FGBK", "y2")["y"]) == {1}
        assert_draws_the_run(visitor, eta=1)


def test_the_home_page_fits_a_projector_in_light_and_dark(visit):
    visitor = visit("/", newcomer=True).shows(method="fgbk,fdbk,gbk", matrix="bibd_16_8")
    page = visitor.page
    expect(page.locator(".lab-caption")).to_contain_text(
        "120 × 12,870 · density 23.3% · rank 120 · condition number 9.54"
    )
    words = (page.locator(f".lab-{name}").first for name in ("intro", "words", "table"))
    for part in (visitor.slider("p"), visitor.plot(), visitor.button("No thanks"), *words):
        expect(part).to_be_in_viewport(ratio=0.99)
    errors, blocks = panel_heights(visitor)
    assert errors >= 300
    assert blocks >= 70

    visitor.button("No thanks").click()
    visitor.button("Reset").click()
    assert panel_heights(visitor.shows(step=0))[0] >= 300
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        page.wait_for_function(
            "ink => document.querySelector('.lab-plot').layout.font.color === ink",
            arg=Style(dark=scheme == "dark").ink,
        )
        track = visitor.slider("Step k").screenshot()
        greys = np.asarray(Image.open(io.BytesIO(track)).convert("L"), float)[:, -40]
        assert np.ptp(greys) > 90  # the track stands out from the page

    resize(visitor, 1366, 650)  # what is left under a browser's own bars
    expect(visitor.plot()).to_be_in_viewport(ratio=0.99)
    assert panel_heights(visitor)[0] >= 300


def test_on_a_phone_a_finger_drags_and_a_low_figure_keeps_one_panel(visit):
    visitor = visit("/?method=fgbk", **PHONE).shows()
    swipe(
        visitor, *(visitor.along(visitor.slider("η"), fraction) for fraction in (0.38, 0.55, 0.7))
    )
    visitor.page.wait_for_function("new URLSearchParams(location.search).get('eta') > 0.4")
    value = visitor.box("η").input_value()
    assert_draws_the_run(visitor.shows(eta=value), eta=float(value))
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 375
    assert panel_heights(visitor)[0] >= 230

    visitor.go("/lessons?lesson=p&phase=run").shows(step=0)
    assert len(panel_heights(visitor)) == 1
    visitor.go("/lessons?lesson=p&phase=explain")  # its evidence is about one step
    expect(visitor.plot()).to_be_hidden()
    expect(visitor.plot("inspector").locator(".nsewdrag")).to_have_count(1)
    assert panel_heights(visitor.shows(step=0), "inspector")[0] >= 250
    visitor.button("Whole run").click()
    expect(visitor.plot().locator(".nsewdrag")).to_have_count(2)


def test_the_sliders_the_zoom_the_pins_and_the_player(visit):
    visitor = visit("/").shows()
    scrubbing_shows_why_rows_are_selected(visitor)
    curves_follow_a_held_slider_on_still_axes(visitor)
    exact_values_can_be_typed_and_bad_ones_are_refused(visitor)
    visitor.type("η", 0.15)
    zoom_and_hidden_traces_stay(visitor.shows(eta=0.15))
    visitor.type("η", 0.15)
    the_last_of_many_quick_moves_wins(visitor)
    a_pinned_curve_stays(visitor)


def curves_follow_a_held_slider_on_still_axes(visitor):
    page, eta, axes, seen = visitor.page, visitor.slider("η"), visitor.ranges(), set()
    visitor.plot().evaluate("plot => plot.dataset.original = 'yes'")
    page.mouse.move(*visitor.along(eta, 0.37))
    page.mouse.down()
    for fraction in (0.2, 0.6, 0.97):
        page.mouse.move(*visitor.along(eta, fraction), steps=2)
        value = visitor.box("η").input_value()
        visitor.shows(eta=value).has_url(eta=value)
        assert_draws_the_run(visitor, eta=float(value))
        assert visitor.ranges() == axes
        lines = page.locator(".scatterlayer .js-line")
        expect(lines).to_have_count(6)
        seen.add(lines.first.get_attribute("d"))
    page.mouse.up()
    assert len(seen) == 3
    expect(visitor.plot()).to_have_attribute("data-original", "yes")
    assert visitor.ranges()[0][1] > visitor.trace("FGBK")["x"][-1] > axes[0][1]


def the_last_of_many_quick_moves_wins(visitor):
    for symbol, key in [("η", "ArrowLeft")] * 9 + [("p", "ArrowRight")] * 7:
        visitor.slider(symbol).press(key)
    visitor.shows(eta=0.08, p=2.7).has_url(eta=0.08, p=2.7)
    assert_draws_the_run(visitor, eta=0.08, p=2.7)
    assert visitor.row("FGBK")[0] == "FGBK (η = 0.08, p = 2.7)"
    expect(visitor.slider("η")).to_have_attribute("aria-valuenow", "0.08")


def exact_values_can_be_typed_and_bad_ones_are_refused(visitor):
    visitor.type("η", "0,0123")
    assert_draws_the_run(visitor.shows(eta=0.0123), eta=0.0123)
    visitor.type("η", 7)
    assert "(0, 1]" in visitor.box("η").evaluate("box => box.validationMessage")
    visitor.has_url(eta=0.0123)


def a_pinned_curve_stays(visitor):
    before = visitor.trace("FGBK")["y"]
    visitor.button("Pin FGBK (η = 0.08, p = 2.7)").click()
    visitor.type("η", 0.5)
    visitor.shows(eta=0.5).has_url(pin="fgbk:0.08:2.7")
    pinned = visitor.trace("Pinned FGBK (η = 0.08, p = 2.7)")
    assert pinned["y"] == before != visitor.trace("FGBK")["y"]
    assert pinned["opacity"] < 1
    visitor.page.get_by_role("button", name="Unpin").click()
    visitor.shows(pin="").has_url(pin="")


def scrubbing_shows_why_rows_are_selected(visitor):
    run, scrubber = PROBLEM.solve("fgbk", eta=0.15), visitor.slider("Step k")
    visitor.drag(visitor.along(scrubber, 0.99), visitor.along(scrubber, 0.3))
    k = int(scrubber.input_value())
    visitor.shows(step=k).has_url(step=k)
    assert 70 < k < 110
    veil = visitor.page.locator(".lab-veil").first.bounding_box()
    assert veil["x"] == pytest.approx(visitor.point("curves", k, 1)[0], abs=1)
    lit, unlit = (
        visitor.trace(n, plot="inspector")["y"][1:-1] for n in ("Selected", "Not selected")
    )
    assert np.flatnonzero(lit).tolist() == run.rows(k).tolist()
    expect(visitor.plot("inspector")).to_contain_text(f"step {k}: {len(run.rows(k))} of 120 rows")
    assert visitor.trace("Threshold", plot="inspector")["y"] == pytest.approx([0.15, 0.15])
    assert max(unlit) < 0.15 <= min(filter(None, lit))

    for button, step in (("Step forward", k + 1), ("Step back", k), ("Reset", 0)):
        visitor.button(button).click()
        visitor.shows(step=step)
    visitor.button("Play").click()
    visitor.page.wait_for_function(
        "/step=([6-9]|[0-9]{2})/.test(document.querySelector('.lab').dataset.shown)"
    )
    expect(visitor.plot("inspector").locator("image")).to_be_visible()
    visitor.button("Pause").click()
    paused = scrubber.input_value()
    visitor.shows(step=paused).has_url(step=paused)
    visitor.button("Whole run").click()
    expect(visitor.plot("inspector")).to_have_count(0)
    assert_draws_the_run(visitor.shows(step=-1), eta=0.15)


def zoom_and_hidden_traces_stay(visitor):
    whole = visitor.ranges()
    visitor.drag(visitor.point("curves", 50, 1e-1), visitor.point("curves", 150, 1e-4))
    visitor.button("Show FDBK").click()
    visitor.page.wait_for_function("document.querySelector('.lab-plot').data[1].visible !== true")
    zoomed = visitor.ranges()
    assert_allclose(zoomed[0], [50, 150], atol=2)
    for eta in (0.16, 0.17):
        visitor.slider("η").press("ArrowRight")
        expect(visitor.shows(eta=eta).page.locator(".scatterlayer .trace")).to_have_count(4)
        assert visitor.ranges() == zoomed
    visitor.type("η", 0.9)
    visitor.shows(eta=0.9).has_url(eta=0.9)
    assert visitor.ranges() == zoomed
    assert (
        visitor.trace("FDBK")["visible"] == visitor.trace("FDBK", "y2")["visible"] == "legendonly"
    )
    visitor.page.mouse.dblclick(*visitor.point("curves", 80, 1e-3))
    visitor.page.wait_for_function(
        "document.querySelector('.lab-plot').layout.xaxis.range[0] === 0"
    )
    assert visitor.ranges()[1] == whole[1]


def test_the_sidebar_the_sliders_and_back_keep_each_others_settings(visit):
    visitor = visit("/?method=fgbk").shows()
    visitor.type("η", 0.4)
    visitor.has_url(eta=0.4).choose("Matrix", "Gaussian")
    visitor.shows(matrix="gaussian_250_500", eta=0.4).type("η", 0.6)
    visitor.has_url(matrix="gaussian_250_500", eta=0.6).page.go_back()
    visitor.shows(matrix="bibd_16_8", eta=0.4)
    expect(visitor.box("η")).to_have_value("0.4")

    visitor.page.go_forward()
    visitor.shows(matrix="gaussian_250_500", eta=0.6).choose("Methods", "RK")
    visitor.shows(method="fgbk,rk").type("ω", 1.2)
    visitor.page.get_by_role("spinbutton", name="Rows").fill("60")
    visitor.page.keyboard.press("Enter")
    visitor.page.get_by_label(X_AXIS.help).select_option("work")
    settings = {"matrix": "gaussian_60_500", "eta": 0.6, "omega": 1.2, "x": "work"}
    visitor.shows(**settings).has_url(**settings)
    run = kc.Problem(kc.gallery.gaussian(60, 500)).solve("rk", omega=1.2)
    assert visitor.trace("RK")["x"][-1] == run.work[-1]

    # RK takes one row a step, so without FGBK the errors get the room of the block sizes too.
    errors, blocks = panel_heights(visitor)
    visitor.choose("Methods", "FGBK")
    (alone,) = panel_heights(visitor.shows(method="rk"))
    assert alone > errors + blocks
    visitor.choose("Methods", "FGBK")
    assert panel_heights(visitor.shows(method="rk,fgbk")) == [errors, blocks]

    visitor.go("/?matrix=gaussian_300_20&method=quantile_block&max_iter=50&step=0")
    wrong_data_from_the_sidebar(visitor.shows(matrix="gaussian_300_20"))


def wrong_data_from_the_sidebar(visitor):
    expect(visitor.plot()).to_contain_text("RSE against A⁺b")
    visitor.page.get_by_text("Noise, wrong data, sparse x").click()
    visitor.page.get_by_role("spinbutton", name="Corrupted share").fill("0.2")
    visitor.page.keyboard.press("Enter")
    visitor.shows(corrupt=0.2, against="x_true").type("q", 0.6)
    visitor.shows(q=0.6).button("Whole run").click()
    problem = kc.Problem(kc.gallery.gaussian(300, 20), corrupt=0.2)
    run = problem.solve("quantile_block", q=0.6, against="x_true", max_iter=50)
    assert_allclose(visitor.shows(step=-1).trace("Quantile block")["y"], run.rse)
    expect(visitor.plot()).to_contain_text("RSE against the true x")
    visitor.choose("Matrix", "bibd_16_8")
    visitor.shows(matrix="bibd_16_8", corrupt=0.2)


def test_bad_values_in_a_link_are_shown_as_text_above_a_page_that_works(visit):
    bad = "method=![x](http://a.example/x)&matrix=<b>www.a.example</b>&x=:red[a]:smile:a@b.example"
    visitor = visit(f"/?{bad}&system=1,2,0&system=3,1,0").shows(method="fgbk,fdbk,gbk")
    alerts = visitor.page.get_by_test_id("stAlert")
    expect(alerts).to_have_count(3)
    assert alerts.locator("a, img, b, p span").count() == 0

    # x₀ solves this system. Runs of no steps still get their panel of block sizes.
    plot = visitor.plot()
    assert plot.evaluate("plot => plot._fullData.map((trace) => trace.visible)") == [True] * 6
    assert "NaN" not in plot.inner_html()

    a_long_run_streams_stops_and_gives_way(visitor.go(ENDLESS))


def a_long_run_streams_stops_and_gives_way(visitor):
    page, stop = visitor.page, visitor.button("Stop")

    def steps():
        return visitor.trace("FGBK")["x"][-1]

    def steps_on_the_server():
        old = {"link": ENDLESS[2:], "stopped": True}
        frame = page.request.post(f"{visitor.url}/lab/frame/explore", data=old).json()
        return int(frame["rows"][0]["cells"][1].replace(",", ""))

    def goes_on():
        page.wait_for_function(f"document.querySelector('.lab-plot').data[0].x.at(-1) > {steps()}")

    expect(page.locator(".lab-caption")).to_contain_text("600 × 100")
    expect(stop).to_be_visible()
    goes_on()
    assert page.get_by_role("progressbar").evaluate("bar => bar.value") > 0
    stop.click()
    expect(visitor.button("Resume")).to_be_visible()
    stopped = visitor.shows() and steps()
    assert steps_on_the_server() == stopped

    visitor.type("η", 0.5)
    expect(page.locator(".lab-table")).to_contain_text("FGBK (η = 0.5, p = 2)")
    expect(stop).to_be_visible()
    goes_on()
    assert steps_on_the_server() == stopped
