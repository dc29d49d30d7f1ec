"""The manual keeps up with the code."""

import re

import pytest

import kaczmarz_core as kc
from tests.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("method", kc.METHODS.values(), ids=kc.METHODS)
def test_the_methods_page_lists_every_method(method):
    lines = (ROOT / "docs/methods.md").read_text(encoding="utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| `{method.name}` |"))
    assert row.split("|")[2].strip() == ", ".join(method.parameters)
    assert row.endswith(f"| {method.source} |")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
