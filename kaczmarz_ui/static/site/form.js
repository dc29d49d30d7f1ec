// @ts-check
// Show the controls of forms/controls.py. Each keeps its element from one answer to the next, and so its focus.

import { el, onChange } from "../dom.js";

/** @typedef {{kind: string, label: string, help: string, value: any} & Record<string, any>} Control What `described` in browser/forms.py makes. */
/** @typedef {(control: Control, value?: unknown) => Promise<string | null>} Use Tells Python, and returns what was wrong, if anything. */
/** @typedef {{element: HTMLElement, show: (control: Control) => void}} Part */

/** Return a function that shows a list of controls in `parent`. @param {HTMLElement} parent @param {Use} use */
export function form(parent, use) {
  /** @type {Map<string, Part>} */
  let parts = new Map();
  return (/** @type {Control[]} */ controls) => {
    const old = parts;
    parts = new Map();
    for (const control of controls) {
      let key = `${control.kind} ${control.label ?? control.style}`;
      while (parts.has(key)) key += "+";
      const part = old.get(key) ?? KINDS[control.kind](control, use);
      parts.set(key, part);
      part.show(control);
    }
    old.forEach((part, key) => parts.has(key) || part.element.remove());
    [...parts.values()].forEach(({ element }, place) => parent.children[place] === element || parent.insertBefore(element, parent.children[place] ?? null));
  };
}

/**
 * Tie a field to its control. It shows a new value from Python, and after an edit whatever came of that.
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

/** @param {Control} control @param {HTMLElement} field */
function labelled({ label, help }, field) {
  field.ariaLabel = label;
  return el("label", { className: "site-field", title: help }, el("span", {}, label), field);
}

/** @param {string} type @param {string} value @param {string} text @param {string} name */
function option(type, value, text, name = "") {
  return el("label", { className: "site-option" }, el("input", { type, value, name }), text);
}

/** @param {Blob} file @returns {Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: reject, onload: () => resolve(`${reader.result}`.split("base64,")[1] ?? "") });
    reader.readAsDataURL(file);
  });
}

/**
 * Decode an image to a grey value and an opacity for each pixel, since Python has no Pillow here.
 * @param {File} file @param {number[]} pixels As `File` in forms/controls.py has them.
 */
async function decoded(file, [most, reducedTo]) {
  const image = await createImageBitmap(file, { colorSpaceConversion: "none" });
  const factor = image.width * image.height > most ? Math.ceil(Math.sqrt((image.width * image.height) / reducedTo)) : 1;
  const [width, height] = [image.width, image.height].map((side) => Math.ceil(side / factor));
  const canvas = Object.assign(el("canvas", { width, height }).getContext("2d"), { imageSmoothingQuality: "high" });
  canvas.drawImage(image, 0, 0, width, height);
  image.close();
  const { data: rgba } = canvas.getImageData(0, 0, width, height);
  const layers = new Uint8ClampedArray(rgba.length / 2);
  for (let i = 0; i < rgba.length; i += 4) {
    layers[i / 2] = 0.299 * rgba[i] + 0.587 * rgba[i + 1] + 0.114 * rgba[i + 2]; // as Pillow weighs them
    layers[i / 2 + 1] = rgba[i + 3];
  }
  return { width, data: await base64(new Blob([layers])) };
}

/** What Python takes for a file. @param {File} file @param {Control} control */
async function contents(file, { pixels }) {
  const image = pixels && (await decoded(file, pixels).catch(() => null));
  return { name: file.name, ...(image ?? { data: await base64(file) }) };
}

/** @type {Record<string, (control: Control, use: Use) => Part>} */
const KINDS = {
  Number(control, use) {
    const box = el("input", { type: "number", required: true, step: control.integer ? 1 : "any" });
    const get = () => (box.reportValidity() ? Number(box.value) : undefined);
    const set = (/** @type {Control} */ { low, high, value }) => Object.assign(box, { min: low, max: high ?? "", value });
    return { element: labelled(control, box), show: bind(use, box, get, set) };
  },

  Select(control, use) {
    const menu = el("select");
    const set = (/** @type {Control} */ { options, placeholder, value }) => {
      const all = [...(placeholder ? [["", placeholder]] : []), ...options];
      menu.replaceChildren(...all.map(([name, text]) => el("option", { value: name }, text)));
      menu.value = value ?? "";
    };
    return { element: labelled(control, menu), show: bind(use, menu, () => menu.value || null, set) };
  },

  Radio({ label, help }, use) {
    const [element, list] = [el("fieldset", { title: help }, el("legend", {}, label)), el("div")];
    const fill = onChange((/** @type {string[][]} */ options) => list.replaceChildren(...options.map(([name, text]) => option("radio", name, text, label))));
    const set = (/** @type {Control} */ { options, value }) => {
      fill(options);
      for (const input of list.querySelectorAll("input")) input.checked = input.value === value;
    };
    element.append(list);
    return { element, show: bind(use, element, () => list.querySelector(":checked").value, set) };
  },

  Toggle({ label, help }, use) {
    const element = Object.assign(option("checkbox", "", label), { title: help });
    const box = element.firstChild;
    return { element, show: bind(use, box, () => box.checked, ({ value }) => (box.checked = value)) };
  },

  Checklist({ label, groups }, use) {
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

  /** The text stays as it was typed, for as long as the value is the one that it led to. */
  Text(control, use) {
    const box = el("textarea", { rows: 4, maxLength: control.longest, placeholder: control.placeholder, spellcheck: false, autocapitalize: "off" });
    const fault = el("p", { className: "site-error", role: "alert" });
    let editing = 0;
    box.onchange = async () => {
      editing++;
      fault.textContent = await use(control, box.value);
      editing--;
    };
    const follow = onChange((/** @type {string} */ value) => editing || ([box.value, fault.textContent] = [value, ""]));
    return { element: el("div", {}, labelled(control, box), fault), show: ({ value }) => follow(value) };
  },

  File(control, use) {
    const [box, fault] = [el("input", { type: "file" }), el("p", { className: "site-error", role: "alert" })];
    box.onclick = () => (box.value = ""); // so that the same file can be opened again
    box.onchange = async () => {
      const [file] = box.files;
      if (!file) return;
      const tooLarge = `This file is over ${Math.round(control.most_bytes / 2 ** 20)} MB. A larger one needs the app on your computer.`;
      const data = file.size > control.most_bytes ? null : await contents(file, control).catch(() => undefined);
      if (data == null) fault.textContent = data === null ? tooLarge : "The browser could not read this file.";
      else fault.textContent = await use(control, data);
    };
    return { element: el("div", {}, labelled(control, box), fault), show() {} };
  },

  Button(control, use) {
    const element = el("button", { title: control.help, onclick: () => use(control) }, control.label);
    return { element, show: ({ disabled }) => (element.disabled = disabled) };
  },

  Note({ style }) {
    const element = el(style === "code" ? "pre" : "div", { className: `site-${style}`, role: style === "error" ? "alert" : null });
    if (style === "latex" || style === "code") element.tabIndex = 0; // it may scroll
    return { element, show: onChange((/** @type {Control} */ { text, html }) => (html ? (element.innerHTML = html) : (element.textContent = text))) };
  },

  Row(_, use) {
    const element = el("div", { className: "site-row" });
    const show = form(element, use);
    return { element, show: ({ items }) => show(items) };
  },

  Fold({ label }, use) {
    const inside = el("div", { className: "site-form" });
    const show = form(inside, use);
    return { element: el("details", {}, el("summary", {}, label), inside), show: ({ items }) => show(items) };
  },
};
