// The lecturer's side of a class: the Present button, and the panel beside the projected page.

import * as address from "./address.js";
import { el, include, onChange, post, select } from "./dom.js";
import { ranking, tally } from "./results.js";
import { stage } from "./stage.js";

const POLL_MS = 700;
const PRESENTING = "kaczmarz presenting"; // in the tab's storage, so that it outlives a reload
const COLOURS = ["text-color", "background-color", "secondary-background-color", "primary-color"];

export async function mount(parent, _, routes, load) {
  await load("the panel's style", (n) => include("link", { rel: "stylesheet", href: `${routes}static/room.css?${n}` }));
  return new Presenter(parent, `${routes}class/`);
}

class Presenter {
  #listeners = new AbortController();
  #orders = [];
  #moved = true;
  #busy = false;
  #timer;

  constructor(parent, url) {
    Object.assign(this, { parent, url });
    this.start = el("button", { className: "room-start room-primary", onclick: () => this.#begin() }, "Present");
    this.door = el("div", { className: "room-door" });
    this.count = el("p", { className: "room-count", role: "status" });
    this.progress = el("p", { role: "status" });
    this.asking = el("div", { className: "room-asking" });
    const settings = el("button", { onclick: () => document.body.classList.toggle("room-settings") }, "Settings");
    const fill = el("button", { className: "room-fill", onclick: fillScreen }, "Full screen");
    const stop = el("button", { onclick: () => this.#end() }, "Stop presenting");
    this.file = el("a", { href: `${url}tallies.csv`, download: "tallies.csv", hidden: true }, "Tallies (CSV)");
    const foot = el("div", { className: "room-row" }, settings, fill, stop, this.file);
    const panel = el("aside", { className: "room-panel", ariaLabel: "The class" }, this.door, this.count, this.progress, this.asking, foot);
    this.element = document.body.appendChild(el("div", { className: "room" }, this.start, panel));
    stage.addEventListener("change", () => ((this.#moved = true), this.#sync()), { signal: this.#listeners.signal });
  }

  update({ data }) {
    this.data = data;
    const theme = getComputedStyle(this.parent);
    for (const name of COLOURS) this.element.style.setProperty(`--st-${name}`, theme.getPropertyValue(`--st-${name}`));
    this.#showDoors(data.doors);
    this.#present(this.#presenting);
  }

  destroy() {
    this.#listeners.abort();
    clearTimeout(this.#timer);
    this.element.remove();
  }

  get #presenting() {
    return Boolean(sessionStorage.getItem(PRESENTING));
  }

  #present(on) {
    sessionStorage.setItem(PRESENTING, on ? "yes" : "");
    document.body.classList.toggle("room-presenting", on);
    this.#sync();
  }

  #begin() {
    fillScreen();
    this.#moved = true;
    this.#present(true);
  }

  #end() {
    if (document.fullscreenElement) document.exitFullscreen();
    this.#orders.push("stop");
    this.#present(false);
    this.start.focus();
  }

  /** Send the latest stage and any order, with one request in flight, and then keep asking. */
  async #sync() {
    const on = this.#presenting;
    if (this.#busy || !this.data || this.#listeners.signal.aborted || !(on || this.#orders.length)) return;
    clearTimeout(this.#timer);
    const [moved, order] = [on && this.#moved && stage.lab, this.#orders.shift()];
    const body = { order, visitor: this.data.visitor, ...(moved ? { stage: stage.lab.describe() } : { score: !order }) };
    [this.#busy, this.#moved] = [true, false];
    const news = await post(`${this.url}lead`, body).catch(() => null);
    this.#busy = false;
    if (!news) {
      if (order) this.#orders.unshift(order);
      this.count.textContent = "The server does not answer, or has a new key. Open the lecturer's link again.";
    } else if (!news.error) this.#show(news);
    const eager = news && (this.#moved || this.#orders.length || news.scoring);
    this.#moved ||= !news?.stage; // as after a restart
    this.#timer = setTimeout(() => this.#sync(), eager ? 0 : POLL_MS);
  }

  #showDoors = onChange((doors) => {
    const links = Object.keys(doors);
    const picture = el("img", { alt: "The QR code of the address below" });
    const words = el("b");
    const choose = (link) => {
      picture.src = `data:image/svg+xml,${encodeURIComponent(doors[link])}`;
      words.textContent = link.replace("http://", "");
    };
    const menu = select("Another address, if students cannot reach this one", Object.fromEntries(links.map((link) => [link, link])), () => choose(menu.value));
    choose(links[0]);
    this.door.replaceChildren(picture, words, links.length > 1 ? menu : "");
  });

  #show({ present, answered, entered, tallies, lesson, vote, board }) {
    const counts = [vote && `${answered} answered`, board && `${entered} sent a rule`];
    for (const [element, text] of [[this.count, `${present} present`], [this.progress, counts.filter(Boolean).join(" · ")]]) {
      if (element.textContent !== text) element.textContent = text;
    }
    this.file.hidden = !tallies;
    const racing = stage.lab?.data.view === "explore";
    this.#showAsking({ lesson, vote, board, racing, own: racing && stage.lab.link.getAll("method").includes("custom") });
  }

  #showAsking = onChange(({ lesson, vote, board, racing, own }) => {
    const focused = this.asking.contains(document.activeElement) && document.activeElement;
    const button = (text, order, className = "room-primary") =>
      el("button", { className, onclick: () => (this.#orders.push(order), this.#sync()) }, text);
    const parts = [];
    if (vote?.phase === "open") parts.push(button("Close the vote", "vote closed"));
    else if (vote?.phase === "closed") parts.push(button("Show the tally", "vote shown"));
    else if (vote) parts.push(tally(lesson, vote.counts), button("Vote again", "vote open", ""));
    else if (lesson) parts.push(button("Open a vote", "vote open"));
    if (board?.phase === "open") parts.push(button("Show the board", "board shown"));
    else if (board) parts.push(ranking(board.ranking, racing && race), button("Hide the board", "board open", ""));
    if (board) parts.push(button("Close the board", "board closed", ""));
    else if (own) parts.push(button("Collect rules", "board new"));
    const scrolled = this.asking.querySelector("ol")?.scrollTop;
    this.asking.replaceChildren(...parts);
    this.asking.querySelector("ol")?.scrollTo({ top: scrolled }); // entries go on arriving
    this.door.classList.toggle("room-small", Boolean(vote?.counts || board?.ranking.length));
    const buttons = [...this.asking.querySelectorAll("button")];
    if (focused) (buttons.find((next) => next.isEqualNode(focused)) ?? buttons[0])?.focus({ preventScroll: true });
  });
}

function race(changes) {
  stage.lab.set(changes);
  address.tell(); // so that the rule's box and its sliders follow
}

/** An iframe, or a phone, may refuse; the panel serves all the same. */
function fillScreen() {
  document.documentElement.requestFullscreen?.().catch(() => {});
}
