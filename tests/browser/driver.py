"""Use the app or the site as a person does, and read what it shows."""

import re
from contextlib import contextmanager

from playwright.sync_api import TimeoutError as BrowserTimeoutError
from playwright.sync_api import expect

from kaczmarz_ui.state.pages import PAGES

SHOWS = """(wanted) => {
  const lab = document.querySelector('.lab[aria-busy="false"]');
  const shown = new URLSearchParams(lab?.dataset.shown ?? "");
  return shown.size > 0 && Object.entries(wanted).every(([k, v]) => shown.getAll(k).join() === v);
}"""
HAS_URL = """(wanted) => {
  const query = new URLSearchParams(location.search);
  return Object.entries(wanted).every(([k, v]) => query.getAll(k).filter(Boolean).join() === v);
}"""
IDLE = """() => {
  const app = document.querySelector("[data-testid=stApp]");
  const resting = !app || app.dataset.testScriptState === "notRunning";
  return resting && !document.querySelector('[data-stale="true"], [aria-busy="true"]');
}"""
WATCH_FOR_A_RERUN = """() => {
  const app = document.querySelector("[data-testid=stApp]");
  window.rerunBegan = false;
  new MutationObserver(() => {
    window.rerunBegan ||= app.dataset.testScriptState === "running";
  }).observe(app, { attributeFilter: ["data-test-script-state"] });
}"""
RERUN_IS_OVER = """() => {
  const app = document.querySelector("[data-testid=stApp]").dataset;
  const connected = app.testConnectionState === "CONNECTED";
  return window.rerunBegan && connected && app.testScriptState === "notRunning";
}"""
GO = "url => { history.pushState(null, '', url); dispatchEvent(new PopStateEvent('popstate')); }"
LOOK_MS = 20  # between looks at a condition; a tab in the background has no animation frames

PROJECTOR = {"width": 1366, "height": 768}
PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True}
SEEN_THE_TOUR = "try { localStorage.setItem('kaczmarz tour offered', 'yes') } catch {}"


class Visitor:
    def __init__(self, browser, url, newcomer=False, profile=None, **options):
        self.url, self.faults, self._borrowed = url, [], bool(profile)
        self.origins = (url, "data:", "blob:", "file:")
        self.context = profile or browser.new_context(**{"viewport": PROJECTOR} | options)
        self.page = self.context.new_page()
        if profile:
            profile.clear_cookies()
            storage = {"origin": url, "storageTypes": "local_storage,indexeddb"}
            profile.new_cdp_session(self.page).send("Storage.clearDataForOrigin", storage)
        if not newcomer:
            (self.page if profile else self.context).add_init_script(SEEN_THE_TOUR)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._check_request)

    def _check_request(self, request):
        if not request.url.startswith(self.origins):
            self.faults.append(f"request to {request.url}")

    def close(self):
        self.faults += self.page.get_by_test_id("stException").all_inner_texts()
        for part in self.context.pages[1:] if self._borrowed else [self.context]:
            part.close()
        return self.faults

    def open(self, link):
        self.page.goto(self.url + link)
        return self

    def go(self, link):
        """Follow a link as Back does, which is much quicker than loading the page again."""
        self.page.evaluate(GO, self.url + link)
        return self

    def shows(self, **settings):
        """Wait for a finished frame with these settings."""
        self.page.wait_for_function(SHOWS, arg={k: str(v) for k, v in settings.items()})
        return self

    def at(self, page):
        self.page.wait_for_selector(f'.lab[data-view="{page}"]')
        return self

    def address(self):
        return self.page.evaluate("location.href")

    def has_url(self, **settings):
        """Wait until the address has these settings."""
        wanted = {key: str(value) for key, value in settings.items()}
        try:
            self.page.wait_for_function(HAS_URL, arg=wanted, polling=LOOK_MS)
        except BrowserTimeoutError:
            raise AssertionError(f"{self.address()} does not have {settings}") from None
        return self

    def idle(self):
        """Wait until Streamlit is not rerunning the page, and no figure is being computed."""
        self.page.wait_for_function(IDLE, polling=LOOK_MS)
        return self

    @contextmanager
    def rerun(self, **options):
        """Wait, at the end of the block, for the rerun that the block sets off."""
        self.page.evaluate(WATCH_FOR_A_RERUN)
        yield
        self.page.wait_for_function(RERUN_IS_OVER, polling=LOOK_MS, **options)

    def plot(self, name="curves"):
        return self.page.locator(f'.lab-plot[data-name="{name}"]')

    def trace(self, name, axis="y", plot="curves"):
        traces = self.plot(plot).evaluate("plot => plot.data")
        return next(t for t in traces if t.get("name") == name and t.get("yaxis", "y") == axis)

    def ranges(self):
        return self.plot().evaluate("p => ['xaxis', 'yaxis', 'yaxis2'].map(a => p.layout[a].range)")

    def point(self, plot, x, y):
        """Return the place on screen of a point of a figure."""
        return self.plot(plot).evaluate(
            """(p, [x, y]) => {
              const { xaxis, yaxis } = p._fullLayout, box = p.getBoundingClientRect();
              return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
            }""",
            [x, y],
        )

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()

    def slider(self, symbol):
        return self.page.get_by_role("slider", name=re.compile(f"^{symbol}"))

    def along(self, slider, fraction):
        box = slider.bounding_box()
        return box["x"] + fraction * box["width"], box["y"] + box["height"] / 2

    def box(self, symbol):
        return self.page.get_by_label(f"Exact value of {symbol}")

    def type(self, symbol, value):
        self.box(symbol).fill(str(value))
        self.box(symbol).press("Enter")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def row(self, label):
        row = self.page.locator(".lab-table tbody tr", has_text=re.compile(f"^{label}"))
        return row.first.locator("th, td").all_inner_texts()

    def choose(self, label, option, escape=True):
        self.page.mouse.move(0, 0)  # away from any tooltip
        if label == "Methods":
            self.switch_method(option)
            return
        self.page.get_by_role("combobox", name=label).first.click()
        self.page.keyboard.type(option)
        self.page.get_by_role("option", name=option, exact=True).last.click()
        if escape:
            self.page.keyboard.press("Escape")

    def switch_method(self, label):
        self.page.get_by_role("button", name="Methods:").click()
        self.page.locator(".st-key-families").get_by_text(re.compile(f"^{label}:")).click()
        self.page.keyboard.press("Escape")

    def own_tab(self):
        self.page.get_by_role("tab", name="Your own").click()
        return self

    def enter(self, what, text):
        """Type A or b, without waiting for it to be read."""
        box = self.page.get_by_role("textbox", name=f"Or paste or type {what}")
        box.fill(text)
        box.blur()
        return self

    def upload(self, name, data):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator("input[type=file]").first.set_input_files(file)

    def solve(self):
        self.button("Solve it in Explore").click()
        return self.at("explore").shows()

    def dialog(self):
        if not self.page.get_by_role("dialog").is_visible():
            self.button("Share and export").first.click()
        return self.page.get_by_role("dialog")

    def close_dialog(self):
        self.page.get_by_role("dialog").get_by_role("button", name="Close").click()
        expect(self.page.get_by_role("dialog")).to_be_hidden()
        return self

    def shared_link(self):
        return self.dialog().locator("pre code").inner_text()

    def download(self, label):
        button = self.dialog().get_by_role("button", name=label, exact=True).first
        with self.page.expect_download(timeout=60_000) as pending:
            button.click()
        return pending.value

    def restart(self, server):
        app = expect(self.page.get_by_test_id("stApp"))
        server.stop()
        app.not_to_have_attribute("data-test-connection-state", "CONNECTED")
        with self.rerun(timeout=90_000):  # the browser reruns the page when it reconnects
            server.start()
        return self

    def go_to(self, title):
        group = next(entry.group for entry in PAGES.values() if entry.title == title)
        if group:
            self.page.get_by_test_id("stTopNavSection").filter(has_text=group).first.click()
        self.page.get_by_role("menuitem" if group else "link", name=title, exact=True).first.click()
        return self


class SiteVisitor(Visitor):
    def __init__(self, browser, host, **options):
        super().__init__(browser, host.url, **options)
        self.origins = (*self.origins, f"blob:{host.origin}")
        self.page.set_default_timeout(90_000)
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))

    def warm(self):
        self.page.wait_for_function("navigator.serviceWorker.getRegistration().then(Boolean)")
        expect(self.page.locator("#loading")).to_be_hidden(timeout=90_000)
        return self

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def fill(self, label, text):
        self.field(label).fill(text)
        self.field(label).blur()
        return self

    def steps(self):
        cells = self.page.locator(".lab-table tbody tr > :nth-child(2)").all_inner_texts()
        return [int(re.sub(r"\D", "", cell)) for cell in cells]
