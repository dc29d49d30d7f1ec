// @ts-check
// Listen to a presenter's clicker, which sends the same key presses as a keyboard.

/** @type {Record<string, number>} */
const KEYS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1, ArrowDown: 1, ArrowUp: -1 };
const USES_ARROWS = "input, select, textarea, a, summary, [tabindex='0'], .lab-handle";

/**
 * Call `turn` with 1 or −1 for each press. PageDown and PageUp work whichever control has the focus.
 * @param {(direction: number) => void} turn
 * @param {(key: string) => boolean} wanted Whether this key should turn the slide now.
 * @param {AbortSignal} signal
 */
export function onClicker(turn, wanted, signal) {
  const press = (/** @type {KeyboardEvent} */ event) => {
    const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event;
    if (!(key in KEYS) || altKey || ctrlKey || metaKey || shiftKey || !wanted(key)) return;
    if (document.querySelector("dialog[open], [role=dialog]")) return;
    if (target instanceof Element && target.matches(key.startsWith("Arrow") ? USES_ARROWS : "textarea")) return;
    event.preventDefault();
    if (!event.repeat) turn(KEYS[key]); // a key that is held must not run on to the answer
  };
  addEventListener("keydown", press, { signal });
}
