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

PROBLEM = kc.Problem(kc.gallery.bibd(10, 5))
MARKUP = "<b>x<img src=y onerror=alert(1)>$z.csv"


def test_the_link_and_the_files_have_the_sliders_last_values(visit):
    visitor = visit("/?matrix=bibd_10_5").shows()
    visitor.type("η", 0.33)
    visitor.has_url(eta=0.33)
    rows = csv.DictReader(
        visitor.download("Histories (CSV)").path().read_text("utf-8").splitlines()
    )
    rse = [float(row["rse"]) for row in rows if row["method"] == "FGBK (η = 0.33, p = 2)"]
    assert_allclose(rse, PROBLEM.solve(eta=0.33).rse)
    assert "eta=0.33" in visitor.download("Python script").path().read_text()

    dialog = visitor.page.get_by_role("dialog")
    link = dialog.locator("pre code").inner_text()
    assert Experiment.parse(link.partition("?")[2]) == Experiment(matrix="bibd_10_5", eta=0.33)
    assert (
        zxingcpp.read_barcode(Image.open(io.BytesIO(dialog.locator("img").screenshot()))).text
        == link
    )


def test_figures_for_slides_name_only_what_is_drawn(visit):
    def slide():
        return ElementTree.parse(visitor.download("Figures as SVG").path()).getroot()

    def legend(root):
        return [part.text for part in root if part.get("font-size") == "18"]

    visitor = visit("/?matrix=gaussian_30_10&method=fgbk&method=rk&method=grk").shows()
    visitor.button("Show RK").click()
    assert "gaussian_30_10" in "".join((root := slide()).itertext())
    assert legend(root)[0] == "FGBK (η = 0.15, p = 2)"
    assert [name.split()[0] for name in legend(root)] == ["FGBK", "GRK"]
    expect(visitor.page.get_by_role("dialog")).to_be_hidden()
    assert Image.open(visitor.download("Figures as PNG").path()).size == (2400, 1350)

    visitor.page.get_by_text("More settings").click()
    visitor.page.get_by_role("switch", name="Error by singular direction").press("Space")
    visitor.shows(modes="yes")
    assert not [name for name in legend(slide()) if "RK" in name]


def test_an_upload_travels_in_a_saved_experiment_and_a_course_page(visit, tmp_path):
    visitor, A, data = (
        visit("/matrices").shows().own_tab(),
        kc.gallery.gaussian(12, 30),
        io.BytesIO(),
    )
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

    other = visit("/matrices").shows()
    other.page.get_by_role("tab", name="Saved experiment").click()
    other.page.get_by_role("tabpanel").filter(visible=True).locator("input").set_input_files(file)
    other.plot().wait_for()
    assert other.shows(eta=0.42).trace("FGBK")["y"] == curve

    other.context.set_offline(True)
    other.page.goto((tmp_path / "page.html").as_uri())
    expect(other.page.locator("h1")).to_contain_text(MARKUP)
    plot = other.page.locator("#plot")
    assert_allclose(plot.evaluate("plot => plot.data[0].y"), curve, 1e-4)
    other.slider("η").press("ArrowRight")
    other.slider("p").press("Home")
    run = kc.Problem(A).solve(eta=0.45, p=1)
    assert_allclose(plot.evaluate("plot => plot.data[0].y"), run.rse, 1e-4)
    expect(other.page.locator("table")).to_contain_text(f"FGBK (η = 0.45, p = 1){run.iterations}")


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
    visitor = visit("/matrices").shows().own_tab().enter("A", "x + y = 3\nx - y = 1")
    expect(visitor.page.locator(".lab-caption")).to_contain_text("2 × 2")
    visitor.open("/compare?matrix=bibd_6_3&method=cyclic&draws=1").shows()
    visitor.page.get_by_role("combobox", name="Matrices").click()
    visitor.page.keyboard.type("gaussian_50_50")
    visitor.page.keyboard.press("Enter")
    visitor.shows(matrix="bibd_6_3,gaussian_50_50").page.keyboard.press("Escape")
    visitor.choose("Matrices", "Typed matrix, 2×2 with b")
    expect(visitor.shows(b="given").page.locator(".lab-table")).to_contain_text("2×2 with b")
    expect(visitor.page.get_by_role("switch", name="Use a matrix's own b")).to_be_checked()
