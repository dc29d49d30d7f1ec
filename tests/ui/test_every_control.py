"""Use every control of every page once, in a seeded random order, without a browser.

Each use must have its effect. Afterwards the page, its link and its exports must describe one
experiment. tests/browser/test_walk.py does the same through the widgets that draw the controls.
KACZMARZ_WALKS=20 takes twenty walks through each page, instead of one.
"""

import csv
import io
import json
import os
import random
import re
import runpy
import zipfile
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from openpyxl import Workbook
from PIL import Image
from skimage.transform import radon

from kaczmarz_ui.browser.forms import described
from kaczmarz_ui.forms import controls as c
from kaczmarz_ui.state.pages import PAGES
from kaczmarz_ui.state.settings import Experiment
from tests.scans import plate
from tests.ui.forms.visit import Visit
from tests.ui.frames import finished

SEEDS = range(int(os.environ.get("KACZMARZ_WALKS", "1")))
SMALL = "matrix=gaussian_30_10&max_iter=200"
# A page that is not listed here is walked from its default link.
LINKS = {
    "explore": f"{SMALL}&method=fgbk&method=rk&method=custom",
    "tune": SMALL,
    "theory": SMALL,
    "matrices": SMALL,
    "compare": f"{SMALL}&matrix=bibd_6_3&draws=1&method=fgbk&method=cyclic",
    "tomography": "pixels=16&angles=10",
    "paper": "draws=1&table=scaled",
}
WITH_A_VIEW = [name for name, entry in PAGES.items() if entry.has_view]
RULES = ["top(d, 3)", "d >= 0.7 * max(d)", "d >= eta * quantile(d, q)"]
SYSTEMS = ["x + y = 3\nx - 2y = 0\n2x + y = 4", "2x + y = 4\nx + 3y = 7"]
TEXTS = {"A text": ["3 1\n1 2\n5 7", "[2 1 0; 1 3 1]"], "b text": ["1 2 3"], "system": SYSTEMS}
# Options that download a matrix, or that take long to run.
TOO_SLOW = re.compile(r"/|^full$|bibd_1[6-9]|^tomography|^tall$|40000")
# These edit what is about to be read, and may leave the link as it was.
MAY_KEEP_THE_LINK = re.compile(r"b from|b text|A \w+|search \w+")
# These buttons lead to another page, or to the collection.
LEADING_AWAY = {"solve", "open in explore", "load", "try again"}


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def matrix_files():
    """Return files by name, each with the words that its caption must have."""
    A = np.random.default_rng(0).integers(-9, 9, (7, 4))
    book = Workbook()
    book.active.title = "A"
    book.create_sheet("b")
    for row in A[:6].tolist():
        book["A"].append(row)
        book["b"].append([sum(row)])
    files = {
        "plain.csv": ("7 × 4", lambda file: np.savetxt(file, A, "%d", ",")),
        "sheets.xlsx": ("6 × 4", book.save),
        "sparse.mtx": ("5 × 4", lambda file: scipy.io.mmwrite(file, scipy.sparse.coo_array(A[:5]))),
        "both.npz": ("7 × 3", lambda file: np.savez(file, A=A[:, :3], b=A[:, 3])),
    }
    return {name: (written(write), f"{name} · {shape}") for name, (shape, write) in files.items()}


def scan_files():
    picture = plate(32)
    image = Image.fromarray(np.uint8(255 * picture / picture.max()))
    views = radon(picture, np.arange(0, 180, 10))
    return {
        "plate.png": (written(lambda file: image.save(file, "PNG")), "% noise"),
        "views.npy": (written(lambda file: np.save(file, views)), "18 views"),
    }


def frame_of(visit):
    return finished(str(visit.settings), visit.name, visitor=visit.visitor)


def new_values(control):
    """Return the values that the walk may give a control."""
    now = control.value
    match control:
        case c.Number(low=low, high=high, integer=integer):
            near = [now + 1, now + 2, now - 1] if integer else [0.01, 0.1, 0.3, now / 2, 2 * now]
            return [value for value in near if low <= value <= high and value != now]
        case c.Select(options=options):
            return [option for option in options if option != now and not TOO_SLOW.search(option)]
        case c.MultiSelect(options=options):
            return [[*now, one] for one in options if one not in now and not TOO_SLOW.search(one)]
        case c.Toggle():
            return [not now]
        case c.Checklist(groups=groups):
            return [(one, True) for group in groups.values() for one in group if one not in now]
        case c.RuleEditor():
            return [{"rule": rule} for rule in RULES if rule != now["text"]]
        case c.Text(name=name):
            return [text for text in TEXTS[name] if text != now]
        case c.File() | c.Search():  # files are given below, and a search only shortens a list
            return []
    raise AssertionError(f"The walk does not know how to use {control}")


def shows(control, value):
    match control:
        case c.Checklist():
            return value[0] in control.value
        case c.RuleEditor():
            return control.value["text"] == value["rule"]
        case c.Text(name="system"):  # it is written out again, in its own way
            return len(control.value.splitlines()) == len(value.splitlines())
    return control.value == value


def use_control(visit, name, rng):
    control, before = visit.controls[name], visit.settings
    if isinstance(control, c.Button):
        visit.press(name)
    else:
        value = rng.choice(new_values(control))
        after = visit.set(name, value).controls.get(name)
        assert after is None or shows(after, value), (name, value)
    assert MAY_KEEP_THE_LINK.match(name) or visit.settings != before, name


def keys_of_the_view(visit):
    """Return the keys that the view's sliders and switches edit, each with its other values."""
    view = visit.page.live.data()
    offered = {slider["name"]: slider["stops"][:30] for slider in view["sliders"]}
    offered |= {switch["name"]: list(switch["options"]) for switch in view["switches"]}
    return {
        key: [value for value in values if value != getattr(visit.settings, key)]
        for key, values in offered.items()
    }


def use_key(visit, key, rng):
    value = rng.choice(keys_of_the_view(visit)[key])
    visit.session.read({key: [str(value)]})
    assert getattr(visit.rerun().settings, key) == value


def can_be_used(control):
    if isinstance(control, c.Button):
        return not control.disabled and control.name not in LEADING_AWAY
    return isinstance(control, c.Input) and bool(new_values(control))


def walk(visit, seed):
    """Use each control once, including those that appear on the way. Return their names."""
    done = []
    while True:
        uses = {name: use_control for name, one in visit.controls.items() if can_be_used(one)}
        uses |= dict.fromkeys(keys_of_the_view(visit), use_key)
        if not (left := uses.keys() - done):
            return done
        done.append(name := min(left, key=lambda name: random.Random(f"{seed} {name}").random()))
        uses[name](visit, name, random.Random(f"{seed} value of {name}"))
        assert type(visit.settings)().updated(visit.settings.query()) == (visit.settings, []), done


def without_times(rows):
    """Times differ if a run is made again."""
    return [[re.sub(r"[\d.,]+ (µs|ms|s)\b", "a time", cell) for cell in row] for row in rows]


def run_script(download):
    Path("script.py").write_text(download.make(), "utf-8")
    return runpy.run_path("script.py")


def check_explores_files(visit, frame):
    files = visit.files
    Path(files["saved"].file_name).write_bytes(files["saved"].make())
    with zipfile.ZipFile(files["saved"].file_name) as archive:
        keys = json.loads(archive.read("experiment.json"))["settings"]
    assert Experiment.parse(urlencode(keys, doseq=True)) == visit.settings
    if "error" in frame:
        assert files.keys() == {"saved"}
        return
    runs = {}
    for line in csv.DictReader(io.StringIO(files["histories"].make())):
        runs.setdefault((line["method"], line["seed"]), []).append(float(line["rse"]))
    for errors, run in zip(runs.values(), run_script(files["script"])["runs"], strict=True):
        # Which way a tie between two rows falls can depend on rounding, so only the start is exact.
        assert errors[:2] == pytest.approx(run.rse[:2].tolist(), abs=1e-12)
        assert len(errors) - 1 == pytest.approx(run.iterations, rel=0.2, abs=2)
    rows = [row["cells"] for row in frame["rows"]]
    for method, steps, *_ in rows:
        label = method.removeprefix("Pinned ").split(" (")[0]
        lengths = [len(errors) - 1 for (name, _), errors in runs.items() if name.startswith(label)]
        assert int(steps.split()[0].replace(",", "")) in lengths
    page = files["course page"].make()
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    eta, p = data["start"]
    opening = [data["rows"][place] for place in data["cells"][p][eta]]
    assert data["columns"] == frame["columns"][:7]
    assert without_times(opening) == without_times(rows)


def check_compares_files(visit, frame):
    def counts(text):
        lines = csv.DictReader(io.StringIO(text))
        return sorted((x["matrix"], x["method"], x["seed"], x["iterations"]) for x in lines)

    files = visit.files
    assert counts(files["csv"].make()) == counts(run_script(files["script"])["table"].to_csv())
    typeset = re.findall(r"& iterations &(.*)", files["latex"].make())
    on_screen = [row["cells"] for row in frame["rows"] if row["cells"][0] == "iterations"]
    assert len(on_screen) == len(visit.settings.matrix)
    for line, cells in zip(typeset, on_screen, strict=True):
        assert re.findall(r"\d+", line) == re.findall(r"\d+", " ".join(cells))


FILES = {"explore": check_explores_files, "compare": check_compares_files}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("page", WITH_A_VIEW)
def test_a_page(page, seed):
    visit = Visit(page, LINKS.get(page, ""))
    assert walk(visit, seed)
    reloaded = Visit(page, str(visit.settings), visit.visitor)
    assert described(reloaded.page.sidebar) == described(visit.page.sidebar)
    assert reloaded.page.live.data() == visit.page.live.data()
    if page == "paper":  # its tables take seconds, and tests/ui/screens checks them
        return
    frame = frame_of(visit)
    assert "figures" in frame or visit.settings.nothing_to_run, frame
    if page in FILES:
        FILES[page](visit, frame)


@pytest.mark.parametrize(
    ("page", "chooser", "files"),
    [("matrices", "A file", matrix_files), ("tomography", "picture", scan_files)],
)
def test_each_upload_replaces_the_last_and_takes_the_pages_controls(page, chooser, files):
    visit = Visit(page, LINKS[page])
    for name, (data, caption) in files().items():
        assert caption in frame_of(visit.set(chooser, (name, data)))["caption"]
    if page == "matrices":
        visit = Visit("explore", str(visit.settings), visit.visitor)
        assert caption in frame_of(visit)["caption"]
        check_explores_files(visit, frame_of(visit))
    else:
        assert walk(visit, seed=0)
        assert "figures" in frame_of(visit)
