import { el, onChange } from "../dom.js";
import { Handles } from "./handles.js";
import { labels } from "./labels.js";
import { Legend } from "./legend.js";
import { fitted } from "./panels.js";
import { Ranges } from "./ranges.js";
import { enlarged, pageZoom } from "./sizes.js";
import { TURNING_HELP, Viewpoint } from "./viewpoint.js";

const CONFIG = {
  displaylogo: false,
  doubleClick: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d"]],
};
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
// On a phone, a drag over a figure must scroll the page.
const TOUCH = matchMedia("(pointer: coarse)").matches;
const KEYS_HELP = "Press + or − to zoom, the arrow keys to move, and 0 to reset.";

/** A Plotly figure whose axes hold still, and whose zoom and hidden traces outlive new data. */
export class Plot {
  figure;
  ranges = new Ranges();
  viewpoint; // if the figure is in space
  #drawn = {};
  #listening = false;

  constructor(name, lab) {
    this.lab = lab;
    this.element = el("div", { className: "lab-plot", role: "group", onkeydown: (event) => this.#press(event) });
    this.legend = new Legend(() => this.draw(this.figure, true));
    this.veil = el("div", { className: "lab-veil", hidden: true });
    this.names = el("div", { className: "lab-labels", ariaHidden: true });
    this.hint = el("small", { className: "lab-keys" });
    const area = el("div", { className: "lab-area" }, this.element, this.veil, this.names, this.hint);
    this.box = el("div", { className: "lab-figure" }, this.legend.element, area);
    this.box.dataset.name = this.element.dataset.name = name;
    this.handles = new Handles(this.element, lab);
    this.observer = new ResizeObserver(() => this.#resize());
    this.observer.observe(this.element);
    const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.#reset() };
    this.config = { ...CONFIG, modeBarButtons: [...CONFIG.modeBarButtons, [reset]] };
  }

  /** Return the figure as it is zoomed, for a size in pixels. */
  sized(width, height, zoom) {
    const visible = (trace) => (this.legend.hidden.has(trace.legendgroup) ? "legendonly" : true);
    const alone = Boolean(getComputedStyle(this.box).getPropertyValue("--one-panel"));
    const flat = this.viewpoint?.flattened(this.figure.data) ?? this.figure.data;
    const figure = fitted({ data: flat, layout: { ...this.figure.layout, ...this.ranges.axes() } }, height / zoom, alone);
    const data = figure.data.map((trace) => ({ ...enlarged(trace, zoom), visible: visible(trace) }));
    const layout = enlarged(figure.layout, zoom);
    return { data, layout: { ...layout, width, height, showlegend: false } };
  }

  /** Draw a figure. With `hold`, no axis moves. */
  async draw(figure, hold) {
    this.figure = figure;
    this.legend.show(figure);
    this.ranges.follow(figure.layout, hold);
    if (figure.space) this.viewpoint ??= new Viewpoint(this.element, this.lab, () => this.draw(this.figure, true));
    this.viewpoint?.follow(figure, hold);
    const { clientWidth, clientHeight, layout: old } = this.element;
    const zoom = pageZoom(this.element);
    const { data: traces, layout } = this.sized(clientWidth, clientHeight, zoom);
    const data = this.viewpoint ? [] : traces;
    layout.dragmode = TOUCH ? false : old?.dragmode;
    // A curve's label, in `meta`, is not Plotly's to draw, and may change with every move.
    const frame = JSON.stringify([layout, data.map((trace) => ({ ...trace, x: 0, y: 0, text: 0, meta: 0 }))]);
    const points = data.map(({ x, y, text, meta }) => JSON.stringify([x, y, text, meta]));
    const moved = [...points.keys()].filter((place) => points[place] !== this.#drawn.points?.[place]);
    // Plotly's quick redraw would wipe out any other kind of trace.
    const quick = hold && data.every((trace) => trace.type === "scatter");
    const sameFrame = frame === this.#drawn.frame;
    this.#drawn = { frame, points };
    if (!sameFrame || moved.length) this.#label(labels({ data, layout }, zoom));
    if (sameFrame && (quick || !moved.length)) await this.#move(moved, data);
    else await this.#redraw(data, layout);
    this.viewpoint?.show(traces, this.element._fullLayout);
    this.handles.show(figure.handles, this.viewpoint);
    this.#dim(figure.until);
  }

  async #redraw(data, layout) {
    const free = this.ranges.movable.length > 0;
    const help = this.viewpoint ? TURNING_HELP : free ? KEYS_HELP : "";
    this.element.ariaLabel = `Figure: ${this.element.dataset.name}. ${help}`;
    this.hint.textContent = help;
    if (help) this.element.tabIndex = 0;
    const still = { ...CONFIG, displayModeBar: false, staticPlot: Boolean(this.viewpoint) };
    await Plotly.react(this.element, data, layout, free && !TOUCH ? this.config : still);
    if (!this.#listening) this.#listen();
  }

  /** Redraw some curves and nothing else, in half the time of `Plotly.react`. */
  async #move(moved, data) {
    if (!moved.length) return;
    // Plotly empties a panel if it is given none of its traces, so each panel's first goes along.
    const panels = data.map(({ xaxis = "x", yaxis = "y", visible }) => (visible === true ? xaxis + yaxis : null));
    const still = (place) => panels[place] && !moved.some((other) => panels[other] === panels[place]);
    const traces = [...data.keys()].filter((place) => moved.includes(place) || (still(place) && panels.indexOf(panels[place]) === place));
    const points = traces.map((place) => data[place]).map(({ x, y, text }) => ({ x, y, ...(text && { text }) }));
    // It rejects when a zoom or a resize has redrawn the figure first.
    await Plotly.animate(this.element, { data: points, traces }, AT_ONCE).catch(() => {});
  }

  #label = onChange((found) => {
    const span = ({ text, colour, left, top, size }) =>
      el("span", { style: `--colour: ${colour}; left: ${left}px; top: ${top}px; font-size: ${size}px` }, text);
    this.names.replaceChildren(...found.map(span));
  });

  /** Dim what is still to come. A veil moves without any redrawing. */
  #dim(until) {
    const { xaxis, _size: size } = this.element._fullLayout ?? {};
    this.veil.hidden = until == null || !xaxis;
    if (this.veil.hidden) return;
    const shift = Math.min(Math.max(xaxis.d2p(until) || 0, 0), size.w);
    const place = { left: size.l + shift, top: size.t, width: size.w - shift, height: size.h };
    for (const [name, pixels] of Object.entries(place)) this.veil.style[name] = `${pixels}px`;
  }

  /** Let the axes catch up with the curves. */
  settle() {
    if (this.figure && (this.ranges.lagging || this.viewpoint?.lagging)) this.draw(this.figure, false);
  }

  destroy() {
    this.observer.disconnect();
    Plotly.purge(this.element);
    this.box.remove();
  }

  #listen() {
    this.#listening = true;
    this.element.on("plotly_relayout", (changes) => {
      const names = Object.keys(changes).filter((key) => key.includes(".range")).map((key) => key.split(".")[0]);
      names.forEach((name) => this.ranges.zoom(name, this.element.layout[name].range));
      this.#drawn = {};
      if (names.length) this.lab.feed.refresh();
    });
    this.element.on("plotly_doubleclick", () => this.#reset());
    this.element.on("plotly_click", ({ points: [point] }) => {
      if (point.customdata?.set) this.lab.set(point.customdata.set);
    });
  }

  #press(event) {
    if (event.target !== this.element || event.ctrlKey || event.metaKey || event.altKey) return;
    if (this.viewpoint?.press(event.key)) return event.preventDefault();
    if (event.key === "0") return this.#reset();
    if (!this.ranges.press(event.key)) return;
    event.preventDefault();
    this.draw(this.figure, true);
    this.lab.feed.refresh();
  }

  #reset() {
    this.ranges.forget();
    this.draw(this.figure, false);
  }

  #resize() {
    const { clientWidth, clientHeight, layout } = this.element;
    const changed = layout && (layout.width !== clientWidth || layout.height !== clientHeight);
    if (changed && clientWidth) this.draw(this.figure, true);
  }
}
