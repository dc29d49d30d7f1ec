// The live component. It lets the user change the page's address, and draws what the server
// makes of it. It computes nothing.

import * as address from "../app/address.js";
import { el, include, onChange } from "../dom.js";
import { Feed } from "./feed.js";
import { slider, toggle } from "./inputs.js";
import { intro } from "../app/intro.js";
import { Player } from "./player.js";
import { Plot } from "../figures/plot.js";
import { saveSlide } from "../figures/slides.js";
import { enter } from "./stage.js";
import { Status } from "./status.js";
import { Summary } from "./summary.js";
import { learn, write } from "./terms.js";
import { Worked } from "./worked.js";

const REST_MS = 350; // after this long without a move, the URL and the axes catch up

/** `bar` holds the settings: the address bar, unless the page has something else of its shape. */
export async function mount(parent, { view, variant }, routes, load, bar = address) {
  await loadFigures(routes, load);
  return new Lab(parent, `frame/${view}`, { view, variant }, bar);
}

/** Load what any figure needs. */
export async function loadFigures(routes, load) {
  const url = (path, n) => `${routes}${path}${n ? `?try=${n}` : ""}`;
  await Promise.all([
    load("Plotly, which draws the figures", (n) => include("script", { src: url("plotly.min.js", n) })),
    load("the figures' style", (n) => include("link", { rel: "stylesheet", href: url("static/live/live.css", n) })),
  ]);
}

class Lab {
  link = new URLSearchParams();
  plots = new Map();
  #inputs = [];
  #controls;
  #stopped = false;
  #grabbed = false;
  #resting = null;
  #moving = {}; // changes that enter the address when the hand rests
  #asked;
  #frame = {};
  #listeners = new AbortController();

  constructor(parent, route, names, bar) {
    this.bar = bar;
    this.feed = new Feed(route, (changes) => this.#ask(changes), (frame, asked) => this.#show(frame, asked));
    this.intro = el("div");
    this.jumps = el("span", { className: "lab-bar" });
    this.reset = el("button", { hidden: true, onclick: () => this.#startAfresh() }, "Reset experiment");
    this.worked = new Worked();
    this.sliders = el("div", { className: "lab-bar lab-sliders" });
    this.caption = el("span", { className: "lab-caption" }, "\u00a0");
    this.switches = el("div", { className: "lab-bar" });
    this.figures = el("div", { className: "lab-plots" }, this.worked.element);
    this.status = new Status(() => {
      this.#stopped = !this.#stopped;
      this.feed.refresh();
    });
    this.playerSlot = el("div");
    this.summary = new Summary(this);
    this.notes = el("div", { className: "lab-notes", role: "status" });
    this.element = el(
      "div",
      { className: "lab" },
      ...[this.intro, this.sliders],
      el("div", { className: "lab-bar" }, this.caption, this.jumps, this.reset, this.switches),
      el("div", { className: "lab-stage" }, this.figures, this.status.element),
      ...[this.playerSlot, this.summary.element, this.notes],
    );
    Object.assign(this.element.dataset, names);
    parent.append(this.element);
    this.element.addEventListener("focusout", () => this.#resting && this.#rest());
    const { signal } = this.#listeners;
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => this.#release(), { signal });
    this.bar.events.addEventListener("change", () => this.#follow(), { signal });
    this.bar.events.addEventListener("ask", () => (this.player?.pause(), this.#record()), { signal });
  }

  /** Take new data from Streamlit. */
  update(component) {
    const { data } = component;
    learn(data.terms);
    if (data.save && `${data.save}` !== `${this.data?.save}`) this.#save(...data.save);
    Object.assign(this, { component, data, dark: this.#isDark() });
    this.element.style.colorScheme = this.dark ? "dark" : "light";
    this.#showIntro(data.intro);
    this.#build(data);
    this.#follow();
    this.#offerReset();
    if (this.#asked) enter(this);
  }

  /** What another browser needs to show the same. */
  describe() {
    const { page, view, variant, lesson, sliders, switches, player, inspect } = this.data;
    return { page, view, variant, lesson, link: `${this.link}`, controls: { sliders, switches, player, inspect } };
  }

  /** Show a frame that was made for someone else's link, as part of their movement. */
  async adopt(link, frame) {
    this.link = new URLSearchParams(link);
    this.#inputs.forEach((input) => input.show());
    this.#restSoon();
    await this.#show(frame, { link: address.canonical(link), stopped: false });
  }

  destroy() {
    clearTimeout(this.#resting);
    this.#listeners.abort();
    this.feed.close();
    this.player?.pause();
    this.plots.forEach((plot) => plot.destroy());
    this.element.remove();
  }

  /** Ask for the frame again. */
  refresh() {
    if (this.#asked) this.feed.refresh();
  }

  get(name) {
    return this.link.get(name);
  }

  /** Change settings and redraw, without recording them yet. */
  preview(values, likely) {
    Object.assign(this.#moving, values);
    this.link = address.withValues(this.link, values);
    this.#asked = this.#wish();
    if (Object.keys(values).join() !== "step") this.#stopped = false;
    this.#inputs.forEach((input) => input.show());
    this.#offerReset();
    this.feed.refresh(this.data.foresee ? likely : null);
    enter(this);
  }

  #offerReset() {
    this.reset.hidden = !this.data.link || !address.changesTo(this.data.link, this.link).length;
  }

  /** Change settings for good. */
  set(values) {
    this.preview(values);
    this.#rest();
  }

  /** Change settings as part of a movement, during which the axes hold still. */
  drag(values, likely) {
    this.#restSoon();
    this.preview(values, likely);
  }

  #restSoon() {
    clearTimeout(this.#resting);
    this.#resting = setTimeout(() => this.#rest(), REST_MS);
  }

  grab() {
    this.#grabbed = true;
  }

  #release() {
    if (!this.#grabbed) return;
    this.#grabbed = false;
    this.#rest();
  }

  #rest() {
    clearTimeout(this.#resting);
    this.#resting = null;
    this.#record();
    if (!this.#grabbed) this.plots.forEach((plot) => plot.settle());
  }

  #record() {
    const { page, link, rerunFor } = this.data;
    const moved = this.#moving;
    this.#moving = {};
    if (!Object.keys(moved).length) return;
    this.bar.write(page, link ? { changed: address.changesTo(link, this.link) } : moved);
    if (rerunFor.some((name) => name in moved)) this.bar.tell();
  }

  #startAfresh() {
    this.player?.pause();
    this.#moving = {};
    this.bar.write(this.data.page, { changed: [] });
    this.bar.tell(); // a rule's box must follow
    this.#follow();
  }

  /** Draw the address, once the server has checked it. */
  #follow() {
    if (!this.data) return;
    const { page, link } = this.data;
    const inBar = this.bar.read(page);
    const settled = inBar && link ? address.withChanges(link, inBar.getAll("changed")) : inBar;
    if (settled) this.link = address.withValues(settled, this.#moving);
    if (settled && this.#wish() !== this.#asked) this.preview({});
  }

  #wish() {
    return `${[address.canonical(this.link), this.dark, this.data.visitor]}`;
  }

  #save(format, name) {
    if (this.element.classList.contains("lab-outdated") || !this.plots.size) {
      return this.status.refuse("There is no figure to save for these settings.");
    }
    const style = getComputedStyle(this.element);
    const look = { ink: style.color, paper: style.getPropertyValue("--st-background-color") };
    const plots = [...this.plots.values()].filter(({ figure, box }) => figure && box.clientWidth);
    const rows = this.summary.element.clientWidth ? (this.#frame.rows ?? []) : [];
    saveSlide(plots, { format, name, title: this.#frame.title ?? this.#frame.caption ?? "", rows, ...look });
  }

  #showIntro = onChange((text) => this.intro.replaceChildren(text ? intro(text, this.data.tour, this.bar) : ""));

  #showNotes = onChange(({ footnote, notes = [] }) => {
    const small = footnote ? [el("p", { className: "lab-footnote" }, footnote)] : [];
    this.notes.replaceChildren(...small, ...notes.map((note) => write(el("p"), note)));
  });

  #showJumps = onChange((jumps) => {
    const button = ({ text }, place) => el("button", { onclick: () => this.jump(this.#frame.jumps[place]) }, text);
    this.jumps.replaceChildren(...jumps.map(button));
  });

  /** Open another page with these settings, changed as a frame says. */
  jump({ page, changes }) {
    this.#rest();
    this.bar.go(page, address.withValues(this.link, changes));
  }

  #build({ sliders, switches, player, inspect, action }) {
    const controls = JSON.stringify([sliders, switches, player, inspect, action]);
    if (controls === this.#controls) return;
    this.#controls = controls;
    const ranges = sliders.map((spec) => slider(spec, this));
    const menus = switches.map((spec) => toggle(spec, this));
    this.sliders.replaceChildren(...ranges.map((input) => input.element));
    this.switches.replaceChildren(...menus.map((input) => input.element));
    if (action) {
      const onclick = () => this.component.setTriggerValue("action", true);
      this.switches.append(el("button", { onclick }, action));
    }
    this.player?.pause();
    this.player = player ? new Player(this, inspect) : null;
    this.player?.offer(this.#frame);
    this.player?.show(this.#frame.steps, this.#frame.speed); // the frame may have come first
    this.playerSlot.replaceChildren(this.player?.element ?? "");
    this.#inputs = [...ranges, ...menus, ...(player ? [this.player] : [])];
    this.#inputs.forEach((input) => (input.show(), input.say?.(this.#frame.words)));
  }

  #isDark() {
    const ink = getComputedStyle(this.element).color.match(/[\d.]+/g);
    if (!ink) return Boolean(this.dark); // an element that is off the page, as after Back, has no colour
    const [red, green, blue] = ink.map(Number);
    return red + green + blue > 384;
  }

  #ask(changes = {}) {
    const link = address.canonical(address.withValues(this.link, changes));
    const window = this.plots.get("curves")?.ranges.window;
    const { visitor } = this.data;
    return { link, visitor, dark: this.dark, stopped: this.#stopped, window };
  }

  async #show(frame, asked) {
    this.status.show(frame, asked.stopped);
    // Figures of earlier settings fade while the new ones are being set up.
    const waiting = frame.error || !this.status.element.hidden;
    this.element.classList.toggle("lab-outdated", !frame.figures && Boolean(waiting));
    if (frame.figures) {
      this.#frame = frame;
      write(this.caption, frame.caption).title = frame.hint ?? "";
      this.#inputs.forEach((input) => input.say?.(frame.words));
      this.#showJumps((frame.jumps ?? []).map(({ text }) => ({ text })));
      this.worked.show(frame.worked);
      this.player?.offer(frame);
      this.player?.show(frame.steps, frame.speed);
      this.summary.show(frame);
      this.#showNotes({ footnote: frame.footnote, notes: frame.notes });
      await this.#draw(frame.figures);
    }
    this.element.ariaBusy = frame.done === false;
    this.element.dataset.shown = frame.figures ? asked.link : "";
  }

  async #draw(figures) {
    for (const [name, plot] of this.plots) {
      if (name in figures) continue;
      plot.destroy();
      this.plots.delete(name);
    }
    for (const name of Object.keys(figures).filter((key) => !this.plots.has(key))) {
      this.plots.set(name, new Plot(name, this));
      this.worked.element.before(this.plots.get(name).box);
    }
    const hold = this.#grabbed || this.#resting !== null || Boolean(this.player?.playing);
    for (const [name, figure] of Object.entries(figures)) {
      this.plots.get(name).element.style.opacity = figure.data ? "" : 0.4;
      if (figure.data) await this.plots.get(name).draw(figure, hold);
    }
  }
}
