"""Use a page's real widgets in a seeded random order.

Every use must have its effect: the widget shows the new value, and the link has changed.
"""

import random
import re
from dataclasses import dataclass

from playwright.sync_api import expect

ROLES = "spinbutton|switch|checkbox|radio|combobox|slider|textbox|button"
LISTED = re.compile(rf"""- '?({ROLES}) "((?:[^"\\]|\\.)*)"(.*)""")
AREAS = "[data-testid=stSidebarUserContent], [data-testid=stMainBlockContainer]"
AREAS += ", .site > :is(aside, main)"
# Of the buttons, these change the experiment. The rest leave the page, download or only help.
BUTTONS = re.compile(
    r"(Methods:|Pin |Unpin |Remove(?! .*\.\w+$)|Step |Whole run"
    r"|Reset$|Reset experiment|Add a |Back to the )"
)
# The player may be at that step already, and an answer about b may leave b as it was.
MAY_KEEP_THE_LINK = re.compile(
    r"Speed|Step |Reset$|Right-hand side b|Which part|Or paste or type b"
)
OF_THEIR_OWN_KIND = {"Matrix", "Matrices", "Your rule"}  # other code draws others of their role
TEXTS = {
    "Your rule": ["top(d, 3)", "d >= 0.7 * max(d)", "d >= eta * quantile(d, q)"],
    "Or paste or type A": ["3 1\n1 2\n5 7", "[2 1 0; 1 3 1]"],
    "Or paste or type b": ["1 2 3"],
    "The rows of A, each with its b": [
        "x + y = 3\nx - 2y = 0\n2x + y = 4",
        "2x + y = 4\nx + 3y = 7",
    ],
}
# Options that download, or take long.
TOO_SLOW = re.compile(r"/|full size|bibd_1[6-9]|Tomography|Select all")
SETTLED = """async () => {
  const settled = () => {
    const app = document.querySelector("[data-testid=stApp]"), lab = document.querySelector(".lab");
    const sorted = (link) => `${[...new URLSearchParams(link)].sort()}`;
    const shown = lab?.dataset.shown;
    const refused = shown === "" && lab.querySelector(".lab-status[role=alert]");
    const prepared = lab?.dataset.variant.includes("lesson");  // its address holds only the changes
    const follows = refused || (prepared ? shown : sorted(shown) === sorted(location.search));
    const resting = !app || app.dataset.testScriptState === "notRunning";
    return resting && lab?.ariaBusy === "false" && follows && `${location.search} ${shown}`;
  };
  // The page is idle once it has looked the same for a few frames in a row.
  for (let same = 0, last = null, end = performance.now() + 60_000; same < 4; ) {
    if (performance.now() > end) return false;
    await new Promise(requestAnimationFrame);
    const now = settled();
    [same, last] = [now && now === last ? same + 1 : 0, now];
  }
  return true;
}"""


@dataclass(frozen=True)
class Control:
    role: str
    name: str


class Walk:
    def __init__(self, visitor, seed, thorough=False):
        """A `thorough` walk uses every widget. Any other uses one widget of each kind."""
        self.visitor, self.page, self.seed, self.thorough = visitor, visitor.page, seed, thorough
        self.done = []

    def settle(self):
        assert self.page.evaluate(SETTLED), f"{self.visitor.address()} is busy after {self.done}"
        assert self.page.get_by_test_id("stException").all_inner_texts() == [], self.done
        return self

    def has_left(self, address):
        expect(self.page, f"{self.done[-1]} had no effect on the link").not_to_have_url(address)

    def listing(self):
        """Return (control, the rest of its line in the accessibility tree), with folds open."""
        closed = self.page.locator("details:not([open]) > summary").filter(visible=True)
        if not self.thorough:  # one fold has every kind of widget that the others have
            closed = closed.filter(has_text="Noise")
        for fold in closed.filter(has_not_text=re.compile("^Methods:")).element_handles():
            fold.click()
            self.page.wait_for_function("fold => fold.parentElement.open", arg=fold)
        tree = "\n".join(area.aria_snapshot() for area in self.page.locator(AREAS).all())
        found = ((role, name.replace("''", "'"), rest) for role, name, rest in LISTED.findall(tree))
        return [
            (Control(role, name), rest)
            for role, name, rest in found
            if role != "button" or BUTTONS.match(name)
        ]

    def steps(self):
        """Use one control after another, and yield after each."""
        while True:
            usable = [c for c, rest in self.settle().listing() if not _pointless(c, rest)]
            used = {self._kind(control) for control in self.done}
            left = [control for control in usable if self._kind(control) not in used]
            if not left:
                return
            control = min(left, key=lambda c: random.Random(f"{self.seed} {c}").random())
            self.done.append(control)
            self.use(control, random.Random(f"{self.seed} value of {control}"))
            yield control

    def use(self, control, rng):
        before = self.visitor.address()
        self.page.mouse.move(0, 0)  # away from any tooltip
        element = self.page.get_by_role(control.role, name=control.name, exact=True).first
        check = getattr(self, f"_{control.role}")(element, control.name, rng)
        if not MAY_KEEP_THE_LINK.match(control.name):
            self.has_left(before)
        self.settle()
        assert "None" not in self.visitor.address(), self.done
        if check and element.count():
            check()

    def _kind(self, control):
        """Return what a widget has in common with those that the walk need not also use."""
        if control.role == "button":
            return BUTTONS.match(control.name)[0]
        if self.thorough:
            return control
        return control.role, control.name if control.name in OF_THEIR_OWN_KIND else ""

    def _spinbutton(self, box, name, rng):
        now = float(box.input_value())
        low, high = (box.get_attribute(end) for end in ("min", "max"))
        whole = box.get_attribute("step") == "1"
        near = [now + 1, now + 2, now - 1] if whole else [0.01, 0.1, 0.3, 0.5 * now, 2 * now]
        value = rng.choice(
            [v for v in near if float(low) <= v <= float(high or "inf") and v != now]
        )
        box.fill(f"{value:g}")
        box.press("Enter")
        return lambda: expect(box).to_have_value(f"{value:g}")

    def _switch(self, box, name, rng):
        on = box.is_checked()
        box.press("Space")
        return lambda: expect(box).to_be_checked(checked=not on)

    _checkbox = _switch

    def _radio(self, button, name, rng):
        button.press("Space")
        return lambda: expect(button).to_be_checked()

    def _combobox(self, menu, name, rng):
        if menu.evaluate("menu => menu.tagName") == "SELECT":
            script = "m => [...m.options].filter(o => o.value && !o.selected && !o.disabled)"
            option = rng.choice(_quick(menu.evaluate(f"{script}.map(o => o.text)")))
            menu.select_option(label=option)
            return lambda: expect(menu.locator("option:checked")).to_have_text(option)
        options = self._opened(menu)
        option = rng.choice(_quick(options.all_inner_texts()))
        options.filter(has_text=re.compile(f"^{re.escape(option)}$")).click()
        if name == "Matrices":
            self.page.keyboard.press("Escape")
            return lambda: expect(self.visitor.button(f"Remove {option}")).to_be_visible()
        return lambda: expect(menu).to_have_value(option)

    def _opened(self, menu):
        """Return a menu's other options. Streamlit closes the list if a late scroll moves it."""
        options = self.page.get_by_role("listbox").get_by_role("option", selected=False)
        for _ in range(3):
            menu.scroll_into_view_if_needed()
            self.settle()
            if menu.get_attribute("aria-expanded") != "true":
                menu.click()
            self.settle()
            if options.first.is_visible():
                return options
        raise AssertionError(f"The menu offers nothing after {self.done}")

    def _slider(self, slider, name, rng):
        place, last = int(slider.input_value()), int(slider.get_attribute("max") or 0)
        if not last:
            return None
        possible = {"ArrowLeft": place > 0, "ArrowRight": place < last}
        slider.press(rng.choice([key for key in possible if possible[key]]))
        return lambda: expect(slider).not_to_have_value(str(place))

    def _textbox(self, box, name, rng):
        if name.startswith("Exact value of"):
            slider = self.visitor.slider(name.removeprefix("Exact value of "))
            low, high = (float(slider.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
            values = (round(rng.uniform(low, min(high, low + 9)), 3) for _ in range(9))
            texts = [f"{round(v) if name.endswith('size') else v:g}" for v in values]
        else:
            texts = TEXTS[name]
        text = rng.choice([text for text in texts if text != box.input_value()])
        box.fill(text)
        box.blur()
        return lambda: expect(box).to_have_value(text)

    def _button(self, button, name, rng):
        before = self.visitor.address()
        button.click()
        if name.startswith("Methods:"):
            boxes = self.page.locator(".st-key-families").get_by_role("checkbox", checked=False)
            boxes.first.wait_for()
            self.settle()
            boxes.nth(rng.randrange(boxes.count())).press("Space")
            self.has_left(before)
            self.settle().page.keyboard.press("Escape")
            expect(self.page.locator(".st-key-families")).to_be_hidden()


def _quick(options):
    return [option for option in options if not TOO_SLOW.search(option.replace(" / s", ""))]


def _pointless(control, rest):
    if control.role == "radio":
        return "[checked]" in rest or not _quick([control.name])
    return "[disabled]" in rest
