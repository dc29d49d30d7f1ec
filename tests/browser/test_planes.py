import pytest
from playwright.sync_api import expect

from kaczmarz_ui.screens.geometry.settings import Geometry
from tests.browser.in_place import swipe

LINK = "/geometry?system=0,0,1,1&system=0,1,1,2&system=1,0,1,2&start=1:3:4&viewpoint=0:0"


def test_lines_are_dragged_and_added_and_a_rerun_leaves_a_half_typed_number_alone(visit):
    visitor = visit("/geometry").shows()
    visitor.drag(visitor.point("plane", -4.2, 2.9), visitor.point("plane", 3, -2))
    visitor.page.wait_for_function(  # the points on the way are drawn too
        "parseFloat(new URLSearchParams(document.querySelector('.lab').dataset.shown).get('start'))"
        " > 2.9"
    )
    step = visitor.shows().trace("Step", plot="plane")
    assert (step["x"][0], step["y"][0]) == pytest.approx((3, -2), abs=0.05)

    before = visitor.trace("Equations", plot="plane")["y"]
    visitor.page.get_by_role("button", name="Line 1:").press("ArrowUp")
    visitor.page.wait_for_function("!location.search.includes('3.1878')")
    assert visitor.shows().trace("Equations", plot="plane")["y"][:2] != before[:2]

    visitor.page.get_by_text("More settings").click()
    seed = visitor.page.get_by_role("spinbutton", name="Seed")
    seed.fill("4")
    visitor.button("Add a line").evaluate("button => button.click()")
    expect(visitor.page.get_by_role("button", name="Line 6:")).to_be_visible()
    seed.press_sequentially("2\n")
    visitor.shows(seed=42).choose("Preset", "Inconsistent")
    expect(visitor.page.locator(".lab-notes")).to_contain_text("inconsistent")


def test_planes_turn_by_mouse_keys_and_finger_without_python(visit):
    visitor = visit(LINK, viewport={"width": 390, "height": 700}, has_touch=True).shows()
    page, plot = visitor.page, visitor.plot("space")

    def begins(right, up):
        """Whether the step is drawn from there. x₀ − x* is (0, 2, 3), and the half-side 3.15."""
        drawn = plot.locator(".traceahead-step path").first.evaluate(
            """p => {
              const at = p.getPointAtLength(0), box = p.ownerSVGElement.getBoundingClientRect();
              return [box.x + at.x, box.y + at.y];
            }"""
        )
        return drawn == pytest.approx(visitor.point("space", right / 3.15, up / 3.15), abs=0.1)

    assert begins(2, 3)
    page.route("**/lab/frame/*", lambda route: route.abort())
    plot.scroll_into_view_if_needed()
    x, y = visitor.point("space", -1.2, -1)
    visitor.drag((x, y), (x + 200, y))
    visitor.has_url(viewpoint="-90:0")
    assert begins(0, 3)
    visitor.drag((x, y - 189), (x, y))
    plot.press("ArrowDown")
    visitor.has_url(viewpoint="-90:90")
    assert begins(0, 2)
    page.unroute("**/lab/frame/*")
    visitor.shows(viewpoint="-90:90")

    def swipe_by(right, down):
        x, y = visitor.point("space", -1.2, -1)
        swipe(visitor, *((x + share * right, y + share * down) for share in (0, 0.5, 1)))

    swipe_by(100, 0)
    visitor.has_url(viewpoint="-135:90")
    top = plot.bounding_box()["y"]
    swipe_by(0, -120)
    page.wait_for_function(
        "([p, top]) => p.getBoundingClientRect().y < top - 50", arg=[plot.element_handle(), top]
    )
    visitor.shows(viewpoint="-135:90")
    expect(plot).to_contain_text("Solution: a point")

    page.get_by_role("button", name="Start: drag").press("ArrowRight")
    page.wait_for_function("!location.search.includes('start=1:3:4')")
    moved = Geometry.parse(visitor.address().partition("?")[2])
    assert moved.x0[2] == 4  # seen from above, the start keeps its height
