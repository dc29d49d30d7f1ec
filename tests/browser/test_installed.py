"""The wheel, away from the checkout."""

import subprocess
import sys
import zipfile

from benchmarks.serving import LAB, serving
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

    (site / "kaczmarz_ui/static/proof.txt").write_text("from the wheel")
    with serving(LAB, cwd=elsewhere, env={"PYTHONPATH": str(site)}) as server:
        visitor = visit("/tune", server).shows()
        assert visitor.page.request.get(f"{server.url}/lab/static/proof.txt").ok
        accent = visitor.slider("η").evaluate("slider => getComputedStyle(slider).accentColor")
        assert accent == "rgb(0, 114, 178)"
