import csv
import io
from xml.etree import ElementTree

import numpy as np
import zxingcpp
from numpy.testing import assert_allclose
from PIL import Image
from playwright.sync_api import expect

import kaczmarz_core as kc
from kaczmarz_ui.state.settings import Experiment

PROBLEM = kc.Problem(kc.gallery.gaussian(30, 10))
FGBK = "FGBK (η = 0.33, p = 2)"
MARKUP = "<b>x<img src=y onerror=alert(1)>$z.csv"


def test_the_link_the_files_and_the_figures_show_what_is_on_screen(visit):
    def slide():
        return ElementTree.parse(visitor.download("Figures as SVG").path()).getroot()

    def legend(root):
        return [part.text for part in root if part.get("font-size") == "18"]

    visitor = visit("/?matrix=gaussian_30_10&method=fgbk&method=rk&method=grk").shows()
    visitor.button("Show RK").click()
    visitor.type("η", 0.33)
    text = visitor.has_url(eta=0.33).download("Histories (CSV)").path().read_text("utf-8")
    rows = [row for row in csv.DictReader(text.splitlines()) if row["method"] == FGBK]
    assert_allclose([float(row["rse"]) for row in rows], PROBLEM.solve(eta=0.33).rse)
    link = visitor.shared_link()
    assert Experiment.parse(link.partition("?")[2]).eta == 0.33
    code = Image.open(io.BytesIO(visitor.dialog().locator("img").screenshot()))
    assert zxingcpp.read_barcode(code).text == link

    assert "gaussian_30_10" in "".join((root := slide()).itertext())
    assert legend(root)[0] == FGBK
    assert [name.split()[0] for name in legend(root)] == ["FGBK", "GRK"]
    expect(visitor.page.get_by_role("dialog")).to_be_hidden()
    assert Image.open(visitor.download("Figures as PNG").path()).size == (2400, 1350)

    visitor.page.get_by_text("More settings").click()
    visitor.page.get_by_role("switch", name="Error by singular direction").press("Space")
    visitor.shows(modes="yes")
    assert not [name for name in legend(slide()) if "RK" in name]


def test_an_upload_travels_in_a_saved_experiment_and_a_course_page(visit, tmp_path):
    visitor = visit("/matrices?matrix=bibd_6_3&method=fgbk").shows().own_tab()
    A, data = kc.gallery.gaussian(6, 30), io.BytesIO()
    np.save(data, A)
    visitor.upload(MARKUP, data.getvalue())
    expect(visitor.page.locator(".lab-caption")).to_contain_text(MARKUP)
    visitor.button("Solve it in Explore").click()
    visitor.plot().wait_for()
    visitor.shows().type("η", 0.42)
    curve = visitor.shows(eta=0.42).has_url(eta=0.42).trace("FGBK")["y"]
    visitor.download("Course page (HTML)").save_as(tmp_path / "page.html")
    file = visitor.download("Saved experiment").path()
    assert MARKUP in "".join(
        ElementTree.parse(visitor.download("Figures as SVG").path()).getroot().itertext()
    )

    visitor.go_to("Matrices").at("matrices")
    visitor.choose("Matrix", "Gaussian")
    visitor.shows(matrix="gaussian_250_500")
    visitor.page.get_by_role("tab", name="Saved experiment").click()
    visitor.page.get_by_role("tabpanel").filter(visible=True).locator("input").set_input_files(file)
    assert visitor.at("explore").shows(eta=0.42).trace("FGBK")["y"] == curve

    visitor.context.set_offline(True)
    visitor.page.goto((tmp_path / "page.html").as_uri())
    expect(visitor.page.locator("h1")).to_contain_text(MARKUP)
    plot = visitor.page.locator("#plot")
    assert_allclose(plot.evaluate("plot => plot.data[0].y"), curve, 1e-4)
    visitor.slider("η").press("ArrowRight")
    visitor.slider("p").press("Home")
    run = kc.Problem(A).solve(eta=0.45, p=1)
    assert_allclose(plot.evaluate("plot => plot.data[0].y"), run.rse, 1e-4)
    expect(visitor.page.locator("table")).to_contain_text(f"FGBK (η = 0.45, p = 1){run.iterations}")


def test_a_refused_method_cannot_be_inspected_and_leaves_no_stale_figure_to_export(visit):
    link = "/?matrix=bibd_8_4&nonnegative=yes&method=lsqr&method=cyclic&inspect=lsqr"
    visitor = visit(link).shows()
    menu = visitor.page.get_by_label("Method to inspect")
    expect(menu).to_have_value("cyclic")
    expect(menu.locator("option:enabled")).to_have_text(["Cyclic"])
    visitor.switch_method("Cyclic")
    expect(visitor.page.locator(".lab-status")).to_contain_text("LSQR")
    expect(visitor.dialog().get_by_role("button", name="Saved experiment").first).to_be_visible()
    expect(visitor.button("Histories (CSV)")).to_have_count(0)
    visitor.button("Figures as PNG").click()
    expect(visitor.page.locator(".lab-status")).to_contain_text("no figure")


def test_compare_takes_a_typed_name_and_an_uploads_own_b(visit):
    visitor = visit("/matrices?matrix=bibd_6_3").own_tab().enter("A", "x + y = 3\nx - y = 1")
    expect(visitor.page.locator(".lab-caption")).to_contain_text("2 × 2")
    visitor.open("/compare?matrix=bibd_6_3&method=cyclic&draws=1").shows()
    visitor.page.get_by_role("combobox", name="Matrices").click()
    visitor.page.keyboard.type("gaussian_50_50")
    visitor.page.keyboard.press("Enter")
    visitor.shows(matrix="bibd_6_3,gaussian_50_50").page.keyboard.press("Escape")
    visitor.choose("Matrices", "Typed matrix, 2×2 with b")
    expect(visitor.shows(b="given").page.locator(".lab-table")).to_contain_text("2×2 with b")
    expect(visitor.page.get_by_role("switch", name="Use a matrix's own b")).to_be_checked()
