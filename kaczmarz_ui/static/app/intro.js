import * as address from "./address.js";
import { el } from "../dom.js";
import { write } from "../live/terms.js";

const OFFERED = "kaczmarz tour offered";

/** The line that says what is going on. A newcomer is offered the `tour`, until it is answered. */
export function intro(text, tour, bar = address) {
  const line = el("div", { className: "lab-bar lab-intro" }, write(el("span"), text));
  if (!tour || remembered()) return line;
  const answer = (taken) => () => {
    remembered(true);
    offer.remove();
    if (taken) bar.go("tour", "");
  };
  const offer = el(
    "span",
    { className: "lab-bar lab-offer" },
    el("button", { className: "lab-primary", onclick: answer(true) }, "New here? Take the tour"),
    el("button", { onclick: answer(false) }, "No thanks"),
  );
  line.append(offer);
  return line;
}

/** An iframe may have no storage. */
function remembered(now = false) {
  try {
    if (now) localStorage.setItem(OFFERED, "yes");
    return Boolean(localStorage.getItem(OFFERED));
  } catch {
    return false;
  }
}
