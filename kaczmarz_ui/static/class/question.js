// @ts-check
// The dialog in which the lecturer makes up a question about whatever is on screen.

import { el } from "../dom.js";

/** @param {(question: {text: string, options: string}) => Promise<string>} ask Returns why it was refused, if it was. */
export function questionDialog(ask) {
  const text = el("input", { required: true, autocomplete: "off" });
  const options = el("textarea", { rows: 6, value: "Yes\nNo" });
  const refusal = el("p", { role: "alert" });
  const send = el("button", { className: "room-primary" }, "Ask the class");
  const cancel = el("button", { type: "button", onclick: () => element.close() }, "Cancel");
  const fields = [el("label", {}, "Question", text), el("label", {}, "Options, one on each line", options)];
  const form = el("form", {}, ...fields, refusal, el("div", { className: "room-row" }, send, cancel));
  const element = el("dialog", { className: "slide-dialog", ariaLabel: "Ask a question" }, form);
  let sending = false;
  form.onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (sending) return;
    sending = true;
    refusal.textContent = await ask({ text: text.value, options: options.value });
    sending = false;
    if (refusal.textContent) return;
    text.value = "";
    element.close();
  };
  return element;
}
