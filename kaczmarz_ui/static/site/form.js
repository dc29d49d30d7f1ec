// @ts-check
// Draw the controls of forms/controls.py. Each keeps its element from one answer to the next, and so keeps the focus.

import { el, onChange } from "../dom.js";
import { INPUTS } from "./inputs.js";

/** @typedef {{kind: string, name: string, label: string, help: string, value: any} & Record<string, any>} Control What `described` in browser/forms.py makes. */
/** @typedef {{reason: string, marked: string}} Fault Why Python refused a value. For a rule, `marked` shows the place. */
/** @typedef {(control: Control, value?: unknown) => Promise<Fault | null>} Use Tells Python of an edit. */
/** @typedef {{use: Use, offerApp: () => void}} Host What controls may ask of the page. */
/** @typedef {{element: HTMLElement, show: (control: Control) => void}} Part */
/** @typedef {Record<string, (control: Control, host: Host) => Part>} Kinds What makes each kind of control. */

let tabCount = 0; // for their ids

/** Return a function that shows a list of controls in `parent`. @param {HTMLElement} parent @param {Host} host */
export function form(parent, host) {
  /** @type {Map<string, Part>} */
  let parts = new Map();
  return (/** @type {Control[]} */ controls) => {
    const old = parts;
    parts = new Map();
    for (const control of controls) {
      // A control that has no name, such as a note, takes over the element of the next one of its kind.
      let key = `${control.kind} ${control.name ?? control.style}`;
      while (parts.has(key)) key += "+";
      const part = old.get(key) ?? KINDS[control.kind](control, host);
      parts.set(key, part);
      part.show(control);
    }
    old.forEach((part, key) => parts.has(key) || part.element.remove());
    [...parts.values()].forEach(({ element }, place) => parent.children[place] === element || parent.insertBefore(element, parent.children[place] ?? null));
  };
}

/** Make a box, and the function that shows controls in it. @param {Host} host @param {object} properties */
function box(host, properties = {}) {
  const element = el("div", { className: "site-form", ...properties });
  return { element, show: form(element, host) };
}

/** @type {Kinds} */
const KINDS = {
  ...INPUTS,

  Note({ style }) {
    const element = el("div", { className: `site-${style}`, role: style === "error" ? "alert" : null });
    if (style === "latex") element.tabIndex = 0; // it may scroll
    return { element, show: onChange((/** @type {Control} */ { text, html }) => (html ? (element.innerHTML = html) : (element.textContent = text))) };
  },

  Code() {
    const element = el("pre", { className: "site-code" });
    return { element, show: onChange((/** @type {Control} */ { text }) => (element.textContent = text)) };
  },

  Table() {
    const element = el("div", { className: "site-table", tabIndex: 0 });
    const line = (/** @type {string} */ tag, /** @type {string[]} */ cells) => el("tr", {}, ...cells.map((text) => el(tag, {}, text)));
    const draw = (/** @type {Control} */ { columns, rows }) =>
      element.replaceChildren(el("table", {}, line("th", columns), ...rows.map((/** @type {string[]} */ cells) => line("td", cells))));
    return { element, show: onChange(draw) };
  },

  Row(_, host) {
    const { element, show } = box(host, { className: "site-row" });
    return { element, show: ({ items }) => show(items) };
  },

  Fold(_, host) {
    const [summary, inside] = [el("summary"), box(host)];
    return { element: el("details", {}, summary, inside.element), show: ({ label, items }) => ((summary.textContent = label), inside.show(items)) };
  },

  Columns(_, host) {
    const element = el("div", { className: "site-columns" });
    /** @type {ReturnType<typeof box>[]} */
    let boxes = [];
    const build = onChange((/** @type {number[]} */ widths) => {
      boxes = widths.map(() => box(host));
      element.style.setProperty("--widths", widths.map((width) => `minmax(0, ${width}fr)`).join(" "));
      element.replaceChildren(...boxes.map((column) => column.element));
    });
    return { element, show: ({ widths, columns }) => (build(widths), boxes.forEach((column, place) => column.show(columns[place]))) };
  },

  Tabs(_, host) {
    const list = el("div", { className: "site-tabs", role: "tablist" });
    const element = el("div");
    /** @type {ReturnType<typeof box>[]} */
    let panels = [];
    const open = (/** @type {number} */ chosen) =>
      panels.forEach((panel, place) => {
        panel.element.hidden = place !== chosen;
        list.children[place].setAttribute("aria-selected", place === chosen);
        list.children[place].tabIndex = place === chosen ? 0 : -1;
      });
    const build = onChange((/** @type {string[]} */ titles) => {
      panels = titles.map((title) => box(host, { id: `tab-${++tabCount}`, role: "tabpanel", ariaLabel: title }));
      list.replaceChildren(...titles.map((title, place) => el("button", { role: "tab", onclick: () => open(place) }, title)));
      panels.forEach((panel, place) => list.children[place].setAttribute("aria-controls", panel.element.id));
      element.replaceChildren(list, ...panels.map((panel) => panel.element));
      open(0);
    });
    list.onkeydown = (/** @type {KeyboardEvent} */ { key, target }) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!direction) return;
      const next = ([...list.children].indexOf(target) + direction + panels.length) % panels.length;
      open(next);
      list.children[next].focus();
    };
    const show = (/** @type {Control} */ { tabs }) => {
      build(tabs.map((/** @type {[string, Control[]]} */ [title]) => title));
      panels.forEach((panel, place) => panel.show(tabs[place][1]));
    };
    return { element, show };
  },
};
