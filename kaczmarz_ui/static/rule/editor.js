// @ts-check
// The editor in which the user writes a rule. The app's pages, the site's pages and lessons all show this one.

import { el, include, onChange, select } from "../dom.js";
import { fitFormulas } from "../lessons/formulas.js";

/** @typedef {{reason: string, marked: string}} Mistake What is wrong with a rule, and its text with a mark under that place. */
/**
 * @typedef {object} Rule What `rule_box` in forms/rule.py returns.
 * @property {string} text
 * @property {string} move
 * @property {string} typeset
 * @property {Mistake | null} fault
 * @property {number} longest
 * @property {Record<string, string>} moves
 * @property {Record<string, string>} starts Known rules by name.
 * @property {string} help
 */

/** @type {Promise<unknown> | null} The editor's style sheet, which is fetched when an editor is first shown. */
let style = null;

/** Make a visible name for a field that already has one for screen readers. @param {string} text */
function caption(text) {
  return el("span", { className: "rule-caption", ariaHidden: true }, text);
}

/** Make an editor. It calls `change` with new values for keys of the link. @param {(values: Record<string, string>) => void} change */
export function ruleEditor(change) {
  const box = el("input", { ariaLabel: "Your rule", autocapitalize: "off", autocomplete: "off", spellcheck: false });
  const [menus, typeset] = [el("div", { className: "rule-menus" }), el("div", { className: "rule-typeset", tabIndex: 0 })];
  const [fault, help] = [el("div", { role: "alert" }), el("details")];
  const element = el("div", { className: "rule-editor", hidden: true }, caption("Rule"), box, menus, typeset, fault, help);
  box.onchange = () => change({ rule: box.value });

  const build = onChange((/** @type {Rule} */ { longest, moves, starts, help: innerHTML }) => {
    const move = select("Step", moves, () => change({ move: move.value }));
    const known = { "": "Start from…", ...Object.fromEntries(Object.entries(starts).map(([name, text]) => [text, name])) };
    const start = select("Start your rule from", known, () => start.value && change({ rule: start.value }));
    move.title = "How x moves, once your rule has chosen the rows.";
    start.title = "Writes a known rule into the box, for you to change.";
    box.maxLength = longest;
    menus.replaceChildren(caption("Step"), move, start);
    help.replaceChildren(el("summary", {}, "How to write a rule"), el("div", { innerHTML }));
  });

  /** Show a rule, or hide the editor. @param {Rule | null} rule */
  function show(rule) {
    element.hidden = !rule;
    if (!rule) return;
    const { longest, moves, starts, help } = rule;
    build({ longest, moves, starts, help });
    const [move, start] = menus.querySelectorAll("select");
    [box.value, move.value, typeset.innerHTML] = [rule.text, rule.move, rule.typeset];
    start.value = Object.values(starts).includes(rule.text) ? rule.text : "";
    fault.replaceChildren();
    fitFormulas(typeset);
    style ??= include("link", { rel: "stylesheet", href: new URL("editor.css", import.meta.url) }).catch(() => (style = null));
    style.then(() => fitFormulas(typeset));
  }

  /** Mark a mistake, and leave the text in the box for the user to correct. @param {Mistake} mistake */
  function refuse({ reason, marked }) {
    fault.replaceChildren(el("pre", { tabIndex: 0 }, marked), `${reason} The figure still shows the last good rule.`);
  }
  return { element, show, refuse };
}
