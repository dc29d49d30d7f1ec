// @ts-check
// The controls that can be used: boxes, menus, switches and buttons. form.js lays them out.

import { el, onChange } from "../dom.js";
import { contents, download } from "./files.js";

/** @typedef {import("./form.js").Control} Control */
/** @typedef {import("./form.js").Use} Use */

/**
 * Tie a field to its control. The field shows each new value from Python, and after an edit it shows the result.
 * @param {Use} use @param {HTMLElement} field @param {() => unknown} get Returns undefined if there is nothing to send.
 * @param {(control: Control) => void} set
 */
function bind(use, field, get, set) {
  let [latest, edits] = [/** @type {Control | null} */ (null), 0];
  const follow = onChange((/** @type {Control} */ control) => edits || set(control));
  field.onchange = async () => {
    const value = get();
    if (value === undefined || !latest) return;
    edits++;
    await use(latest, value);
    if (!--edits) set(latest);
  };
  return (/** @type {Control} */ control) => follow((latest = control));
}

/** Put a label above a field. @param {HTMLElement} field @param {(control: Control) => void} show Shows the value. */
function labelled(field, show) {
  const words = el("span");
  const element = el("label", { className: "site-field" }, words, field);
  const name = onChange((/** @type {string[]} */ [label, help]) => ([field.ariaLabel, words.textContent, element.title] = [label, label, help]));
  return { element, show: (/** @type {Control} */ control) => (name([control.label, control.help]), show(control)) };
}

/** Add a line under a control, for what goes wrong with it. @param {import("./form.js").Part} part @param {HTMLElement} fault */
function withFault({ element, show }, fault) {
  return { element: el("div", {}, element, fault), show };
}

function faultLine() {
  return el("p", { className: "site-error", role: "alert" });
}

/** @param {string} type @param {string} value @param {string} text @param {string} name */
function option(type, value, text, name = "") {
  return el("label", { className: "site-option" }, el("input", { type, value, name }), text);
}

/** @param {string[][]} options Pairs of a value and its label. */
function menuItems(options) {
  return options.map(([value, text]) => el("option", { value }, text));
}

/** @type {import("./form.js").Kinds} */
export const INPUTS = {
  Number(control, { use }) {
    const box = el("input", { type: "number", required: true, step: control.integer ? 1 : "any" });
    const get = () => (box.reportValidity() ? Number(box.value) : undefined);
    const set = (/** @type {Control} */ { low, high, value }) => Object.assign(box, { min: low, max: high ?? "", value });
    return labelled(box, bind(use, box, get, set));
  },

  Select(_, { use }) {
    const menu = el("select");
    let hasPlaceholder = false;
    const set = (/** @type {Control} */ { options, placeholder, value }) => {
      hasPlaceholder = Boolean(placeholder);
      menu.replaceChildren(...menuItems(placeholder ? [["", placeholder], ...options] : options));
      menu.value = value ?? "";
    };
    const get = () => (hasPlaceholder && menu.selectedIndex === 0 ? null : menu.value);
    return labelled(menu, bind(use, menu, get, set));
  },

  Radio({ name }, { use }) {
    const [legend, list] = [el("legend"), el("div")];
    const element = el("fieldset", {}, legend, list);
    const fill = onChange((/** @type {string[][]} */ options) => list.replaceChildren(...options.map(([value, text]) => option("radio", value, text, name))));
    const set = (/** @type {Control} */ { label, help, options, value }) => {
      [legend.textContent, element.title] = [label, help];
      fill(options);
      for (const input of list.querySelectorAll("input")) input.checked = input.value === value;
    };
    return { element, show: bind(use, element, () => list.querySelector(":checked").value, set) };
  },

  /** Each choice is a button that removes it. A menu, and perhaps a box, add another. */
  MultiSelect(control, { use }) {
    const [list, menu] = [el("div", { className: "site-chosen" }), el("select", { ariaLabel: `Add to ${control.label}` })];
    const box = el("input", { type: "text", ariaLabel: `Type a name to add to ${control.label}`, placeholder: "Or type a name", spellcheck: false, autocapitalize: "off" });
    const element = el("fieldset", { className: "site-multiple", title: control.help }, el("legend", {}, control.label), list, menu, control.accepts_new ? box : "");
    let [latest, edits] = [control, 0];
    /** @type {string[]} It is ahead of `latest` while edits are on their way. */
    let chosen = [];

    async function choose(/** @type {string[]} */ values) {
      edits++;
      draw(values);
      await use(latest, values);
      if (!--edits) draw(latest.value);
    }
    const redraw = onChange((/** @type {[string[], string[][], number | null]} */ [values, options, most]) => {
      const labels = new Map(/** @type {[string, string][]} */ (options));
      const button = (/** @type {string} */ value) => {
        const text = labels.get(value) ?? value;
        return el("button", { ariaLabel: `Remove ${text}`, onclick: () => (choose(chosen.filter((other) => other !== value)), menu.focus()) }, `${text} ×`);
      };
      const others = options.filter(([value]) => !values.includes(value));
      list.replaceChildren(...values.map(button));
      menu.replaceChildren(...menuItems([["", "Add…"], ...others]));
      box.disabled = values.length >= (most ?? Infinity);
      menu.disabled = box.disabled || !others.length;
    });
    const draw = (/** @type {string[]} */ values) => redraw([(chosen = values), latest.options, latest.most]);
    for (const field of [menu, box]) {
      field.onchange = () => {
        const value = field.value.trim();
        field.value = "";
        if (value && !chosen.includes(value)) choose([...chosen, value]);
      };
    }
    return { element, show: (next) => ((latest = next), edits || draw(next.value)) };
  },

  Toggle({ label, help }, { use }) {
    const element = Object.assign(option("checkbox", "", label), { title: help });
    const box = element.firstChild;
    return { element, show: bind(use, box, () => box.checked, ({ value }) => (box.checked = value)) };
  },

  Checklist({ label, groups }, { use }) {
    const chosen = el("b");
    const family = (/** @type {[string, object]} */ [heading, options]) =>
      el("fieldset", {}, el("legend", {}, heading), ...Object.entries(options).map(([name, text]) => option("checkbox", name, text)));
    const list = el("div", { className: "site-checklist" }, ...Object.entries(groups).map(family));
    const element = el("details", {}, el("summary", {}, `${label}: `, chosen), list);
    const shows = [...list.querySelectorAll("input")].map((box) =>
      bind(use, box, () => [box.value, box.checked], ({ value }) => (box.checked = value.includes(box.value))),
    );
    return { element, show: (control) => ((chosen.textContent = control.summary), shows.forEach((show) => show(control))) };
  },

  /** The text stays as it was typed, for as long as the control has the value that the text led to. */
  Text(control, { use }) {
    const box = el("textarea", { rows: control.lines ?? 4, placeholder: control.placeholder, spellcheck: false, autocapitalize: "off" });
    if (control.longest) box.maxLength = control.longest;
    const fault = faultLine();
    let editing = 0;
    box.onchange = async () => {
      editing++;
      fault.textContent = (await use(control, box.value))?.reason ?? "";
      editing--;
    };
    const follow = onChange((/** @type {string} */ value) => editing || ([box.value, fault.textContent] = [value, ""]));
    return withFault(labelled(box, ({ value }) => follow(value)), fault);
  },

  Search({ placeholder }, { use }) {
    const box = el("input", { type: "text", placeholder, spellcheck: false, autocapitalize: "off" });
    return labelled(box, bind(use, box, () => box.value, ({ value }) => (box.value = value)));
  },

  File(control, { use, offerApp }) {
    const [box, fault] = [el("input", { type: "file" }), faultLine()];
    box.onclick = () => (box.value = ""); // so that the same file can be opened again
    box.onchange = async () => {
      const [file] = box.files;
      if (!file) return;
      if (file.size > control.most_bytes) {
        fault.textContent = `This file is over ${Math.round(control.most_bytes / 2 ** 20)} MB. For a larger one, you need the app on your computer.`;
        return offerApp();
      }
      const data = await contents(file, control.pixels).catch(() => null);
      fault.textContent = data ? ((await use(control, data))?.reason ?? "") : "The browser could not read this file.";
    };
    return withFault(labelled(box, () => {}), fault);
  },

  RuleEditor(control, { use }) {
    const element = el("div");
    let latest = control;
    const loading = import("../rule/editor.js").then(({ ruleEditor }) => {
      const editor = ruleEditor(async (values) => {
        const fault = await use(latest, values);
        if (fault) editor.refuse(fault);
        else editor.show(latest.value);
      });
      editor.element.classList.add("rule-strip");
      element.append(editor.element);
      return onChange(editor.show);
    });
    return { element, show: (next) => ((latest = next), loading.then((follow) => follow(latest.value))) };
  },

  Button(control, { use }) {
    const element = el("button", { onclick: () => use(control) });
    const set = (/** @type {Control} */ { label, help, disabled, primary }) =>
      Object.assign(element, { textContent: label, title: help, disabled, className: primary ? "site-primary" : "" });
    return { element, show: onChange(set) };
  },

  Download({ name, label, help }) {
    const [button, fault] = [el("button", { title: help }, label), faultLine()];
    button.onclick = async () => {
      if (button.ariaBusy === "true") return;
      button.ariaBusy = "true";
      fault.textContent = await download(name);
      button.ariaBusy = "false";
    };
    return withFault({ element: button, show() {} }, fault);
  },
};
