"""The course in docs/teaching.md: its links, and the answers to its exercises."""

import re

import pytest

from kaczmarz_ui.screens.lessons.course import CLASSES
from tests.shared import ROOT
from tests.ui.frames import finished, trace

MANUAL = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
SCALES, TAIL, POWER, SPIKES, VIEWS, DAMP = re.findall(r"\d\. Open `/\w*\?(.*?)`", MANUAL)


def ends(link, *labels):
    frame = finished(link)
    return [trace(frame, label)["x"][-1] for label in labels]


@pytest.mark.parametrize("title", CLASSES)
def test_each_class_has_its_link(title):
    assert f"{title}\n\n`/lessons?plan={'&plan='.join(CLASSES[title])}`" in MANUAL


def test_class_1():
    links = (f"{SCALES}&matrix=badly_scaled_200_50_{spread}" for spread in (1000, 10, 1))
    rk, uniform = zip(*(ends(link, "RK", "Uniform") for link in links), strict=True)
    assert uniform == (1013,) * 3
    assert rk[0] > rk[1] > rk[2] == 1013
    links = (f"{TAIL}&modes=no&matrix=conditioned_60_20_{kappa}" for kappa in (10, 20, 40))
    assert [ends(link, "RK")[0] for link in links] == pytest.approx([1900, 5800, 23_000], rel=0.02)


def test_class_2():
    assert ends(POWER, "FGBK") == ends(f"{POWER}&eta=0.0225&p=2", "FGBK") == [224]
    work = {size: ends(f"{SPIKES}&size={size}", "RBK", "LSQR") for size in (10, 12, 13, 20)}
    assert [rbk < lsqr for rbk, lsqr in work.values()] == [False, False, True, True]
    assert [work[10][0], *work[20]] == pytest.approx([26e6, 3e6, 7.7e6], rel=0.05)


def test_class_3():
    def errors(angles):
        frame = finished(f"{VIEWS}&angles={angles}", "tomography")
        return trace(frame, "FBP")["y"][-1], float(frame["rows"][0]["cells"][1])

    fbp, sart = errors(18)
    assert fbp > sart
    assert errors(19) == pytest.approx((0.145, 0.156), abs=1e-3)
    steps = [ends(f"{DAMP}&damp={damp}", "Cyclic")[0] for damp in (0, 1, 3, 10)]
    assert steps == pytest.approx([20_000, 14_000, 2500, 480], rel=0.04)
