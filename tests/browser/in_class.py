"""What the browser tests of lessons and classes have in common."""

from tests.browser.accessibility import serious_faults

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
    return serious_faults(visitor.page, ".room, .slide")
