// A vote's options and tally, and the board of rules, as the projector and the phones show them.

import { el } from "./dom.js";

/** Make an element of a lesson's words. The server has made them safe as HTML. */
export function prose(tag, innerHTML) {
  return el(tag, { innerHTML });
}

/** The options as bars. */
export function tally({ options, answer }, counts) {
  const total = counts.reduce((a, b) => a + b, 0);
  const line = (option, place) => {
    const words = el("span", {}, prose("span", option), place === answer ? " ✓" : "");
    const bar = el("progress", { max: total || 1, value: counts[place], ariaHidden: true });
    return el("li", {}, words, el("b", {}, `${counts[place]}`), bar);
  };
  return el("ul", { className: "room-tally", ariaLabel: "Tally" }, ...options.map(line));
}

/** The ranked rules. With `race`, each has a button that calls it. */
export function ranking(entries, race) {
  const line = ({ place, rule, about, score, senders, race: changes }) => {
    const words = [score, about, senders > 1 && `sent by ${senders}`].filter(Boolean).join(" · ");
    const button = race && changes ? el("button", { onclick: () => race(changes), ariaLabel: `Race ${rule}` }, "Race") : "";
    return el("li", { value: place }, button, el("code", {}, rule), el("small", {}, words));
  };
  return el("ol", { className: "room-ranking", ariaLabel: "Board" }, ...entries.map(line));
}
