// The board of rules, as the projector and the phones show it.

import { el } from "../dom.js";

/** The ranked rules. With `race`, each has a button that calls it. */
export function ranking(entries, race) {
  const line = ({ place, rule, about, score, senders, race: changes }) => {
    const more = [about, senders > 1 && `sent by ${senders}`].filter(Boolean).join(" · ");
    const words = el("span", { title: `${rule} ${more}` }, el("code", {}, rule), " ", el("small", {}, more));
    const button = race && changes ? el("button", { onclick: () => race(changes), ariaLabel: `Race ${rule}` }, "Race") : "";
    return el("li", {}, el("b", {}, `${place}`), words, el("span", {}, score), button);
  };
  return el("ol", { className: "room-ranking", ariaLabel: "Board", tabIndex: 0, style: `--lines: ${entries.length}` }, ...entries.map(line));
}
