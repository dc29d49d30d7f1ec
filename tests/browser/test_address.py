"""The address bar, the drawn curve, the shared link and the exports describe one run."""

import random
import runpy
from urllib.parse import parse_qs, urlsplit

import numpy as np
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import kaczmarz_core as kc
from kaczmarz_ui.state.settings import Experiment

GALLERY = {
    "bibd_8_4": kc.gallery.bibd(8, 4),
    "bibd_16_8": kc.gallery.bibd(16, 8),
    "gaussian_250_500": kc.gallery.gaussian(250, 500),
}
MOVES = ("typing", "uploading", "slider", "exact", "sidebar", "page", "back", "reload")


def test_a_restart_keeps_the_sliders_loses_uploads_and_the_first_click_counts(visit, new_server):
    visitor = visit("/matrices", new_server).shows().own_tab().enter("A", "[3 1; 1 2]").solve()
    visitor.type("η", 0.44)
    visitor.has_url(eta=0.44).restart(new_server).shows(matrix="bibd_16_8", eta=0.44)
    expect(visitor.page.get_by_text("The upload in this link is gone")).to_be_visible()
    assert "eta=0.44" in visitor.has_url(matrix="bibd_16_8").shared_link()
    visitor.close_dialog().restart(new_server).choose("Matrix", "Gaussian")
    visitor.shows(matrix="gaussian_250_500", eta=0.44).go_to("Theory")
    visitor.at("theory").shows(matrix="gaussian_250_500", eta=0.44).has_url(eta=0.44)


class Walk:
    """Moves as a person does, and keeps its own account of what the settings should be."""

    def __init__(self, visitor, seed):
        self.visitor, self.rng = visitor, random.Random(seed)
        self.systems = {name: (A, None) for name, A in GALLERY.items()}
        self.trail = [("explore", {"matrix": "bibd_8_4", "eta": 0.15, "p": 2.0})]

    def go(self, page=None, *, replace=False, **changes):
        here, settings = self.trail.pop() if replace else self.trail[-1]
        self.trail.append((page or here, settings | changes))
        self.visitor.at(page or here).shows(**self.wanted())

    def wanted(self):
        settings = self.trail[-1][1]
        return {k: v if k == "matrix" else f"{v:g}" for k, v in settings.items()}

    def page(self, name=None):
        here = self.trail[-1][0]
        name = name or self.rng.choice([page for page in ("theory", "explore") if page != here])
        if name != here:
            self.visitor.go_to(name.capitalize())
            self.go(name)

    def bring(self, give):
        self.page("matrices")
        system = np.array([[self.rng.randint(1, 9) for _ in range(3)] for _ in range(2)])
        system[[0, 1], [0, 1]] += 9
        before, with_b = self.trail[-1][1]["matrix"], self.rng.random() < 0.5
        rows = "\n".join(",".join(map(str, row)) for row in system)
        give(f"x,y,b\n{rows}" if with_b else rows)
        self.visitor.page.wait_for_function(f"!location.search.includes('{before}')")
        name = self.query(self.visitor.address())["matrix"][0]
        self.systems[name] = (system[:, :2], system[:, 2]) if with_b else (system, None)
        self.go(matrix=name)
        self.visitor.solve()
        self.go("explore")

    def typing(self):
        self.bring(lambda text: self.visitor.own_tab().enter("A", text))

    def uploading(self):
        self.bring(lambda text: self.visitor.own_tab().upload("A.csv", text.encode()))

    def slider(self):
        self.page("explore")
        name, symbol = self.rng.choice([("eta", "η"), ("p", "p")])
        slider = self.visitor.slider(symbol)
        self.visitor.drag(*(self.visitor.along(slider, self.rng.uniform(0.1, 0.7)) for _ in "ab"))
        self.go(replace=True, **{name: float(self.visitor.box(symbol).input_value())})

    def exact(self):
        self.page("explore")
        self.visitor.type("η", eta := self.rng.randint(5, 60) / 100)
        self.go(replace=True, eta=eta)

    def sidebar(self):
        gaussian = self.trail[-1][1]["matrix"] != "gaussian_250_500"
        self.visitor.choose("Matrix", "Gaussian" if gaussian else "bibd_16_8")
        self.go(matrix="gaussian_250_500" if gaussian else "bibd_16_8")

    def back(self):
        for _ in range(min(self.rng.randint(1, 3), len(self.trail) - 1)):
            self.visitor.page.go_back()
            self.trail.pop()
            self.go(replace=True)

    def reload(self):
        self.visitor.page.reload()
        self.go(replace=True)

    @staticmethod
    def query(url):
        return parse_qs(urlsplit(url).query)

    def check(self):
        """Check the address and the curve, and return the run that they should show."""
        self.page("explore")
        visitor, settings = self.visitor, self.trail[-1][1]
        visitor.has_url(**self.wanted())
        run = kc.Problem(*self.systems[settings["matrix"]]).solve(
            eta=settings["eta"], p=settings["p"]
        )
        curve = visitor.trace("FGBK")
        assert curve["x"][-1] == run.iterations
        assert_allclose(curve["y"], run.rse[curve["x"]], 1e-6, 1e-25)
        return run

    def check_exports(self, folder):
        visitor, run = self.visitor, self.check()
        links = (visitor.shared_link(), visitor.address())
        assert len({Experiment.parse(urlsplit(link).query) for link in links}) == 1
        visitor.download("Python script").save_as(folder / "experiment.py")
        saved = visitor.download("Saved experiment")
        saved.save_as(folder / saved.suggested_filename)
        visitor.close_dialog()
        assert_allclose(runpy.run_path("experiment.py")["runs"][0].rse, run.rse, 1e-6, 1e-25)


def test_a_random_walk(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    walk = Walk(visit("/?matrix=bibd_8_4&method=fgbk").shows(), seed=0)
    for move in walk.rng.sample(MOVES, len(MOVES)):
        print(move)
        getattr(walk, move)()
        walk.check()
    walk.check_exports(tmp_path)
