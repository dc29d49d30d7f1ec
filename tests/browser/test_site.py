"""The site in a browser. Most tests share one tab, since Python takes seconds to start."""

import random
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from skimage.transform import radon

import kaczmarz_core as kc
from kaczmarz_core.matrices import Recipe
from kaczmarz_ui.screens.lessons import course
from kaczmarz_ui.state.choices import SLIDERS
from kaczmarz_ui.state.pages import PAGES
from kaczmarz_ui.state.settings import Experiment
from tests.browser.accessibility import serious_faults
from tests.browser.driver import PHONE, SiteVisitor
from tests.core.systems import QUANTILES
from tests.scans import misfit, plate
from tests.site import LESSONS, hosting
from tests.ui.frames import finished
from tests.ui.screens.lessons.layouts import layout, one_slide_of_each_layout
from tests.ui.screens.test_pictures import encoded
from tests.ui.screens.test_tomography import cells

IS_STORED = "name => Object.values(sessionStorage).some(text => text.includes(name))"


def test_step_counts_are_the_librarys_for_settings_drawn_at_random(tab):
    """The systems are well conditioned: on others, a last digit can change some methods' counts."""
    rng = random.Random(23)
    # On so few rows, the last bit of b changes a quantile rule's count.
    names = sorted(set(kc.METHODS) - QUANTILES)
    methods = rng.sample(names, len(names))
    for draw, chosen in enumerate(np.array_split(methods, 6)):
        m, n, seed = rng.randint(60, 90), rng.randint(12, 25), rng.randrange(1000)
        values = {name: rng.choice(SLIDERS[name].stops[10:]) for name in ("eta", "p")}
        settings = {"method": list(chosen), "seed": seed, "max_iter": 2000, **values}
        if draw % 3 == 2:
            rows = np.array([[rng.randint(-9, 9) for _ in range(7)] for _ in range(4)], float)
            settings["system"] = [",".join(f"{entry:g}" for entry in row) for row in rows]
            problem = kc.Problem(rows[:, :-1], rows[:, -1], seed=seed)
        else:
            name = [f"gaussian_{m}_{n}", f"sparse_random_{m}_{n}_0.3"][draw % 3]
            settings["matrix"] = name
            problem = kc.Problem(Recipe.parse(name).make(), seed=seed)
        tab.go(f"/?{urlencode(settings, doseq=True)}").shows(seed=seed)
        expected = [
            problem.solve(
                name,
                max_iter=2000,
                seed=seed,
                **{key: v for key, v in values.items() if key in kc.METHODS[name].parameters},
            ).iterations
            for name in chosen
        ]
        assert dict(zip(chosen, tab.steps(), strict=True)) == dict(
            zip(chosen, expected, strict=True)
        ), settings
    names, problem = sorted(QUANTILES), kc.Problem(kc.gallery.gaussian(1000, 10), corrupt=0.2)
    link = "/?matrix=gaussian_1000_10&corrupt=0.2&against=x_true&method=" + "&method=".join(names)
    tab.go(link).shows(corrupt=0.2)
    assert tab.steps() == [problem.solve(name, against="x_true").iterations for name in names]


def test_a_slide_of_each_layout_is_drawn_and_a_lecturers_own_lesson_is_walked(tab):
    def is_drawn(name):
        page.wait_for_selector(f'.lab[data-variant$=" {name}"][aria-busy="false"]')
        expect(tab.shows().page.locator(".lab-plot .main-svg:visible").first).to_be_visible()
        expect(page.locator(".lab-status")).to_be_hidden()

    page = tab.page
    kinds = {}  # The phase changes how a slide looks, but not what the site's Python must do.
    for slide in one_slide_of_each_layout():
        _, view, planes, _, has_rule = layout(slide)
        kinds.setdefault((view, planes, has_rule), slide)
    for slide in kinds.values():
        tab.go(f"/lessons/?{slide}")
        page.wait_for_selector(f'.slide[data-phase="{slide.phase}"]')
        is_drawn(slide.name)

    no_question, name, *_ = course.load([LESSONS])
    tab.go(f"/lessons/?lesson={no_question}")
    is_drawn(no_question)
    tab.type("ω", 1.5)
    tab.shows(omega=1.5).button("Next").click()
    is_drawn(name)
    page.locator(".slide-option").first.click()
    tab.has_url(phase="run").shows().page.keyboard.press("PageDown")
    tab.has_url(phase="explain")
    is_drawn(name)


@pytest.mark.parametrize(
    ("view", "link"),
    [
        ("explore", "matrix=bibd_10_5&eta=0.3&step=5"),
        ("explore", "method=custom&rule=top(d,3)&move=block&matrix=gaussian_40_10&step=2"),
        ("geometry", "eta=0.6&step=2"),
        ("tune", "matrix=bibd_6_3"),
        ("tomography", "pixels=16&angles=12&method=sart&method=cyclic&order=golden"),
    ],
)
def test_a_link_of_the_app_gives_the_apps_table(tab, view, link):
    tab.go(f"/{view.removeprefix('explore')}?{link}").at(view)
    key, _, value = link.partition("&")[0].partition("=")
    tab.shows(**{key: value})
    expected = [row["cells"][:2] for row in finished(link, view)["rows"]]
    assert [tab.row(re.escape(name))[1] for name, _ in expected] == [c for _, c in expected]


def test_controls_edit_the_link_and_back_undoes_them(tab):
    page = tab.go("/?matrix=bibd_8_4").shows(matrix="bibd_8_4").page
    tab.type("η", 0.37)
    tab.field("Matrix").select_option(label="Type a system")
    tab.fill("The rows of A, each with its b", "x + y = 3\nx - y = 1")
    tab.shows(system="1,1,3,1,-1,1", eta=0.37)
    tab.fill("The rows of A, each with its b", "1 2 |")
    expect(page.locator("#sidebar [role=alert]")).not_to_be_empty()
    page.get_by_role("checkbox", name="Your rule").check()
    rule = page.get_by_role("textbox", name="Your rule")
    rule.fill("d >")
    rule.press("Enter")
    expect(page.locator(".rule-editor [role=alert] pre")).to_contain_text("^")
    expect(rule).to_have_value("d >")
    rule.fill("top(d, size)")
    rule.press("Enter")
    tab.shows(rule="top(d, size)").button("Open in Geometry").click()
    tab.at("geometry").shows(system="1,1,3,1,-1,1").page.go_back()
    tab.at("explore").shows(rule="top(d, size)")
    assert tab.shared_link() == tab.address()
    assert tab.download("Figures as SVG").suggested_filename.endswith(".svg")
    assert "top(d, size)" in tab.download("Python script").path().read_text("utf-8")
    saved = tab.download("Saved experiment").path()
    tab.close_dialog().go("/matrices/").at("matrices").page.get_by_role("tab").first.press(
        "ArrowRight"
    )
    tab.field("Open a saved experiment").set_input_files(saved)
    tab.at("explore").shows(rule="top(d, size)", eta=0.37, system="1,1,3,1,-1,1")


def test_a_pasted_matrix_goes_nowhere_and_outlives_stopped_work(tab, site):
    A = np.random.default_rng(0).integers(-9, 9, (30, 14))
    page, asked = tab.go("/matrices/?seed=4").at("matrices").shows().page, len(site.asked)
    tab.upload("book.mat", b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM")
    expect(page.locator("#beside .site-error:visible")).to_contain_text("MATLAB")
    expect(page.locator("#app")).to_be_visible()
    tab.field("Or paste or type A").fill("\n".join(" ".join(map(str, row)) for row in A))
    tab.button("Solve it in Explore").click(delay=700)  # the preview appears while it is held
    expected = kc.Problem(A, seed=4).solve("fgbk", eta=0.15).iterations
    assert tab.at("explore").shows().steps()[0] == expected
    assert site.asked[asked:] == []

    mine = tab.address().removeprefix(tab.url)
    tab.go("/?matrix=conditioned_1400_1400_10").button("Stop").click()
    expect(page.locator(".lab-status")).to_contain_text("Stopped")
    assert tab.go(mine).shows(seed=4).steps()[0] == expected


@pytest.mark.parametrize(
    ("link", "needs_app"),
    [
        ("/?matrix=HB/ash608", True),  # an error in a frame
        ("/?matrix=gaussian_5000_5000", True),  # a notice
        ("/class/", True),
        ("/?matrix=bibd_6_3&x=the app", False),
    ],
)
def test_what_it_cannot_do_is_said_with_the_way_to_the_app(tab, link, needs_app):
    tab.go("/?matrix=bibd_7_3").at("explore").shows(matrix="bibd_7_3").go(link)
    alerts = tab.page.get_by_role("alert").filter(has_text=re.compile(r"\w"))
    expect(alerts.first).to_be_visible()
    expect(tab.page.locator("#app")).to_be_visible(visible=needs_app)


def test_the_browser_decodes_an_image_which_may_be_a_picture_or_a_sinogram(tab):
    def drawn(plot):
        figure = {"data": [tab.trace("Picture", plot=plot)]}
        return cells({"figures": {plot: figure}}, "Picture", plot)

    sinogram = radon(plate(25), np.arange(0, 180, 6))
    grey = np.round(255 * sinogram / sinogram.max()).astype(np.uint8)
    tab.go("/tomography?pixels=25&angles=2&method=lsqr&show=truth").at("tomography").shows(
        pixels=25
    )
    tab.upload("scan.png", encoded(Image.fromarray(grey).convert("RGB")))
    tab.page.wait_for_selector('.lab[aria-busy="false"][data-shown*="upload_"]')
    assert misfit(drawn("picture"), grey[:, 2:27]) < 0.01
    tab.field("It is a sinogram").check()
    tab.shows(sinogram="columns")
    assert misfit(drawn("fbp"), plate(25)) < 0.15


def test_after_one_visit_it_works_offline_and_a_reload_keeps_what_was_opened(tab, site):
    tab.go("/matrices/?method=cyclic").at("matrices").upload("three.csv", b"2,1,4\n1,3,7\n1,1,3\n")
    expect(tab.page.locator(".lab-caption")).to_contain_text("three.csv · 3 × 3")
    link = tab.address().partition("?")[2]
    tab.page.wait_for_function(IS_STORED, arg=Experiment.parse(link).matrix)
    tab.page.evaluate("navigator.serviceWorker.ready.then(Boolean)")
    site.fault = lambda handler: True  # every connection closes with no answer
    try:
        # No slide was prepared for a changed rule, so the new Python must make this one.
        tab.open("/lessons?lesson=invent&phase=run&changed=rule=top(d,3)").shows()
        expect(tab.field("Your rule")).to_have_value(re.compile("3"))
        tab.go(f"/matrices/?{link}").field("Right-hand side b").select_option("column")
        expect(tab.page.locator(".lab-caption")).to_contain_text("3 × 2")
        expected = kc.Problem([[2, 1], [1, 3], [1, 1]], [4, 7, 3]).solve("cyclic")
        assert tab.solve().steps() == [expected.iterations]
    finally:
        site.fault = None


@pytest.fixture(scope="module")
def phone_without_python(browser, site_folder):
    with hosting(site_folder) as host:
        host.fault = lambda handler: handler.path.endswith(".wasm")  # it never arrives
        visitor = SiteVisitor(browser, host, color_scheme="dark", **PHONE)
        yield visitor
        visitor.close()


def assert_fits_and_is_accessible(page):
    expect(page.locator(".lab-plot .main-svg").first).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert serious_faults(page) == []


def test_a_phone_reads_the_home_page_theory_and_the_tour_without_python(phone_without_python):
    phone = phone_without_python
    page = phone.open("/").shows().page
    assert_fits_and_is_accessible(page)
    expect(page.locator("#notices")).to_contain_text("Python could not start")
    expect(page.locator("#app")).to_be_visible()

    page.locator("#menu").tap()
    expect(page.locator("nav a:visible")).to_have_text([entry.title for entry in PAGES.values()])
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_role("link", name="Theory").tap()
    expect(page.locator("nav")).to_be_hidden()
    assert_fits_and_is_accessible(phone.at("theory").shows().page)

    phone.go("/tour/")
    for place, name in enumerate(course.stops()):
        if place:
            phone.button("Next").tap()
        page.wait_for_selector(f'.lab[data-variant="lesson {name}"] .main-svg')


def test_a_plan_leads_from_lesson_to_lesson_without_python(phone_without_python):
    phone, lessons = phone_without_python, course.lessons()
    page = phone.open("/lessons?plan=blocks&plan=greed").shows().page
    assert_fits_and_is_accessible(page)
    assert page.locator(".slide-option").count() == len(lessons["blocks"].options)
    last = len(lessons["blocks"].evidence)
    phone.go(f"/lessons/?plan=blocks&plan=greed&phase=explain&evidence={last}")
    phone.button("Next lesson").click()
    expect(page.locator(".slide h2")).to_have_text(lessons["greed"].title)
    phone.button("Back").click()
    phone.has_url(lesson="blocks", phase="explain")
    expect(phone.button("Next lesson")).to_be_visible()
