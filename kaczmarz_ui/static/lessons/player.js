// @ts-check
// The lesson player: it shows the slide of the page's link, and moves the link from slide to slide.

import * as address from "../app/address.js";
import { el, onChange } from "../dom.js";
import { loadFigures } from "../live/live.js";
import { stage } from "../live/stage.js";
import { OFFLINE, python } from "../python.js";
import { ruleEditor } from "../rule/editor.js";
import { onClicker } from "./clicker.js";
import { saveHandout } from "./handout.js";
import { changesIn, keep, noteOn, notesBox, written } from "./notes.js";
import { Plan } from "./plan.js";
import { loadStyle, Slide } from "./slide.js";
import { PRESENTING, recall, remember } from "./storage.js";

const RETRY_MS = 1500;
const PLOTLY_PATIENCE_MS = 10000; // after which notes are saved without their figures
const FULL_SCREEN = "kaczmarz full screen"; // in the tab's storage, so that it outlives a reload
/** @type {Record<string, string>} */
const ONWARD = { ask: "Run the experiment", run: "Explain", show: "Next" };
const PREDICT = "Choose an option to open the experiment. You cannot change your prediction later.";
const TOO_LATE = "You have already seen the explanation, so your choice will not count as a prediction.";
const WIDE = matchMedia("(min-width: 56.01rem)"); // as in lessons.css

/** @typedef {import("./slide.js").Load} Load */
/** @typedef {Pick<typeof address, "events" | "read" | "write" | "go">} Bar */
/** @typedef {Record<string, string[]>} Way Values of the link that lead to another slide. */
/** @typedef {{page: string, text: string, primary: boolean}} Exit A button that opens another page. */
/**
 * @typedef {object} Content What `slide` in slides.py returns.
 * @property {import("./slide.js").Words & {name: string}} words
 * @property {{view: string, variant: string, link: string, controls: object, own: boolean}} figure
 * @property {import("../rule/editor.js").Rule | null} rule
 * @property {Way | null} previous
 * @property {Way | null} next
 * @property {Way} last The way to the last slide of this lesson.
 * @property {Way[]} evidence
 * @property {import("./plan.js").Menu | null} menu The tour has none.
 * @property {Exit[]} exits
 * @property {boolean} takesNotes Whether a student who works alone keeps notes on this page.
 * @property {string[]} viewingKeys Keys that change how an experiment is looked at, and not the experiment itself.
 * @property {string[]} notices Warnings about mistakes in the lesson's file, or in the link.
 * @property {string[] | null} mended If some of the link's changes are bad, these are the others.
 */
/**
 * @typedef {object} Host The page around the player.
 * @property {{page: string, visitor: string, lecturer?: boolean}} data With the rest of `page_data` in forms/page.py.
 * @property {(name: string, value: boolean) => void} [setTriggerValue] Opens its dialog for sharing, if it has one.
 * @property {() => void} [onNewLesson] Clears what the page has said about the lesson before.
 */

/**
 * `bar` holds the link: the address bar, unless the page has something else of its shape.
 * @param {HTMLElement} parent @param {unknown} _ @param {string | URL} routes @param {Load} load @param {Bar} bar
 */
export async function mount(parent, _, routes, load, bar = address) {
  await loadStyle(routes, load);
  return new LessonPlayer(parent, routes, load, bar);
}

class LessonPlayer {
  #host = /** @type {Host} */ ({});
  #content = /** @type {Content} */ ({});
  /** @type {URLSearchParams | null} The link of the slide on show. */
  #link = null;
  /** @type {string[]} Changes to the question's picture, which stay out of the link. */
  #tried = [];
  /** @type {Map<string, string[]>} The user's changes to each lesson's experiment. They are restored on coming back from the evidence. */
  #left = new Map();
  #offline = false; // the last request for a slide got no answer
  #work = Promise.resolve();
  #listeners = new AbortController();
  #figureEvents = new EventTarget();
  #warning = el("p", { className: "slide-warning", role: "alert" });
  #notices = el("div", { className: "slide-notices" });
  #back = el("button", { onclick: () => this.#go(() => this.#content.previous) }, "Back");
  #next = el("button", { className: "slide-primary", onclick: () => this.#go(() => this.#content.next) });
  #exits = el("span", { className: "slide-exits" });
  #fill = el("button", { className: "slide-fill", onclick: () => this.#fillScreen(!this.#projected) });
  #share = el("button", { onclick: () => this.#host.setTriggerValue?.("share", true) }, "Share and export");
  #rule = ruleEditor((values) => this.#inTurn(() => this.#rewrite(values)));
  #notes = notesBox(() => this.#saveNotes(), () => (this.#left.clear(), this.#say()));
  #plan = new Plan((name, plan) => this.#go(() => ({ ...start(name), ...(plan && { plan }) })), (plan) => this.#go(() => this.#replan(plan)));

  /** @param {HTMLElement} parent @param {string | URL} routes @param {Load} load @param {Bar} bar */
  constructor(parent, routes, load, bar) {
    this.bar = bar;
    this.loadFigures = () => loadFigures(routes, load);
    const turnTo = (/** @type {number} */ place) => this.#go(() => this.#content.evidence[place]);
    this.slide = new Slide({ routes, load, bar: this.#figureBar(), choose: (place) => this.#predict(place), turnTo });
    const { element, head, words } = this.slide;
    head.append(this.#plan.element);
    words.append(this.#notices, this.#rule.element, this.#notes.element, this.#plan.classes);
    element.append(el("div", { className: "slide-row slide-foot" }, this.#back, this.#next, this.#exits, this.#fill, this.#share, this.#warning));
    element.hidden = true;
    parent.append(element);

    const { signal } = this.#listeners;
    bar.events.addEventListener("change", () => this.#inTurn(() => this.#follow()), { signal });
    bar.events.addEventListener("ask", () => this.#settle(), { signal });
    stage.addEventListener("room", () => this.#say(), { signal });
    addEventListener("storage", () => this.#say(), { signal });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.#fillScreen(false), { signal });
    // Unless the slide fills the screen, leave alone the keys that the user may need for scrolling.
    const wanted = (/** @type {string} */ key) => this.#projected || /Left|Right/.test(key) || (WIDE.matches && key.startsWith("Page"));
    onClicker((direction) => this.#click(direction), wanted, signal);
  }

  /** @param {Host} host */
  update(host) {
    this.#host = host;
    this.#inTurn(() => this.#follow());
  }

  /** Ask for the slide and its figure again. */
  refresh() {
    this.#inTurn(async () => {
      this.#settle();
      const [link, tried] = [this.#link, this.#tried];
      const content = link && (await this.#fetch(link));
      if (link && content && !tried.length && link === this.#link && JSON.stringify(content) !== JSON.stringify(this.#content)) await this.#show(link, content);
      this.slide.lab?.refresh();
    });
  }

  destroy() {
    this.#listeners.abort();
    this.slide.destroy();
    delete document.body.dataset.slide;
  }

  get #projected() {
    return Boolean(this.#host.data?.lecturer ? stage.room?.projecting : recall(FULL_SCREEN, "sessionStorage"));
  }

  /** Whether the user is working alone, and not presenting. The tab's storage knows this before the class's panel has loaded. */
  get #alone() {
    return !this.#projected && !(this.#host.data?.lecturer && recall(PRESENTING, "sessionStorage"));
  }

  /** @param {Content} content */
  #keepsNotes({ takesNotes } = this.#content) {
    return takesNotes && this.#alone;
  }

  /** One thing at a time, so that quick presses each move one slide. @param {() => Promise<unknown>} work */
  #inTurn(work) {
    const { signal } = this.#listeners;
    this.#work = this.#work.then(() => (signal.aborted ? null : work())).then(() => {}, reportError);
  }

  /** Show the slide that the address names. If that slide is already on show, pass the host's new data to the figure. */
  async #follow() {
    const link = this.#host.data && this.bar.read(this.#host.data.page);
    if (!link || this.#shows(link)) return this.#link && this.#draw();
    const content = await this.#fetch(link);
    const changed = content.mended ?? this.#resumed(link, content);
    if (!changed) return this.#show(link, content);
    const own = address.withValues(link, { changed });
    const resumed = await this.#fetch(own);
    if (address.canonical(this.bar.read(this.#host.data.page) ?? "") !== address.canonical(link)) return; // it has moved on again
    this.bar.write(this.#host.data.page, { changed });
    await this.#show(own, { ...resumed, notices: content.notices });
  }

  /** Return the changes that a student last made to this experiment, unless the link has changes of its own. @param {URLSearchParams} link @param {Content} content */
  #resumed(link, content) {
    const resumes = content.figure.own && this.#keepsNotes(content) && !link.has("changed");
    const changed = resumes ? changesIn(noteOn(content.words)) : [];
    return changed.length ? changed : null;
  }

  /** @param {URLSearchParams | null} link */
  #shows(link) {
    return Boolean(link && this.#link) && address.canonical(link) === address.canonical(this.#link);
  }

  /** Go to another slide. While the server does not answer, presses are ignored. @param {() => Way | null | Promise<Way | null>} find */
  #go(find) {
    if (!this.#link || this.#offline) return;
    this.#inTurn(async () => {
      const way = await find();
      if (!way) return;
      this.#settle();
      const returning = way.changed && way.phase?.[0] === "run" && this.#left.get(way.lesson[0]);
      let values = returning ? { ...way, changed: returning } : way;
      let link = address.withValues(this.#link, values);
      if (this.#shows(link)) return;
      let content = await this.#fetch(link);
      const changed = this.#resumed(link, content);
      if (changed) {
        values = { ...values, changed };
        link = address.withValues(link, values);
        content = await this.#fetch(link);
      }
      this.#settle();
      this.bar.write(this.#host.data.page, values, "pushState");
      await this.#show(link, content);
    });
  }

  /** Take a clicker's press. It moves to another slide unless the class's vote uses it. @param {number} direction */
  #click(direction) {
    this.#go(async () => ((await stage.room?.click(direction)) ? null : this.#content[direction > 0 ? "next" : "previous"]));
  }

  /** @param {URLSearchParams} link @returns {Promise<Content>} */
  async #fetch(link) {
    for (;;) {
      const content = await python.call("slide", { page: this.#host.data.page, link: `${link}` }).catch(() => null);
      if (this.#listeners.signal.aborted) return new Promise(() => {});
      this.#offline = !content;
      this.#warning.textContent = content ? (content.error ?? "") : OFFLINE;
      this.slide.element.hidden = false;
      if (content && !content.error) return content;
      if (content?.refused) throw new Error(content.error);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }

  /** @param {URLSearchParams} link @param {Content} content */
  async #show(link, content) {
    const [before, { words, menu, exits, rule, figure }] = [this.#content.words, content];
    const { element, title } = this.slide;
    const focused = element.contains(document.activeElement) && document.activeElement;
    this.#settle();
    [this.#link, this.#content, this.#tried] = [link, content, []];
    if (words.phase === "explain") keep(words, { answer: words.answer, explanation: words.explanation });
    this.#keepExperiment(!changesIn(noteOn(words)).length); // opening a slide must not overwrite the student's saved changes
    this.#notices.replaceChildren(...content.notices.map((notice) => el("p", { className: "slide-warning" }, notice)));
    this.#plan.show(menu, words.name);
    this.#showExits(exits);
    this.#rule.show(rule);
    this.#say();
    if (before && before.name !== words.name) this.#host.onNewLesson?.();
    // The figure of another slide must not stand beside these words, even while Plotly loads.
    if (this.slide.lab?.data.variant !== figure.variant) this.slide.clear();
    if (before && (before.name !== words.name || before.phase !== words.phase || before.evidence !== words.evidence)) element.scrollIntoView({ block: "start" });
    await this.#draw();
    if (focused && !(focused.isConnected && focused.getClientRects().length)) title.focus({ preventScroll: true });
  }

  #showExits = onChange((/** @type {Exit[]} */ exits) => {
    const button = (/** @type {Exit} */ { page, text, primary }) =>
      el("button", { className: primary ? "slide-primary" : "", onclick: () => this.bar.go(page, "") }, text);
    this.#exits.replaceChildren(...exits.map(button));
  });

  async #draw() {
    const { words, figure } = this.#content;
    const lesson = { name: words.name, phase: words.phase, evidence: words.evidence };
    await this.slide.draw({ ...this.#host.data, ...figure, ...figure.controls, lesson, rerunFor: ["rule", "move"] });
    if (this.#listeners.signal.aborted) this.slide.clear();
  }

  /** Bring the words and buttons up to date with the notes and the class. */
  #say() {
    if (!this.#link) return;
    const [{ words, previous, next, viewingKeys }, projected, { lecturer }] = [this.#content, this.#projected, this.#host.data];
    const vote = stage.room?.lesson === words.name ? stage.room.vote : null;
    const [alone, note] = [this.#keepsNotes(), noteOn(words)];
    const chosen = alone ? (note?.prediction ?? null) : null;
    const asking = alone && words.phase === "ask" && chosen === null;
    const undecided = asking && note?.explanation === undefined;
    const said = undecided ? PREDICT : asking ? TOO_LATE : "";
    this.slide.element.classList.toggle("slide-projected", projected);
    if (projected) document.body.dataset.slide = words.phase === "ask" ? "question" : "figure"; // for the page to make way
    else delete document.body.dataset.slide;
    this.#next.textContent = ONWARD[words.phase] ?? (next?.phase.length ? "Next figure" : "Next lesson");
    this.#next.hidden = !next || (undecided && !lecturer);
    this.#back.hidden = !previous;
    this.#fill.hidden = Boolean(lecturer);
    this.#fill.textContent = projected ? "Leave full screen" : "Full screen";
    this.#share.hidden = projected || !this.#host.setTriggerValue;
    this.#notes.element.hidden = !alone;
    this.#notes.show(words);
    const press = alone ? (chosen === null ? "any" : "chosen") : undefined;
    const changedKeys = this.#link.getAll("changed").map((change) => change.split("=")[0]);
    const departed = words.phase === "explain" && changedKeys.some((key) => !viewingKeys.includes(key));
    const instead = departed ? "This experiment has been changed." : "";
    this.slide.say(words, { chosen, press, said, counts: vote?.counts, voting: vote?.phase === "open" }, instead);
  }

  /** @param {number} place */
  #predict(place) {
    const { words, next } = this.#content;
    const note = noteOn(words);
    if (note?.prediction === undefined && note?.explanation === undefined) keep(words, { prediction: place });
    this.#go(() => next);
  }

  /** A new plan opens at its first lesson. @param {string[]} plan @returns {Way | null} */
  #replan(plan) {
    if (`${plan}` === `${this.#content.menu?.plan}`) return null;
    const { name, phase } = this.#content.words;
    const begun = plan.includes(name) && phase !== "ask" && phase !== "show";
    return { plan, ...(plan.length && !begun && start(plan[0])) };
  }

  /** Return the figure's stand-in for the address bar. It writes the figure's changes into the link, as `changed`. */
  #figureBar() {
    const asking = () => this.#content.words.phase === "ask";
    return {
      events: this.#figureEvents,
      read: () => (asking() ? address.withValues("", { changed: this.#tried }) : this.#link),
      write: (/** @type {string} */ _, /** @type {{changed: string[]}} */ { changed }) => (asking() ? (this.#tried = changed) : this.#change(changed)),
      tell: () => this.#inTurn(() => this.#rewrite({})),
      go: this.bar.go,
    };
  }

  /** Stop the figure, and have it put its latest changes in the link. */
  #settle() {
    this.#figureEvents.dispatchEvent(new Event("ask"));
  }

  /** Write changes into the link. After the browser's Back, the address belongs to another slide, and is left alone. @param {string[]} changed */
  #change(changed) {
    const { page } = this.#host.data;
    if (!this.#shows(this.bar.read(page))) return;
    this.#link = address.withValues(this.#link, { changed });
    this.bar.write(page, { changed });
    this.#keepExperiment(true);
    this.#say();
  }

  /** Change the rule or its step, and update the sliders. A rule with a mistake is refused. @param {Record<string, string>} values */
  async #rewrite(values) {
    this.#settle();
    const prepared = this.#content.figure.link;
    const changed = address.changesTo(prepared, address.withValues(address.withChanges(prepared, this.#link?.getAll("changed")), values));
    const link = address.withValues(this.#link, { changed });
    const content = await this.#fetch(link);
    if (content.rule?.fault && "rule" in values) return this.#rule.refuse(content.rule.fault);
    this.#change(changed);
    await this.#show(link, content);
  }

  /** Remember the lesson's own experiment as it stands. @param {boolean} noted Whether it goes in the notes too. */
  #keepExperiment(noted) {
    const [{ words, figure }, changed] = [this.#content, this.#link?.getAll("changed") ?? []];
    if (!figure.own) return;
    this.#left.set(words.name, changed);
    const link = address.withValues("", { lesson: words.name, phase: words.phase === "show" ? [] : "run", changed });
    const kept = { view: figure.view, settings: `${address.withChanges(figure.link, changed)}`, link: `${link}` };
    if (noted && this.#keepsNotes()) keep(words, { figure: kept });
  }

  async #saveNotes() {
    this.#settle();
    const patience = new Promise((resolve) => setTimeout(resolve, PLOTLY_PATIENCE_MS));
    await Promise.race([this.loadFigures().catch(() => {}), patience]);
    return saveHandout(written(), this.#host.data.visitor);
  }

  /** Project the slides without a class. If an iframe may not use the whole screen, the slides fill the iframe. @param {boolean} on */
  #fillScreen(on) {
    if (this.#host.data.lecturer) return;
    remember(FULL_SCREEN, on ? "yes" : "", "sessionStorage");
    if (on) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.#say();
  }
}

/** Return the way to a lesson's question, as it was written. @param {string} name @returns {Way} */
function start(name) {
  return { lesson: [name], phase: [], evidence: [], changed: [] };
}
