// @ts-check
// A question's options, lettered: to read, to choose from, or with a vote's counts.

import { el } from "../dom.js";

/**
 * @typedef {object} Ballot The state of a question for the person who sees it.
 * @property {number | null} [chosen] That person's own choice.
 * @property {"any" | "chosen" | "none"} [press] Which options they may press. Without it, none is a button.
 * @property {number[] | null} [counts] The tally, once it is shown.
 * @property {boolean} [voting] Whether a vote is open.
 * @property {string} [said] A line under the options.
 */

/** @param {number} place */
export const letter = (place) => "ABCDEF"[place];

/** Make an element of a lesson's words, which Python has made safe as HTML. @param {string} tag @param {string} innerHTML */
export function prose(tag, innerHTML, className = "") {
  return el(tag, { innerHTML, className });
}

/** @param {string[]} options @param {Ballot} ballot @param {(place: number) => void} [choose] */
export function optionList(options, { chosen, press, counts }, choose) {
  const total = counts?.reduce((a, b) => a + b, 0) || 1;
  const items = options.map((html, place) => {
    const parts = [el("span", { className: "slide-letter", ariaHidden: true }, letter(place)), prose("span", html)];
    const option = el(press && !counts ? "button" : "div", { className: "slide-option" }, ...parts);
    option.classList.toggle("slide-chosen", place === chosen);
    if (counts) {
      option.append(el("b", {}, `${counts[place]}`));
      option.style.setProperty("--votes", `${(100 * counts[place]) / total}%`);
    } else if (press) {
      const disabled = !(press === "any" || (press === "chosen" && place === chosen));
      Object.assign(option, { disabled, ariaPressed: place === chosen, onclick: () => choose?.(place) });
    }
    return el("li", {}, option);
  });
  return el("ol", { className: "slide-options", type: "A", ariaLabel: counts ? "Tally" : "Options" }, ...items);
}
