"""What the browser tests of lessons and classes have in common."""

from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe

from tests.browser.driver import PROJECTOR, Visitor

SIZES = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.offsetHeight);
  const plots = all(".lab-plot"), main = plots.find((p) => p.dataset.name === "curves") ?? plots[0];
  const boxes = [document.documentElement, ...all(".slide, .slide-words, .lab-table")];
  const controls = all(".lab-plot, .lab-slider, .lab-switch, .lab-player, .slide-task");
  const [words] = all(".slide-answer, .slide-question, .slide-text");
  return {
    text: parseFloat(getComputedStyle(words).fontSize),
    area: main._fullLayout.yaxis._length,
    top: plots[0].getBoundingClientRect().top,
    bottom: Math.max(...controls.map((e) => e.getBoundingClientRect().bottom)),
    scrolls: boxes.some((e) => e.scrollHeight > e.clientHeight + 1),
    wide: document.documentElement.scrollWidth > innerWidth,
  };
}"""


@contextmanager
def visiting(request, link, *, has_touch=False, viewport=PROJECTOR, color_scheme="light"):
    """Open a link on the classroom server, for several tests. Otherwise this is like `visit`."""
    browser, room, spares = map(request.getfixturevalue, ("browser", "room", "spare_contexts"))
    if spares[has_touch]:
        context = spares[has_touch].pop()
    else:
        context = browser.new_context(viewport=PROJECTOR, has_touch=has_touch)
        context.new_page().goto(f"{room.url}/_stcore/health")  # this tab keeps the process alive
    visitor = Visitor(browser, room.url, profile=context)
    visitor.page.set_viewport_size(viewport)
    visitor.page.emulate_media(color_scheme=color_scheme)
    yield visitor.open(link)
    faults = visitor.close()
    context.set_offline(False)
    spares[has_touch].append(context)
    assert faults == []


def move(visitor, link):
    """Go to a link as the browser's Forward button does, without loading the page again."""
    visitor.page.evaluate(
        """(link) => {
          history.pushState(null, "", link);
          dispatchEvent(new PopStateEvent("popstate"));
        }""",
        link,
    )
    return visitor


def on(visitor, name, phase):
    """Wait for a slide and its figure."""
    veiled = "[data-variant~=veiled]" if phase == "ask" else ":not([data-variant~=veiled])"
    visitor.page.wait_for_selector(f'.slide[data-phase={phase}] [data-variant$=" {name}"]{veiled}')
    return visitor.shows()


def click(visitor, *keys):
    for key in keys:
        visitor.page.keyboard.press(key)
    return visitor


def set_hidden(visitor, hidden):
    """Hide or show the tab. A headless browser never hides one by itself."""
    visitor.page.evaluate(
        """(value) => {
          Object.defineProperty(document, "hidden", { value, configurable: true });
          document.dispatchEvent(new Event("visibilitychange"));
        }""",
        hidden,
    )


def serious(visitor):
    """Return the serious faults of accessibility in the slide and the class's panel."""
    faults = Axe().run(visitor.page, {"include": [".room, .slide"]}).response["violations"]
    return [
        (f["id"], f["nodes"][0]["html"]) for f in faults if f["impact"] in {"serious", "critical"}
    ]
