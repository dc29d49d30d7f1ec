// Streamlit and the live component replace controls as settings change. When that takes the focus
// away, it goes to the control of the same name, or else to the one that now stands in its place;
// on a new page, to the first.

const CONTROLS = "a[href], button, input, select, textarea, summary, [tabindex='0']";
const PARTS = "[data-testid=stSidebar], [data-testid=stMain]";
const PATIENCE_MS = 1200; // for a replacement of the same name
const LOOK_MS = 100;
let last = null;

/** Begin to watch. */
export function keepFocus() {
  addEventListener("focusin", ({ target }) => {
    const part = target.closest?.(PARTS);
    if (part) last = { target, part: part.dataset.testid, path: location.pathname, name: nameOf(target), place: controls(part).indexOf(target) };
  });
  addEventListener("pointerdown", () => (last = null), { capture: true });
  setInterval(restore, LOOK_MS);
}

function restore() {
  const lost = last && !(last.target.isConnected && usable(last.target));
  const elsewhere = ![document.body, last?.target].includes(document.activeElement);
  const part = lost && !elsewhere && document.querySelector(`[data-testid=${last.part}]`);
  if (!part) return;
  last.since ??= performance.now();
  const present = controls(part);
  const settled = !document.querySelector("[data-test-script-state=running]");
  const overdue = performance.now() - last.since > (settled ? 2 * LOOK_MS : PATIENCE_MS);
  const heir = present.find((control) => nameOf(control) === last.name);
  (heir ?? (overdue ? (present[last.path === location.pathname ? last.place : 0] ?? present.at(-1)) : null))?.focus({ preventScroll: true });
}

function controls(part) {
  return [...part.querySelectorAll(CONTROLS)].filter(usable);
}

function usable(control) {
  return !control.disabled && control.getClientRects().length > 0;
}

function nameOf(control) {
  return `${control.tagName} ${control.ariaLabel ?? (control.closest("label") ?? control).textContent}`;
}
