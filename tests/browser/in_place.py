"""Act on a page that is already open: resize it, or swipe."""

FITS = """([width, height]) => {
  const fits = ({ layout, clientWidth, clientHeight }) =>
    !clientWidth || (layout.width === clientWidth && layout.height === clientHeight);
  const still = innerWidth === width && innerHeight === height && !document.getAnimations().length;
  return still && [...document.querySelectorAll(".lab-plot")].every(fits);
}"""


def resize(visitor, width, height):
    """Change the window's size, and wait until the figures have been drawn to fit."""
    visitor.page.set_viewport_size({"width": width, "height": height})
    visitor.page.wait_for_function(FITS, arg=[width, height])


def swipe(visitor, first, *others):
    """Put a finger down at one point of the screen, move it through the others, and lift it."""
    session = visitor.context.new_cdp_session(visitor.page)
    for kind, (x, y) in [("touchStart", first), *(("touchMove", point) for point in others)]:
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
