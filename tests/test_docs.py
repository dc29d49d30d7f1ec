"""The manual keeps up with the code."""

import re

import pytest

import kaczmarz_core as kc
from kaczmarz_core.base.parameters import METHOD_PARAMETERS
from tests.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("method", kc.METHODS.values(), ids=kc.METHODS)
def test_the_methods_page_lists_every_method(method):
    lines = (ROOT / "docs/methods.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| `{method.name}` |"))
    assert row.split("|")[2].strip() == ", ".join(method.parameters)
    assert row.endswith(f"| {method.source} |")


@pytest.mark.parametrize("parameter", METHOD_PARAMETERS.values(), ids=METHOD_PARAMETERS)
def test_the_methods_page_gives_the_default_of_every_parameter(parameter):
    lines = (ROOT / "docs/methods.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| `{parameter.name}` "))
    defaults = [float(cell) for cell in row.split("|")[-3:-1]]
    assert defaults == [parameter.default, parameter.in_the_app().default]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
