// Acronyms and symbols, explained where they stand: on hover, focus or touch.

import { el } from "../dom.js";

const GAP_PX = 6;
const tip = el("div", { className: "lab-tip", id: "lab-tip", role: "tooltip", hidden: true });
let pattern, meanings;

addEventListener("keydown", ({ key }) => key === "Escape" && hide());
addEventListener("scroll", follow, { capture: true, passive: true });

/** Take the glossary: explanations by term. */
export function learn(terms) {
  meanings = terms;
  const words = Object.keys(terms).sort((a, b) => b.length - a.length);
  const escaped = words.map((word) => word.replace(/[+*()|]/g, "\\$&"));
  pattern = new RegExp(`\\b(${escaped.join("|")})(?![a-zA-Z])`);
}

/** Make a piece of text that explains itself. */
export function term(text, meaning) {
  const node = el("span", { className: "lab-term", tabIndex: 0 }, text);
  node.setAttribute("aria-description", meaning);
  node.onpointerenter = node.onfocus = () => show(node, meaning);
  node.onpointerleave = () => node.matches(":focus") || hide();
  node.onblur = hide;
  return node;
}

/** Set an element's text, with its terms marked. Parts that stay the same keep the focus. */
export function write(element, text) {
  const parts = text.split(pattern);
  const same = (part, i) => i % 2 === 0 || element.childNodes[i].textContent === part;
  if (element.childNodes.length !== parts.length || !parts.every(same)) {
    element.replaceChildren(...parts.map((part, i) => (i % 2 ? term(part, meanings[part]) : part)));
  }
  parts.forEach((part, i) => i % 2 || (element.childNodes[i].data = part));
  return element;
}

function show(node, meaning) {
  node.closest(".lab").append(Object.assign(tip, { textContent: meaning, hidden: false }));
  const [at, size] = [node, tip].map((element) => element.getBoundingClientRect());
  const fits = at.bottom + GAP_PX + size.height < innerHeight;
  tip.style.left = `${Math.max(GAP_PX, Math.min(at.left, innerWidth - size.width - GAP_PX))}px`;
  tip.style.top = `${fits ? at.bottom + GAP_PX : at.top - GAP_PX - size.height}px`;
}

function hide() {
  tip.hidden = true;
}

function follow() {
  if (!tip.hidden && document.activeElement.matches(".lab-term")) document.activeElement.onfocus();
  else hide();
}
