// The lecturer's side of a class: the Present button, and the panel beside the projected page.

import * as address from "../app/address.js";
import { el, include, onChange, post, select } from "../dom.js";
import { optionList, prose } from "../lessons/options.js";
import { loadStyle, shrinkToFit } from "../lessons/slide.js";
import { PRESENTING } from "../lessons/storage.js";
import { questionDialog } from "./question.js";
import { ranking } from "./results.js";
import { report, stage } from "../live/stage.js";

const POLL_MS = 700;
const OFFLINE = "The server does not answer. Trying again…";
const COLOURS = ["text-color", "background-color", "secondary-background-color", "primary-color"];

export async function mount(parent, _, routes, load) {
  await load("the panel's style", (n) => include("link", { rel: "stylesheet", href: `${routes}static/class/room.css?${n}` }));
  await loadStyle(routes, load);
  return new Presenter(parent, `${routes}class/`);
}

class Presenter {
  #listeners = new AbortController();
  #orders = [];
  #moved = true;
  #busy = false;
  #refusal = ""; // why the latest stage or order was not taken
  #status = {};
  #waiting = []; // for the server to have all that there is to send
  #timer;

  constructor(parent, url) {
    Object.assign(this, { parent, url });
    this.start = el("button", { className: "room-start room-primary", onclick: () => this.#begin() }, "Present");
    this.door = el("div", { className: "room-door" });
    this.count = el("p", { className: "room-count", role: "status" });
    this.progress = el("p", { role: "status" });
    this.warning = el("p", { className: "room-warning", role: "alert" });
    this.shown = el("div", { className: "room-shown" });
    this.asking = el("div", { className: "room-asking" });
    this.settings = el("button", { ariaPressed: false, onclick: () => this.#showSettings(this.settings.ariaPressed !== "true") }, "Settings");
    const dialog = questionDialog((question) => this.#ask(question), (question) => post(`${url}preview`, question));
    const ask = el("button", { onclick: () => dialog.showModal() }, "Ask a question");
    const fill = el("button", { className: "room-fill", onclick: fillScreen }, "Full screen");
    const stop = el("button", { onclick: () => this.#end() }, "Stop presenting");
    this.file = el("a", { href: `${url}tallies.csv`, download: "tallies.csv", hidden: true }, "Tallies (CSV)");
    const foot = el("div", { className: "room-row room-foot" }, ask, this.settings, fill, stop, this.file);
    const panel = el("aside", { className: "room-panel", ariaLabel: "The class" }, this.door, this.count, this.progress, this.warning, this.shown, this.asking, foot);
    this.element = document.body.appendChild(el("div", { className: "room" }, this.start, panel, dialog));
    const { signal } = this.#listeners;
    stage.addEventListener("change", () => ((this.#moved = true), this.#sync()), { signal });
    document.addEventListener("visibilitychange", () => document.hidden || this.#sync(), { signal });
  }

  update({ data }) {
    this.data = data;
    const theme = getComputedStyle(this.parent);
    for (const name of COLOURS) this.element.style.setProperty(`--st-${name}`, theme.getPropertyValue(`--st-${name}`));
    this.#showLinks(data.codes);
    this.#present(this.#presenting);
  }

  destroy() {
    this.#listeners.abort();
    clearTimeout(this.#timer);
    this.element.remove();
    this.#waiting.splice(0).forEach((resolve) => resolve());
    if (document.querySelector(".room-panel")) return; // another has taken its place
    document.body.classList.remove("room-presenting", "room-wide");
    report(null);
  }

  get #presenting() {
    return Boolean(sessionStorage.getItem(PRESENTING));
  }

  #present(on) {
    sessionStorage.setItem(PRESENTING, on ? "yes" : "");
    document.body.classList.toggle("room-presenting", on);
    this.#showSettings(on && document.body.classList.contains("room-settings"));
    this.#sync();
  }

  /** Bring back the sidebar, and on a slide the app's navigation. */
  #showSettings(on) {
    this.settings.ariaPressed = document.body.classList.toggle("room-settings", on);
    this.#report();
  }

  /** Tell a lesson's slide what it needs of the class. */
  #report() {
    const [{ lesson, question, vote }, presenting] = [this.#status, this.#presenting];
    const projecting = presenting && !document.body.classList.contains("room-settings");
    this.#tell({ presenting, projecting, lesson: lesson?.name, vote: presenting && !question ? vote : null });
  }

  #tell = onChange((room) => report({ ...room, click: (direction) => this.#click(direction) }));

  /** A clicker's press opens a vote if anyone is there to answer, shows its tally, and hides that again. */
  async #click(direction) {
    if (!this.#presenting || !(await this.#order())) return false;
    const { lesson, question, vote, present } = this.#status;
    const asking = question || lesson?.phase === "ask";
    let order;
    if (direction < 0) order = asking && vote?.phase === "shown" ? "vote closed" : question && "question done";
    else if (vote?.phase === "open" || (asking && vote?.phase === "closed")) order = "vote shown";
    else order = question ? "question done" : asking && !vote && present && "vote open";
    if (order) await this.#order({ order });
    return Boolean(order);
  }

  async #ask(question) {
    if (await this.#order({ question })) return this.#refusal;
    this.#orders = this.#orders.filter((order) => order.question !== question); // it stays in its dialog
    return this.warning.textContent;
  }

  /** Send any orders, and say whether the server has taken all that there was to send. */
  #order(...orders) {
    this.#orders.push(...orders);
    return new Promise((resolve) => (this.#waiting.push(resolve), this.#sync()));
  }

  #begin() {
    fillScreen();
    this.#moved = true;
    this.#present(true);
  }

  #end() {
    if (document.fullscreenElement) document.exitFullscreen();
    this.#orders.push({ order: "stop" });
    this.#present(false);
    this.start.focus();
  }

  /** Send the latest stage and any order, with one request in flight, and keep asking while on show. */
  async #sync() {
    const on = this.#presenting;
    if (this.#busy || !this.data || this.#listeners.signal.aborted || !(on || this.#orders.length)) return;
    clearTimeout(this.#timer);
    const [moved, order] = [on && this.#moved && stage.lab, this.#orders.shift()];
    const body = { ...order, visitor: this.data.visitor, ...(moved ? { stage: stage.lab.describe() } : { score: !order }) };
    [this.#busy, this.#moved] = [true, false];
    const status = await post(`${this.url}lead`, body).catch(() => null);
    this.#busy = false;
    const lost = !status || status.refused === 403; // the same request may be taken later
    if (lost && order) this.#orders.unshift(order);
    if (!lost && (moved || order)) this.#refusal = status.error ?? "";
    if (status && !status.error) this.#show(status);
    const warning = status ? status.error || this.#refusal || status.warning : OFFLINE;
    if (this.warning.textContent !== warning) this.warning.textContent = warning;
    const sending = !lost && (this.#moved || this.#orders.length);
    if (!sending) this.#waiting.splice(0).forEach((resolve) => resolve(!lost));
    this.#moved ||= lost || !(status.stage || status.error || this.#refusal); // as after a restart
    const resting = document.hidden || (!lost && status.refused && !moved && !order);
    if (sending || !resting) this.#timer = setTimeout(() => this.#sync(), sending || status?.scoring ? 0 : POLL_MS);
  }

  #showLinks = onChange((codes) => {
    const links = Object.keys(codes);
    const picture = el("img", { alt: "The QR code of the address below" });
    const words = el("b");
    const choose = (link) => {
      picture.src = `data:image/svg+xml,${encodeURIComponent(codes[link])}`;
      words.textContent = link.replace("http://", "");
    };
    const menu = select("Another address, if students cannot reach this one", Object.fromEntries(links.map((link) => [link, link])), () => choose(menu.value));
    choose(links[0]);
    this.door.replaceChildren(picture, words, links.length > 1 ? menu : "");
  });

  #show(status) {
    if (status.lesson && !this.#status.lesson) this.#showSettings(false);
    const { present, answered, entered, tallies, lesson, question, vote, board } = (this.#status = status);
    const counts = [vote && `${answered} answered`, board && `${entered} sent a rule`];
    for (const [element, text] of [[this.count, `${present} present`], [this.progress, counts.filter(Boolean).join(" · ")]]) {
      if (element.textContent !== text) element.textContent = text;
    }
    this.file.hidden = !tallies;
    const racing = stage.lab?.data.view === "explore" && stage.lab.data.lesson?.phase !== "ask";
    const own = racing && stage.lab.link.getAll("method").includes("custom");
    this.#showAsking({ votable: Boolean(question) || ["ask", "run"].includes(lesson?.phase), question, vote, board, racing, own });
    this.#report();
  }

  #showAsking = onChange(({ votable, question, vote, board, racing, own }) => {
    const focused = [this.shown, this.asking].some((part) => part.contains(document.activeElement)) && document.activeElement;
    const button = (text, order, className = "room-primary") => el("button", { className, onclick: () => this.#order({ order }) }, text);
    const parts = [];
    if (vote?.phase === "open") parts.push(button("Close the vote", "vote closed"));
    else if (votable && vote?.phase === "closed") parts.push(button("Show the tally", "vote shown"));
    else if (votable) parts.push(vote ? button("Vote again", "vote open", "") : button("Open a vote", "vote open"));
    if (question) parts.push(button("Put the question away", "question done", ""));
    else if (board) {
      parts.push(board.phase === "open" ? button("Show the board", "board shown") : button("Hide the board", "board open", ""));
      parts.push(button("Close the board", "board closed", ""));
    } else if (own) parts.push(button("Collect rules", "board new"));
    this.asking.replaceChildren(...parts);

    let shown = [];
    if (question) shown = [prose("div", question.question, "slide-question"), optionList(question.options, { counts: vote?.counts })];
    else if (board?.phase === "shown") shown = [ranking(board.ranking, racing && ((changes) => race(board, changes)))];
    const scrolled = this.shown.querySelector("ol")?.scrollTop;
    this.shown.replaceChildren(...shown);
    this.shown.querySelector("ol")?.scrollTo({ top: scrolled }); // entries go on arriving
    document.body.classList.toggle("room-wide", shown.length > 0);
    if (question) shrinkToFit(this.shown);
    const buttons = [this.asking, this.shown].flatMap((part) => [...part.querySelectorAll("button")]);
    if (focused) (buttons.find((next) => next.isEqualNode(focused)) ?? buttons[0])?.focus({ preventScroll: true });
  });
}

/** Run a rule on the problem that the board ranks by, whichever one is on screen. */
function race({ link, values }, changes) {
  const named = (name) => stage.lab.link.has(name) || new URLSearchParams(link).has(name);
  const problem = Object.fromEntries(Object.entries(values).filter(([name]) => named(name)));
  stage.lab.set({ ...problem, ...changes });
  address.tell(); // so that the rule's box and its sliders follow
}

/** An iframe, or a phone, may refuse; the panel serves all the same. */
function fillScreen() {
  document.documentElement.requestFullscreen?.().catch(() => {});
}
