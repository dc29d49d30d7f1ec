// The live component. It holds a link, lets the user change it, and draws what the server
// makes of it. It computes nothing.

import { el, include } from "./dom.js";
import { Feed, post } from "./feed.js";
import { slider, toggle } from "./inputs.js";
import { Player } from "./player.js";
import { Plot } from "./plot.js";
import { saveFigure } from "./slides.js";
import { Status } from "./status.js";
import { Summary } from "./summary.js";

const REST_MS = 350; // after this long without a move, the URL and the axes catch up
let assets;

export async function mount(parent, { prefix, view, variant }) {
  assets ??= Promise.all([
    include("script", { src: `${prefix}/plotly.min.js` }),
    include("link", { rel: "stylesheet", href: `${prefix}/static/live.css` }),
  ]);
  await assets;
  return new Lab(parent, `${prefix}/frame/${view}`, { view, variant });
}

class Lab {
  link = new URLSearchParams();
  plots = new Map();
  #inputs = [];
  #controls;
  #stopped = false;
  #grabbed = false;
  #resting = null;
  #reported = Promise.resolve();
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
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => this.#release(), { signal: this.#listeners.signal });
    }
  }

  /** Take new data from Streamlit. The settings that the browser owns may be newer than its. */
  update(component) {
    const { data } = component;
    const link = new URLSearchParams(data.link);
    if (data.revision === this.data?.revision) {
      write(link, Object.fromEntries(data.owned.map((name) => [name, this.link.getAll(name)])));
    }
    const changed = canonical(link) !== canonical(this.link) || this.dark !== this.#isDark();
    if (data.save && `${data.save}` !== `${this.data?.save}`) this.#save(data.save[0]);
    Object.assign(this, { component, data, link, dark: this.#isDark() });
    this.element.style.colorScheme = this.dark ? "dark" : "light";
    this.#build(data);
    if (changed) this.preview({});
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

  /** Change settings and redraw, without telling Streamlit yet. */
  preview(values, likely) {
    write(this.link, values);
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
    this.#report();
    if (!this.#grabbed) this.plots.forEach((plot) => plot.settle());
  }

  /** Tell the session of the settings, and put them in the URL. Reports go in order. */
  #report() {
    const { prefix, mailbox, revision, rerunFor } = this.data;
    const [body, page] = [{ mailbox, revision, link: `${this.link}` }, location.pathname];
    const known = new URLSearchParams(this.data.link);
    const rerun = rerunFor.some((name) => `${known.getAll(name)}` !== `${this.link.getAll(name)}`);
    const send = async () => {
      const query = await post(`${prefix}/report`, JSON.stringify(body));
      if (query && page === location.pathname) history.replaceState(history.state, "", `?${query}`);
      if (rerun) this.component.setTriggerValue("action", body.link);
    };
    this.#reported = this.#reported.then(send).catch(() => {}); // the feed tells of a lost server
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
      const onclick = () => this.component.setTriggerValue("action", `${this.link}`);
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
    const link = new URLSearchParams(this.link);
    write(link, changes);
    const window = this.plots.get("curves")?.window;
    const { visitor } = this.data;
    return { link: canonical(link), visitor, dark: this.dark, stopped: this.#stopped, window };
  }

  async #show(frame, asked) {
    this.status.show(frame, asked.stopped);
    // Figures of earlier settings fade while the new ones are being set up.
    const waiting = frame.error || !this.status.element.hidden;
    this.element.classList.toggle("lab-outdated", !frame.figures && Boolean(waiting));
    if (frame.figures) {
      this.caption.textContent = frame.caption;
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

function write(link, values) {
  for (const [name, value] of Object.entries(values)) {
    link.delete(name);
    for (const item of [value].flat()) link.append(name, item);
  }
}

function canonical(link) {
  const sorted = new URLSearchParams(link);
  sorted.sort();
  return `${sorted}`;
}
