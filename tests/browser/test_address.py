"""The address bar, the drawn curve, the shared link and the exports describe one run."""

import runpy
from urllib.parse import urlsplit

from numpy.testing import assert_allclose
from playwright.sync_api import expect

import kaczmarz_core as kc
from kaczmarz_ui.state.settings import Experiment

SYSTEM = [[12, 1], [3, 11]], [4, 7]


def settings_in(url):
    return Experiment.parse(urlsplit(url).query)


def assert_draws(visitor, problem, **parameters):
    curve, run = visitor.trace("FGBK"), problem.solve(**parameters)
    assert curve["x"][-1] == run.iterations
    assert_allclose(curve["y"], run.rse[curve["x"]], 1e-6, 1e-25)
    return run


def test_an_offline_server_restarts_and_keeps_the_sliders_but_not_the_uploads(
    visit, mirror, monkeypatch, request
):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # a server starts sooner without it
    new_server = request.getfixturevalue("new_server")
    mirror.faults["*"] = "dropped"
    visitor = visit("/?matrix=bibd_6_3", new_server).shows()
    assert mirror.requests == []
    expect(visitor.go_to("Matrices").button("Try again")).to_be_visible()
    visitor.own_tab().enter("A", "[3 1; 1 2]").solve().type("η", 0.44)
    visitor.has_url(eta=0.44).restart(new_server).shows(matrix="bibd_16_8", eta=0.44)
    expect(visitor.page.get_by_text("The upload in this link is gone")).to_be_visible()
    visitor.has_url(matrix="bibd_16_8")
    assert "eta=0.44" in visitor.shared_link()  # the first click after the restart counts


def test_sliders_uploads_back_and_a_reload_all_leave_one_experiment(visit, tmp_path, monkeypatch):
    visitor = visit("/?matrix=bibd_8_4&method=fgbk").shows()
    slider = visitor.slider("η")
    visitor.drag(visitor.along(slider, 0.2), visitor.along(slider, 0.6))
    eta = float(visitor.box("η").input_value())
    # The server has not been told of the slider when the next page opens.
    visitor.go_to("Matrices").at("matrices").shows(eta=f"{eta:g}").own_tab()
    visitor.upload("A.csv", b"x,y,b\n12,1,4\n3,11,7")
    visitor.shows(b="given").solve()
    upload, own = settings_in(visitor.address()).matrix, kc.Problem(*SYSTEM)
    assert_draws(visitor, own, eta=eta)

    visitor.type("p", 3)  # nor of this, when the sidebar makes an edit
    visitor.choose("Matrix", "Gaussian")
    visitor.shows(matrix="gaussian_250_500", p=3).has_url(matrix="gaussian_250_500", p=3)
    assert_draws(visitor, kc.Problem(kc.gallery.gaussian(250, 500)), eta=eta, p=3)
    visitor.page.go_back()
    assert_draws(visitor.shows(matrix=upload, p=3), own, eta=eta, p=3)
    visitor.page.reload()
    run = assert_draws(visitor.shows(matrix=upload, p=3), own, eta=eta, p=3)

    assert settings_in(visitor.shared_link()) == settings_in(visitor.address())
    monkeypatch.chdir(tmp_path)
    visitor.download("Python script").save_as(tmp_path / "experiment.py")
    saved = visitor.download("Saved experiment")
    saved.save_as(tmp_path / saved.suggested_filename)
    assert_allclose(runpy.run_path("experiment.py")["runs"][0].rse, run.rse, 1e-6, 1e-25)
