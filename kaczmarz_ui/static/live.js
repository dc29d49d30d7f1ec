// The live component. It lets the user change the page's address, and draws what the server
// makes of it. It computes nothing.

import * as address from "./address.js";
import { el, include } from "./dom.js";
import { Feed } from "./feed.js";
import { slider, toggle } from "./inputs.js";
import { Player } from "./player.js";
import { Plot } from "./plot.js";
import { saveFigure } from "./slides.js";
import { Status } from "./status.js";
import { Summary } from "./summary.js";

const REST_MS = 350; // after this long without a move, the URL and the axes catch up
const aside = new Map(); // the links of experiments that are not in the address, by variant

export async function mount(parent, { view, variant }, routes, load) {
  const url = (path, n) => `${routes}${path}${n ? `?try=${n}` : ""}`;
  await Promise.all([
    load("Plotly, which draws the figures", (n) => include("script", { src: url("plotly.min.js", n) })),
    load("the figures' style", (n) => include("link", { rel: "stylesheet", href: url("static/live.css", n) })),
  ]);
  return new Lab(parent, `${routes}frame/${view}`, { view, variant });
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
  #listeners = new AbortController();

  constructor(parent, url, names) {
    this.feed = new Feed(url, (changes) => this.#ask(changes), (frame, asked) => this.#show(frame, asked));
    this.sliders = el("div", { className: "lab-bar lab-sliders" });
    this.caption = el("span", { className: "lab-caption" }, "\u00a0");
    this.switches = el("div", { className: "lab-bar" });
    this.figures = el("div", { className: "lab-plots" });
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
      this.sliders,
      el("div", { className: "lab-bar" }, this.caption, this.switches),
      el("div", { className: "lab-stage" }, this.figures, this.status.element),
      ...[this.playerSlot, this.summary.element, this.notes],
    );
    Object.assign(this.element.dataset, names);
    parent.append(this.element);
    this.element.addEventListener("focusout", () => this.#resting && this.#rest());
    const { signal } = this.#listeners;
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => this.#release(), { signal });
    address.events.addEventListener("change", () => this.#follow(), { signal });
    address.events.addEventListener("ask", () => (this.player?.pause(), this.#record()), { signal });
  }

  /** Take new data from Streamlit. */
  update(component) {
    const { data } = component;
    if (data.save && `${data.save}` !== `${this.data?.save}`) this.#save(data.save[0]);
    Object.assign(this, { component, data, dark: this.#isDark() });
    this.element.style.colorScheme = this.dark ? "dark" : "light";
    this.#build(data);
    this.#follow();
  }

  destroy() {
    clearTimeout(this.#resting);
    this.#listeners.abort();
    this.feed.close();
    this.player?.pause();
    this.plots.forEach((plot) => plot.destroy());
    this.element.remove();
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
    this.feed.refresh(this.data.foresee ? likely : null);
  }

  /** Change settings for good. */
  set(values) {
    this.preview(values);
    this.#rest();
  }

  /** Change settings as part of a movement, during which the axes hold still. */
  drag(values, likely) {
    clearTimeout(this.#resting);
    this.#resting = setTimeout(() => this.#rest(), REST_MS);
    this.preview(values, likely);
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
    const { page, link, variant, rerunFor } = this.data;
    const moved = this.#moving;
    this.#moving = {};
    if (link) return aside.set(variant, `${this.link}`);
    address.write(page, moved);
    if (rerunFor.some((name) => name in moved)) address.tell();
  }

  /** Draw the address, once the server has checked it. */
  #follow() {
    if (!this.data) return;
    const { page, link, variant } = this.data;
    const settled = link ? (aside.get(variant) ?? link) : address.read(page);
    if (settled) this.link = address.withValues(settled, this.#moving);
    if (settled && this.#wish() !== this.#asked) this.preview({});
  }

  #wish() {
    return `${[address.canonical(this.link), this.dark, this.data.visitor]}`;
  }

  async #save(format) {
    const methods = [...this.summary.body.rows].map((row) => row.cells[0].textContent);
    const background = getComputedStyle(this.element).getPropertyValue("--st-background-color");
    for (const { element } of this.plots.values()) {
      await saveFigure(element, format, [this.caption.textContent, methods.join(" · ")], background);
    }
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
    this.playerSlot.replaceChildren(this.player?.element ?? "");
    this.#inputs = [...ranges, ...menus, ...(player ? [this.player] : [])];
    this.#inputs.forEach((input) => input.show());
  }

  #isDark() {
    const [red, green, blue] = getComputedStyle(this.element).color.match(/[\d.]+/g).map(Number);
    return red + green + blue > 384;
  }

  #ask(changes = {}) {
    const link = address.canonical(address.withValues(this.link, changes));
    const window = this.plots.get("curves")?.window;
    const { visitor } = this.data;
    return { link, visitor, dark: this.dark, stopped: this.#stopped, window };
  }

  async #show(frame, asked) {
    this.status.show(frame, asked.stopped);
    // Figures of earlier settings fade while the new ones are being set up.
    const waiting = frame.error || !this.status.element.hidden;
    this.element.classList.toggle("lab-outdated", !frame.figures && Boolean(waiting));
    if (frame.figures) {
      Object.assign(this.caption, { textContent: frame.caption, title: frame.hint ?? "" });
      this.player?.show(frame.steps, frame.speed);
      this.summary.show(frame);
      this.notes.replaceChildren(...(frame.notes ?? []).map((note) => el("p", {}, note)));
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
      this.figures.append(this.plots.get(name).element);
    }
    const hold = this.#grabbed || this.#resting !== null || Boolean(this.player?.playing);
    for (const [name, figure] of Object.entries(figures)) {
      this.plots.get(name).element.style.opacity = figure.data ? "" : 0.4;
      if (figure.data) await this.plots.get(name).draw(figure, hold);
    }
  }
}
