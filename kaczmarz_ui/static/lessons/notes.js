// @ts-check
// What a student who works alone predicted and found. It is kept in the browser, and sent nowhere.

import { el } from "../dom.js";
import { recall, remember } from "./storage.js";

const KEY = "kaczmarz notes";
const LONGEST = 1000;
const KEPT_HERE = "Save your notes before you leave. Only this browser has them, and Safari may erase them after a week without a visit.";
const NOT_KEPT = "This browser cannot store your notes. Save them before you leave.";

/** @typedef {import("./slide.js").Words} Words */
/**
 * @typedef {object} Note Later releases must still be able to read these.
 * @property {string} name
 * @property {string} title
 * @property {string} question HTML, as are the options, the text and the explanation. It is empty for a slide with no question.
 * @property {string[]} options
 * @property {string} [text] The words of a slide with no question.
 * @property {number} [prediction]
 * @property {string} [found] As it was typed.
 * @property {{view: string, settings: string, link: string}} [figure] The experiment as it was left, and its slide.
 * @property {number | null} [answer] It is stored once the student has seen it.
 * @property {string} [explanation]
 */

/** Return the notes that have a prediction or a finding, in the order in which they were begun. */
export function written() {
  return all().filter((note) => note.prediction !== undefined || note.found);
}

/**
 * Return the note on a lesson. If a lecturer changes a question, it may mean something else, so it gets a new note.
 * A built-in lesson keeps its meaning for as long as it keeps its title, so its note survives new wording.
 * @param {Words} words
 */
export function noteOn({ name, title, question, builtIn }, notes = all()) {
  const named = notes.filter((note) => note.name === name);
  return named.find((note) => note.question === question) ?? named.find((note) => builtIn && note.title === title);
}

/** Return how the student has changed a lesson's experiment, as values such as "eta=0.3". @param {Note | undefined} note */
export function changesIn(note) {
  return new URLSearchParams(note?.figure?.link).getAll("changed");
}

/** Add to a lesson's note, and say whether it will outlive the page. @param {Words} words @param {Partial<Note>} more */
export function keep(words, more) {
  const [notes, { name = "", title = "", question, options, text }] = [all(), words];
  const note = noteOn(words, notes);
  const added = text ? { text, ...more } : more;
  if (note) Object.assign(note, added);
  else notes.push({ name, title, question, options, ...added });
  return remember(KEY, JSON.stringify(notes));
}

/** @returns {Note[]} */
function all() {
  try {
    return JSON.parse(recall(KEY) ?? "[]").filter((/** @type {Note} */ note) => Array.isArray(note?.options));
  } catch {
    return [];
  }
}

/**
 * The line for a finding, and the buttons for all the notes.
 * @param {() => Promise<number>} save Returns how many figures could not be drawn.
 * @param {() => void} erased
 */
export function notesBox(save, erased) {
  /** @type {Words} */
  let current;
  const box = el("textarea", { rows: 2, maxLength: LONGEST });
  const [label, said] = [el("label", {}, "What I found", box), el("p", { role: "status" })];
  const download = el("button", { title: "One page with your questions, predictions, findings and figures." }, "Save my notes");
  const erase = el("button", {}, "Erase my notes");
  const buttons = el("div", { className: "slide-row" }, download, erase);
  const advice = el("p", { className: "slide-advice" }, KEPT_HERE);
  box.oninput = () => {
    said.textContent = keep(current, { found: box.value }) ? "" : NOT_KEPT;
    showButtons();
  };
  download.onclick = async () => {
    if (download.ariaDisabled === "true") return;
    [download.ariaDisabled, said.textContent] = [true, "Drawing your figures…"];
    const missing = await save().finally(() => ([download.ariaDisabled, said.textContent] = [false, ""]));
    const figures = missing === 1 ? "1 figure" : `${missing} figures`;
    if (missing) said.textContent = `Your notes were saved without ${figures} that could not be drawn. If you are offline, save them again once you are connected.`;
  };
  erase.onclick = () => {
    if (!confirm("Erase all your predictions and findings from this browser?")) return;
    remember(KEY, "[]");
    said.textContent = "";
    erased();
  };

  /** @param {Words} words */
  function show(words) {
    current = words;
    const found = noteOn(words)?.found ?? "";
    if (box.value !== found) box.value = found;
    label.hidden = words.phase === "ask";
    showButtons();
  }

  /** Offer Erase even if there is nothing to save: a seen explanation or a changed experiment would hinder the next student. */
  function showButtons() {
    download.hidden = advice.hidden = !written().length;
    buttons.hidden = download.hidden && !all().some((note) => note.explanation !== undefined || changesIn(note).length);
  }
  return { element: el("div", { className: "slide-notes" }, label, buttons, said, advice), show };
}
