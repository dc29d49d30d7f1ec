import { el } from "./dom.js";
import { Handles } from "./handles.js";

const CONFIG = {
  displaylogo: false,
  doubleClick: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d"]],
};
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
// On a phone, a drag over a figure must scroll the page.
const TOUCH = matchMedia("(pointer: coarse)").matches;
const SHRINK_BELOW = 0.4;

/** A Plotly figure whose axes hold still, and whose zoom and hidden traces outlive new data. */
export class Plot {
  #scene;
  #figure;
  #drawn = {};
  #ranges = {};
  #zoomed = new Set();
  #hidden = new Set();
  #listening = false;

  constructor(name, lab) {
    this.lab = lab;
    this.element = el("div", { className: "lab-plot" });
    this.element.dataset.name = name;
    this.handles = new Handles(this.element, lab);
    this.observer = new ResizeObserver(() => this.#resize());
    this.observer.observe(this.element);
    const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.#reset() };
    this.config = { ...CONFIG, modeBarButtons: [...CONFIG.modeBarButtons, [reset]] };
  }

  /** The x range that the user has zoomed to, if any. */
  get window() {
    return this.#zoomed.has("xaxis") ? this.#ranges.xaxis : null;
  }

  /** Draw a figure. With `hold`, no axis moves. */
  async draw(figure, hold) {
    this.#figure = figure;
    if (figure.layout.meta.scene !== this.#scene) {
      this.#scene = figure.layout.meta.scene;
      this.#forget();
    }
    const { clientWidth: width, clientHeight: height, layout: old } = this.element;
    const layout = { ...figure.layout, width, height, dragmode: TOUCH ? false : old?.dragmode };
    for (const [name, axis] of Object.entries(figure.layout)) {
      if (!/^[xy]axis/.test(name) || !axis.range) continue;
      const kept = this.#ranges[name];
      if (!kept || !(hold || this.#zoomed.has(name) || suits(kept, axis.range))) {
        this.#ranges[name] = axis.range;
      }
      layout[name] = { ...axis, range: [...this.#ranges[name]] };
    }
    const fixed = TOUCH || Object.values(layout).every((axis) => !axis?.range || axis.fixedrange);
    const visible = (trace) => (this.#hidden.has(trace.legendgroup) ? "legendonly" : true);
    const data = figure.data.map((trace) => ({ ...trace, visible: visible(trace) }));
    const frame = JSON.stringify([layout, data.map((trace) => ({ ...trace, x: 0, y: 0, text: 0 }))]);
    const points = data.map(({ x, y, text }) => JSON.stringify([x, y, text]));
    const moved = [...points.keys()].filter((place) => points[place] !== this.#drawn.points?.[place]);
    // Plotly's quick redraw would wipe out any other kind of trace.
    const quick = hold && data.every((trace) => trace.type === "scatter");
    const sameFrame = frame === this.#drawn.frame;
    this.#drawn = { frame, points };
    if (sameFrame && (quick || !moved.length)) await this.#move(moved, data);
    else await Plotly.react(this.element, data, layout, fixed ? { ...CONFIG, displayModeBar: false } : this.config);
    this.handles.show(figure.handles);
    if (!this.#listening) this.#listen();
  }

  /** Redraw some curves and nothing else, in half the time of `Plotly.react`. */
  async #move(traces, data) {
    if (!traces.length) return;
    const points = traces.map((place) => data[place]).map(({ x, y, text }) => ({ x, y, ...(text && { text }) }));
    // It rejects when a zoom or a resize has redrawn the figure first.
    await Plotly.animate(this.element, { data: points, traces }, AT_ONCE).catch(() => {});
  }

  /** Let the axes catch up with the curves. */
  settle() {
    if (!this.#figure) return;
    const wanted = (name) => this.#figure.layout[name]?.range;
    const fits = ([name, kept]) => this.#zoomed.has(name) || !wanted(name) || suits(kept, wanted(name));
    if (!Object.entries(this.#ranges).every(fits)) this.draw(this.#figure, false);
  }

  destroy() {
    this.observer.disconnect();
    Plotly.purge(this.element);
    this.element.remove();
  }

  #listen() {
    this.#listening = true;
    this.element.on("plotly_relayout", (changes) => {
      const axes = Object.keys(changes).filter((key) => key.includes(".range"));
      for (const name of axes.map((key) => key.split(".")[0])) {
        this.#zoomed.add(name);
        this.#ranges[name] = [...this.element.layout[name].range];
      }
      this.#drawn = {};
      if (axes.length) this.lab.feed.refresh();
    });
    this.element.on("plotly_restyle", () => {
      const hidden = this.element.data.filter((trace) => trace.visible === "legendonly");
      this.#hidden = new Set(hidden.map((trace) => trace.legendgroup));
    });
    this.element.on("plotly_doubleclick", () => this.#reset());
    this.element.on("plotly_click", ({ points: [point] }) => {
      if (point.customdata?.set) this.lab.set(point.customdata.set);
    });
  }

  #forget() {
    this.#ranges = {};
    this.#zoomed.clear();
  }

  #reset() {
    this.#forget();
    this.draw(this.#figure, false);
  }

  #resize() {
    const { clientWidth, clientHeight, layout } = this.element;
    const changed = layout && (layout.width !== clientWidth || layout.height !== clientHeight);
    if (changed && clientWidth) this.draw(this.#figure, true);
  }
}

/** Whether a range shows all of the wanted one without dwarfing it. */
function suits(range, wanted) {
  const [[low, high], [wantedLow, wantedHigh]] = [range, wanted].map((r) => r.toSorted((a, b) => a - b));
  const covers = low <= wantedLow && wantedHigh <= high;
  return covers && wantedHigh - wantedLow >= SHRINK_BELOW * (high - low);
}
