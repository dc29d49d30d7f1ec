// @ts-check
// The dialog in which the lecturer makes up a question about whatever is on screen.

import { el } from "../dom.js";
import { optionList, prose } from "../lessons/options.js";

const HELP = "The question is shown exactly as you type it, except that mathematics between dollar signs, such as $\\eta^2$, is typeset.";

/** @typedef {{text: string, options: string}} Typed */

/**
 * @param {(question: Typed) => Promise<string>} ask Returns the reason if the server refuses the question.
 * @param {(question: Typed) => Promise<{question?: string, options: string[]}>} typeset Returns the question as HTML.
 */
export function questionDialog(ask, typeset) {
  const text = el("input", { required: true, autocomplete: "off" });
  const options = el("textarea", { rows: 4, value: "Yes\nNo" });
  const refusal = el("p", { role: "alert" });
  const send = el("button", { className: "room-primary" }, "Ask the class");
  const cancel = el("button", { type: "button", onclick: () => element.close() }, "Cancel");
  const fields = [el("label", {}, "Question", text), el("label", {}, "Options, one on each line", options)];
  const preview = el("div", { className: "room-preview", role: "group", ariaLabel: "Preview" });
  const form = el("form", {}, ...fields, el("p", {}, HELP), preview, refusal, el("div", { className: "room-row" }, send, cancel));
  const element = el("dialog", { className: "slide-dialog", ariaLabel: "Ask a question" }, form);
  let [sending, edits] = [false, 0];
  form.oninput = async () => {
    const edit = ++edits;
    const words = text.value.trim() ? await typeset({ text: text.value, options: options.value }).catch(() => null) : null;
    if (edit !== edits) return;
    preview.replaceChildren(...(words?.question ? [prose("div", words.question, "slide-question"), optionList(words.options, {})] : []));
  };
  form.onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (sending) return;
    sending = true;
    refusal.textContent = await ask({ text: text.value, options: options.value });
    sending = false;
    if (refusal.textContent) return;
    text.value = "";
    form.oninput();
    element.close();
  };
  return element;
}
