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
MOVES = ("typing", "uploading", "slider", "exact", "sidebar", "page", "back", "reload", "restart")


def test_a_restart_keeps_the_sliders_and_the_first_click_counts(visit, new_server):
    visitor = visit("/?matrix=bibd_8_4", new_server).shows()
    visitor.type("η", 0.44)
    visitor.has_url(eta=0.44).restart(new_server)
    assert "eta=0.44" in visitor.shared_link()
    assert "eta=0.44" in visitor.download("Python script").path().read_text()
    visitor.close_dialog().restart(new_server).choose("Matrix", "Gaussian")
    visitor.shows(matrix="gaussian_250_500", eta=0.44).restart(new_server).go_to("Tune")
    visitor.at("tune").shows(matrix="gaussian_250_500", eta=0.44).has_url(eta=0.44)


def test_after_a_restart_an_upload_is_said_to_be_gone(visit, new_server):
    visitor = visit("/matrices", new_server).shows().own_tab().enter("A", "[3 1; 1 2]").solve()
    visitor.restart(new_server).shows(matrix="bibd_16_8").has_url(matrix="bibd_16_8")
    expect(visitor.page.get_by_text("The upload in this link is gone")).to_be_visible()


def test_each_change_takes_one_press_of_back(visit):
    visitor = visit("/tune?matrix=bibd_8_4&method=rk").shows()
    visitor.button("Open in Explore").click()
    visitor.at("explore").shows(method="fgbk,rk").go_to("Matrices").at("matrices").shows()
    visitor.page.get_by_role("textbox", name="Name").fill("model10")
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.get_by_text("20 × 50, 300 nonzeros")).to_be_visible()
    visitor.button("Load").click()
    visitor.shows(matrix="Lab/model10").solve()
    for page, matrix, methods in [
        ("matrices", "Lab/model10", "fgbk,rk"),
        ("matrices", "bibd_8_4", "fgbk,rk"),
        ("explore", "bibd_8_4", "fgbk,rk"),
        ("tune", "bibd_8_4", "rk"),
    ]:
        visitor.page.go_back()
        visitor.at(page).shows(matrix=matrix, method=methods).has_url(matrix=matrix)


class Walk:
    """Moves as a person does, and keeps its own account of what the settings should be."""

    def __init__(self, visitor, server, seed):
        self.visitor, self.server, self.rng = visitor, server, random.Random(seed)
        self.systems = {name: (A, None) for name, A in GALLERY.items()}
        self.trail = [("explore", {"matrix": "bibd_8_4", "eta": 0.15, "p": 2.0})]

    def go(self, page=None, *, replace=False, **changes):
        here, settings = self.trail.pop() if replace else self.trail[-1]
        self.trail.append((page or here, settings | changes))
        self.visitor.at(page or here).shows(**self.wanted())

    def wanted(self):
        settings = self.trail[-1][1]
        if settings["matrix"] not in self.systems:  # it went with a restart
            settings["matrix"] = "bibd_16_8"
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

    def restart(self):
        self.systems = {name: self.systems[name] for name in GALLERY}
        self.visitor.restart(self.server)
        self.go(replace=True)

    @staticmethod
    def query(url):
        return parse_qs(urlsplit(url).query)

    def check(self, folder):
        self.page("explore")
        visitor, settings = self.visitor, self.trail[-1][1]
        visitor.has_url(**self.wanted())
        run = kc.Problem(*self.systems[settings["matrix"]]).solve(
            eta=settings["eta"], p=settings["p"]
        )
        curve = visitor.trace("FGBK")
        assert curve["x"][-1] == run.iterations
        assert_allclose(curve["y"], run.rse[curve["x"]], 1e-6, 1e-25)

        links = (visitor.shared_link(), visitor.address())
        assert len({Experiment.parse(urlsplit(link).query) for link in links}) == 1
        visitor.download("Python script").save_as(folder / "experiment.py")
        saved = visitor.download("Saved experiment")
        saved.save_as(folder / saved.suggested_filename)
        visitor.close_dialog()
        assert_allclose(runpy.run_path("experiment.py")["runs"][0].rse, run.rse, 1e-6, 1e-25)


def test_a_random_walk(visit, new_server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    walk = Walk(visit("/?matrix=bibd_8_4&method=fgbk", new_server).shows(), new_server, seed=0)
    moves = [*MOVES, "typing", "back", "slider"]
    walk.rng.shuffle(moves)
    for move in moves:
        print(move)
        getattr(walk, move)()
        walk.check(tmp_path)
