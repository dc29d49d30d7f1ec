// @ts-check
// A slide: a lesson's words beside a live figure. The Lessons page, the projector and phones all show this.

import { el, include, onChange } from "../dom.js";
import { mount } from "../live/live.js";
import { fitFormulas } from "./formulas.js";
import { letter, optionList, prose } from "./options.js";

const LEAST_FIT = 0.6; // of the usual size of the text; words that still do not fit scroll
const FIT_STEP = 0.04;
const MOST_IN_A_ROW = 3; // sliders and menus

/** @typedef {import("./options.js").Ballot} Ballot */
/** @typedef {(what: string, attempt: (n: number) => Promise<any>) => Promise<any>} Load Loads something once, however many tries it takes. */
/**
 * @typedef {object} Words What `words` in slides.py returns. A question made up in class has only a phase, a question and options.
 * @property {"ask" | "run" | "explain" | "show" | "spot"} phase "show" is a slide with no question, and "spot" a question made up in class.
 * @property {string} question
 * @property {string[]} options
 * @property {string} [name]
 * @property {boolean} [builtIn] Whether the lesson comes with the app.
 * @property {string} [title]
 * @property {string} [text] The words of a slide with no question.
 * @property {string} [task]
 * @property {number | null} [answer]
 * @property {string} [explanation]
 * @property {string[]} [captions] The captions of the evidence.
 * @property {number} [evidence] Which piece of evidence is on show, from 1.
 * @property {Record<string, string>} [terms]
 * @property {{link: string, code: string | null} | null} [home] The same slide on the site, and its QR code.
 */

/** @param {string | URL} routes @param {Load} load */
export function loadStyle(routes, load) {
  return load("the lessons' style", (n) => include("link", { rel: "stylesheet", href: `${routes}static/lessons/lessons.css?${n}` }));
}

/** Make a box's text smaller until neither it nor its parts overflow. @param {HTMLElement} box @param {HTMLElement[]} parts */
export function shrinkToFit(box, ...parts) {
  const overflows = () => [box, ...parts].some((part) => part.scrollHeight > part.clientHeight + 1);
  box.style.removeProperty("--fit");
  fitFormulas(box);
  for (let fit = 1 - FIT_STEP; fit >= LEAST_FIT && overflows(); fit -= FIT_STEP) {
    box.style.setProperty("--fit", `${fit}`);
    fitFormulas(box);
  }
}

export class Slide {
  /** @type {any} The live view. */
  lab = null;
  title = el("h2", { tabIndex: -1 });
  head = el("div", { className: "slide-head" }, this.title);
  #text = el("div", { className: "slide-text" });
  #question = el("div", { className: "slide-question" });
  #options = el("div", { className: "slide-ballot" });
  #said = el("p", { className: "slide-said", role: "status" });
  #answer = el("p", { className: "slide-answer" });
  #task = el("div", { className: "slide-task" });
  #explanation = el("div", { className: "slide-explanation" });
  #evidence = el("div", { className: "slide-evidence", role: "group", ariaLabel: "Evidence" });
  #terms = el("details", { className: "slide-terms" });
  #home = el("div", { className: "slide-home" });
  #figure = el("div", { className: "slide-figure" });
  /** The column of words. The slide's owner may add more to it. */
  words = el("div", { className: "slide-words" });
  element = el("div", { className: "slide" }, this.head, this.words, this.#figure);
  #observer = new ResizeObserver(() => this.fit());

  /**
   * @param {object} owner
   * @param {string | URL} owner.routes
   * @param {Load} owner.load
   * @param {object} owner.bar What holds the figure's settings, in the shape of address.js.
   * @param {(place: number) => void} owner.choose An option was pressed.
   * @param {(place: number) => void} [owner.turnTo] A piece of evidence was asked for. Without this function, the evidence has no buttons.
   */
  constructor(owner) {
    this.owner = owner;
    this.words.append(this.#text, this.#question, this.#options, this.#answer, this.#said, this.#task, this.#explanation, this.#evidence, this.#home, this.#terms);
    this.#observer.observe(this.element);
  }

  /**
   * Show words, or with null the figure alone.
   * @param {Words | null} words @param {Ballot} ballot
   * @param {string} instead Takes the place of the caption, if the figure is not the one that the caption describes.
   */
  say(words, ballot, instead = "") {
    this.#say([words, ballot, instead]);
  }

  #say = onChange((/** @type {[Words | null, Ballot, string]} */ [words, ballot, instead]) => {
    const buttons = () => [this.#options, this.#evidence].flatMap((part) => [...part.querySelectorAll("button")]);
    const [focused, before] = [buttons().indexOf(document.activeElement), this.element.dataset.phase];
    const { phase = "none", options = [], answer = null } = words ?? {};
    const listed = phase === "ask" || phase === "spot" || (phase === "run" && (ballot.voting || ballot.counts));
    this.element.dataset.phase = phase;
    this.element.classList.toggle("slide-voting", Boolean(ballot.voting));
    this.title.textContent = words?.title ?? "";
    this.#text.innerHTML = words?.text ?? "";
    this.#question.innerHTML = words?.question ?? "";
    this.#task.innerHTML = words?.task ?? "";
    this.#explanation.innerHTML = words?.explanation ?? "";
    this.#options.replaceChildren(listed ? optionList(options, ballot, this.owner.choose) : "");
    const named = (/** @type {string} */ lead, /** @type {number} */ place) => [`${lead} (${letter(place)}): `, prose("span", options[place])];
    const { chosen = null, counts } = ballot;
    this.#answer.replaceChildren(...(answer === null ? [] : named(chosen === answer ? "As you predicted" : "The answer", answer)));
    if (listed) this.#said.textContent = ballot.said ?? "";
    else if (chosen !== null && chosen !== answer) this.#said.replaceChildren(...named("You predicted", chosen));
    else this.#said.textContent = counts && answer !== null ? `${counts[answer]} of ${counts.reduce((a, b) => a + b)} chose it.` : "";
    this.#showEvidence(words?.captions ?? [], (words?.evidence ?? 1) - 1, instead);
    this.#showTerms(words?.terms ?? {});
    this.#showHome(words?.home ?? null);
    if (focused >= 0) ((before === phase && buttons()[focused]) || this.title).focus({ preventScroll: true });
    this.fit();
  });

  /** @param {string[]} captions @param {number} shown @param {string} instead */
  #showEvidence(captions, shown, instead) {
    const { turnTo } = this.owner;
    const button = (/** @type {string} */ innerHTML, /** @type {number} */ place) =>
      el("button", { innerHTML: innerHTML || `Figure ${place + 1}`, ariaPressed: place === shown && !instead, onclick: () => turnTo?.(place) });
    const caption = captions[shown] ? [instead ? el("p", {}, instead) : prose("p", captions[shown])] : [];
    this.#evidence.replaceChildren(...(turnTo && captions.length > 1 ? captions.map(button) : caption));
  }

  #showHome = onChange((/** @type {Words["home"]} */ home) => {
    if (!home) return this.#home.replaceChildren();
    const code = home.code ? el("img", { src: `data:image/svg+xml,${encodeURIComponent(home.code)}`, alt: "The link as a QR code" }) : "";
    this.#home.replaceChildren(code, el("a", { href: home.link, target: "_blank", rel: "noreferrer" }, "Take it home"));
  });

  /** The meanings of words fold away under the text, because a tooltip would cover the text. */
  #showTerms = onChange((/** @type {Record<string, string>} */ terms) => {
    const lines = Object.entries(terms).map(([term, meaning]) => el("p", {}, el("b", {}, term), `: ${meaning}`));
    this.#terms.replaceChildren(...(lines.length ? [el("summary", {}, "What the words mean"), ...lines] : []));
  });

  /** Show a live view, with the data that live.js takes. One call must end before the next. @param {any} data */
  async draw(data) {
    if (this.lab && `${[this.lab.data.view, this.lab.data.variant]}` !== `${[data.view, data.variant]}`) this.clear();
    const { routes, load, bar } = this.owner;
    const lab = this.lab ?? withFacts(await mount(this.#figure, data, routes, load, /** @type {any} */ (bar)));
    this.element.classList.toggle("slide-crowded", data.sliders.length + data.switches.length > MOST_IN_A_ROW);
    lab.update({ data });
    this.lab = lab;
  }

  clear() {
    this.lab?.destroy();
    this.lab = null;
  }

  /** On a projector nothing scrolls, so long words are made smaller. */
  fit() {
    if (this.element.classList.contains("slide-projected")) return shrinkToFit(this.element, this.words);
    this.element.style.removeProperty("--fit");
    fitFormulas(this.element);
  }

  destroy() {
    this.#observer.disconnect();
    this.clear();
    this.element.remove();
  }
}

/** Fold a live view's caption and notes away. On a phone its table opens with them. @param {any} lab */
function withFacts(lab) {
  const facts = el("details", { className: "slide-facts" }, el("summary", {}, "Facts and numbers"), lab.caption, lab.notes);
  lab.summary.element.before(facts);
  return lab;
}
