// @ts-check
// A Streamlit field reaches the server only when it loses the focus. A click that takes the focus
// away would therefore act on the text as it was. Such a click is held here, and made again once
// the page has been rerun with the new text.

const FIELDS = "[data-testid=stTextInput] input, [data-testid=stNumberInput] input, [data-testid=stTextArea] textarea, .st-key-rule input";
const BUTTONS = "[data-testid=stButton] button, [data-testid=stDownloadButton] button, .lab button";
const QUIET_MS = 200; // one rerun may lead to another
const REDRAW_MS = 1500; // for the live figure, which a mistake in the text leaves as it is
const PATIENCE_MS = 5000; // Streamlit does not rerun for a number that it refuses
const LOOK_MS = 25;
const WATCHING = Symbol.for("kaczmarz typed");

/** @type {{field: HTMLInputElement, before: string, typed: boolean} | null} The field in focus. */
let editing = null;
/** @type {{at: number, shown: string | undefined} | null} Text whose rerun is awaited. */
let sent = null;
/** @type {HTMLElement | null} The button whose click is waiting. */
let held = null;
let [began, ended] = [0, 0]; // the times of the latest rerun

/** Streamlit calls this on every rerun. The listeners last as long as the document. */
export default function watch() {
  const app = document.querySelector("[data-testid=stApp]");
  if (!app || WATCHING in globalThis) return;
  Object.assign(globalThis, { [WATCHING]: true });
  new MutationObserver(() => {
    if (app.getAttribute("data-test-script-state") === "notRunning") ended = performance.now();
    else began = performance.now();
  }).observe(app, { attributeFilter: ["data-test-script-state"] });
  addEventListener("focusin", ({ target }) => {
    const field = /** @type {HTMLInputElement} */ (target);
    editing = field.matches?.(FIELDS) ? { field, before: field.value, typed: false } : null;
  });
  addEventListener("input", () => editing && (editing.typed = true), true);
  addEventListener("focusout", send, true);
  addEventListener("keydown", (event) => submits(event) && send(), true);
  addEventListener("click", hold, true);
}

/** @param {KeyboardEvent} event */
function submits({ key, ctrlKey, metaKey }) {
  return key === "Enter" && (editing?.field.tagName === "INPUT" || ctrlKey || metaKey);
}

/** Note that Streamlit is sending the field, if its text is new. */
function send() {
  if (!editing?.typed || editing.field.value === editing.before) return;
  Object.assign(editing, { before: editing.field.value, typed: false });
  sent = { at: performance.now(), shown: shownLink() };
}

/** @param {MouseEvent} event */
async function hold(event) {
  const button = event.target instanceof Element && event.target.closest(BUTTONS);
  if (!(button instanceof HTMLElement)) return;
  if (editing?.typed) editing.field.blur(); // a tap on a phone may leave the focus where it is
  if (ready(button)) return;
  event.stopImmediatePropagation();
  held = button;
  while (held === button && !ready(button)) await new Promise((go) => setTimeout(go, LOOK_MS));
  if (held !== button) return;
  held = null;
  (button.isConnected ? button : replacement(button))?.click();
}

/** Say whether a button would act on all that has been typed. @param {HTMLElement} button */
function ready(button) {
  const now = performance.now();
  if (!sent || now - sent.at > PATIENCE_MS) return true;
  const rerun = ended > Math.max(began, sent.at) && now - ended > QUIET_MS;
  return rerun && (!button.closest(".lab") || shownLink() !== sent.shown || now - ended > REDRAW_MS);
}

/** Find the button that a rerun has put in the place of another. @param {HTMLElement} button */
function replacement(button) {
  const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(BUTTONS)]);
  const same = (/** @type {HTMLElement} */ other) => other.textContent === button.textContent && other.ariaLabel === button.ariaLabel;
  return all.find((other) => same(other) && other.getClientRects().length);
}

function shownLink() {
  return document.querySelector(".lab")?.getAttribute("data-shown") ?? undefined;
}
