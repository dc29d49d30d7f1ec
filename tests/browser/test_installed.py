"""The wheel, away from the checkout."""

import subprocess
import sys
import zipfile

from benchmarks.serving import LAB, serving
from kaczmarz_ui.publishing.archives import read_folder, without
from tests.shared import ROOT


def test_a_wheel_serves_the_whole_app_from_any_folder(visit, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    elsewhere.mkdir()
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    tops = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert tops == {"kaczmarz_core", "kaczmarz_ui"}
    assert "kaczmarz-lab" in next(site.glob("*.dist-info/entry_points.txt")).read_text()
    ours = without(read_folder(ROOT / "kaczmarz_ui", "*"), "*.pyc")  # the site is made of these
    assert [name for name in ours if not (site / "kaczmarz_ui" / name).exists()] == []

    (site / "kaczmarz_ui/static/proof.txt").write_text("from the wheel")
    env = {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"}  # a new place would compile afresh
    with serving(LAB, cwd=elsewhere, env=env) as server:
        visitor = visit("/tune?matrix=bibd_6_3", server).shows()
        assert visitor.page.request.get(f"{server.url}/lab/static/proof.txt").ok
        late, address = site / "kaczmarz_ui/static/late.txt", f"{server.url}/lab/static/late.txt"
        for text in ("added", "and then changed"):  # as by an upgrade while it runs
            late.write_text(text)
            assert visitor.page.request.get(address).text() == text
        late.unlink()
        assert visitor.page.request.get(address).status == 404
        accent = visitor.slider("η").evaluate("slider => getComputedStyle(slider).accentColor")
        assert accent == "rgb(0, 114, 178)"
