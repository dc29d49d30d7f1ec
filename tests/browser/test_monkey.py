"""Seeded random use of every control. `visit` fails the test on any script error."""

import random
from contextlib import suppress

import pytest
from playwright.sync_api import Error, expect

from kaczmarz_ui.widgets import navigation

CONTROLS = ":is([data-testid=stSidebarUserContent], [data-testid=stMainBlockContainer]) "
CONTROLS += ":is(input:not([type=file]), textarea, select, button, [role=tab], summary)"
NOT_THESE = ("Upload", "Run", "CSV", "LaTeX", "Share", "Help")
KEYS = ("ArrowRight", "ArrowLeft", "ArrowDown", "Home", "End", "PageUp")
TEXTS = ("0", "1", "2", "7", "-3", "0.5", "1e9", "", "x", "[1 2; 3 4]")
ACTIONS = 15


def act(page, rng):
    controls = page.locator(CONTROLS).filter(visible=True)
    control = controls.nth(rng.randrange(max(1, controls.count())))
    kind, name = control.evaluate(
        "c => [c.role === 'combobox' ? c.role : c.type, c.ariaLabel ?? c.textContent]", timeout=1000
    )
    if any(word in name for word in NOT_THESE):
        return
    control.focus(timeout=1000)
    if kind in {"range", "select-one", "radio"}:
        keys = [rng.choice(KEYS)]
    elif kind == "combobox":
        keys = ["ArrowDown"] * rng.randint(1, 9) + ["Enter", "Escape"]
    elif kind in {"text", "number", "textarea"}:
        control.fill(rng.choice(TEXTS), timeout=1000)
        keys = ["Enter", "Tab"]
    else:
        keys = ["Space"]
    for key in keys:
        page.keyboard.press(key)


@pytest.mark.parametrize("name", navigation.NAMES)
def test_a_page_outlives_a_reload_and_any_use_of_the_keyboard(visit, name):
    visitor = visit("/" if name == navigation.HOME else f"/{name}?draws=1").shows()
    visitor.page.reload()
    expect(visitor.shows().page.locator(".lab-plot .main-svg").first).to_be_visible()
    rng = random.Random(name)
    for _ in range(ACTIONS):
        with suppress(Error):  # the control went away, or takes no such text
            act(visitor.page, rng)
        visitor.page.wait_for_timeout(150)
        assert visitor.page.get_by_test_id("stException").count() == 0, visitor.page.url
        assert visitor.page.get_by_text("could not be drawn").count() == 0, visitor.page.url
