"""Compare, Paper and Theory, through their controls, in the app and on the site."""

import csv

from numpy.testing import assert_allclose
from playwright.sync_api import expect

import kaczmarz_core as kc
from benchmarks.serving import serving
from kaczmarz_ui.export.paper_tables import as_csv
from kaczmarz_ui.screens.compare import files
from kaczmarz_ui.screens.compare.settings import Compare
from kaczmarz_ui.screens.paper import columns
from kaczmarz_ui.screens.paper.settings import Paper
from kaczmarz_ui.screens.theory.listing import source_of
from tests.ui.frames import finished, trace


def counts(text):
    """Return the matrix, method, seed and iterations of each line of a CSV."""
    lines = csv.DictReader(text.splitlines())
    return [[line[name] for name in ("matrix", "method", "seed", "iterations")] for line in lines]


def saved(visitor, label):
    with visitor.page.expect_download() as pending:
        visitor.button(label).click()
    return pending.value.path().read_text("utf-8")


def apps_paper(*matrices):
    """Return the counts that the app finds with one draw."""
    return [
        line for line in counts(as_csv(columns.finished(Paper(draws=1)))) if line[0] in matrices
    ]


def test_paper_as_a_servers_first_request_and_offline(visit, mirror):
    mirror.faults["*"] = "dropped"
    with serving(env={"NUMBA_DISABLE_JIT": "1"}) as server:
        visitor = visit("/paper?draws=1", server).shows()
        expect(visitor.page.get_by_test_id("stTopNavLink").first).to_have_text("Explore")
        expect(visitor.page.locator(".lab-plot .main-svg").first).to_be_visible()
        assert counts(saved(visitor, "CSV"))[2:] == apps_paper("bibd_17_8", "bibd_16_8")


def test_theorys_tabs_and_every_formula_in_the_app(visit):
    every_method = "&".join(f"method={name}" for name in kc.METHODS)
    visitor = visit(f"/?matrix=bibd_5_3&max_iter=20&{every_method}").shows()
    page = visitor.page
    page.get_by_text("How these methods choose rows").click()
    expect(page.locator(".katex-display")).to_have_count(len(kc.METHODS))
    assert page.locator(".katex-error").count() == 0

    visitor.go_to("Theory").at("theory").shows()
    page.get_by_role("tab", name="A note on Theorem 2.1").click()
    expect(page.get_by_role("cell", name="−0.0142")).to_be_visible()
    page.get_by_role("tab", name="Formulas beside the source").click()
    expect(page.get_by_text("near_the_largest")).to_be_visible()
    visitor.choose("Method", "REK: Randomized extended Kaczmarz")
    expect(page.get_by_text("extended_projection")).to_be_visible()
    assert page.locator(".katex-error").count() == 0


def test_theory_on_the_site(tab):
    link = "matrix=gaussian_30_8&eta=0.3"
    page, apps = (
        tab.go(f"/theory/?{link}").at("theory").shows(eta=0.3).page,
        finished(link, "theory"),
    )
    for figure, name in (("contraction", "Repaired bound"), ("rate", "RK, mean of 20 seeds")):
        assert_allclose(
            tab.trace(name, plot=figure)["y"], trace(apps, name, figure=figure)["y"], 1e-6
        )
    page.get_by_role("tab", name="A note on Theorem 2.1").click()
    expect(page.get_by_role("cell", name="−0.0142")).to_be_visible()
    page.get_by_role("tab", name="Formulas beside the source").click()
    tab.field("Method").select_option("rek")
    rek, panel = kc.METHODS["rek"], page.get_by_role("tabpanel")
    expect(panel.locator("pre")).to_have_text([source_of(rek.rule), source_of(rek.step)])
    expect(panel.locator("math[display=block]")).to_have_count(2)


def test_compare_on_the_site(tab):
    tab.go("/compare/?matrix=bibd_8_4&matrix=HB/ash608&draws=3").at("compare").shows(draws=3)
    expect(tab.page.locator("#app")).to_be_visible()
    tab.button("Remove HB/ash608").click()
    tab.fill("Type a name to add to Matrices", "gaussian_30_8").shows(
        matrix="bibd_8_4,gaussian_30_8"
    )
    apps = files.finished(Compare.parse("matrix=bibd_8_4&matrix=gaussian_30_8&draws=3"), "")
    tab.dialog()
    assert counts(saved(tab, "Table (CSV)")) == counts(apps.to_csv())
    tab.close_dialog().page.get_by_title("Open FDBK on gaussian_30_8 in Explore").first.click()
    assert tab.at("explore").shows(method="fdbk").steps() == [apps.medians()[1, 1]]


def test_paper_on_the_site(tab):
    notes = tab.go("/paper/?table=full&run=10000&draws=1").at("paper").page.locator(".lab-notes")
    expect(notes).to_have_text(columns.FULL_SIZE_NEEDS_APP)
    expect(tab.page.locator("#app")).to_be_visible()
    tab.page.get_by_role("radio", name="Collection matrices").check()
    expect(tab.shows(table="collection").page.locator(".lab-notes")).to_contain_text("stat96v5")
    assert counts(saved(tab, "CSV"))[2:] == apps_paper("bibd_17_8", "bibd_16_8")
