// @ts-check
// Project a figure in space onto the screen, as seen from the link's `viewpoint`. Turning the figure does not wait for Python.

import { svg } from "../dom.js";
import { sketch } from "./sketch.js";

/**
 * @typedef {object} Trace A Plotly trace, in a box that runs from −1 to 1.
 * @property {(number | null)[]} x
 * @property {(number | null)[]} y
 * @property {(number | null)[]} [z]
 * @property {number[]} [octant] The signs that the eye's coordinates must have for the trace to be drawn. 0 allows either sign.
 * @property {number} [along] An axis. The trace is not drawn while that axis points at the eye.
 * @property {number[]} [middle] A point inside the trace, if the trace is a piece of a plane.
 *
 * @typedef {{centre: number[], half: number, planes: number[][], viewpoint: number[]}} Space From screens/geometry/space.py.
 */

export const TURNING_HELP = "Press the arrow keys to turn, + or − to zoom, and 0 to reset.";
const DEGREES_PER_PX = 0.45;
const LEAST_DRAG_PX = 5;
const END_ON = 0.93;
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 50];
/** @type {Record<string, number[]>} For each key: degrees to add to the azimuth and to the elevation, and a factor for the zoom. */
const KEYS = {
  ArrowLeft: [5, 0, 1],
  ArrowRight: [-5, 0, 1],
  ArrowUp: [0, -5, 1],
  ArrowDown: [0, 5, 1],
  "+": [0, 0, 1.25],
  "=": [0, 0, 1.25],
  "-": [0, 0, 0.8],
};

const dot = (/** @type {number[]} */ a, /** @type {number[]} */ b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const within = (/** @type {number} */ value, /** @type {number} */ low, /** @type {number} */ high) => Math.min(Math.max(value, low), high);

export class Viewpoint {
  /** @type {Space} */
  #space = { centre: [], half: 1, planes: [], viewpoint: [] };
  #scene = "";
  #half = 1; // the half-side of a box that would fill the figure
  #drawing = svg("svg", { class: "lab-sketch", "aria-hidden": true });

  /** @param {HTMLElement} plot @param {any} lab @param {() => void} redraw */
  constructor(plot, lab, redraw) {
    this.lab = lab;
    this.redraw = redraw;
    plot.classList.add("lab-turning");
    plot.append(this.#drawing);
    plot.onpointerdown = (down) => down.target === plot && down.isPrimary && !down.button && this.#drag(plot, down);
  }

  /** Take a new figure. With `hold`, keep the present scale. @param {{space: Space, layout: any}} figure @param {boolean} hold */
  follow({ space, layout }, hold) {
    if (!hold || layout.meta.scene !== this.#scene) this.#half = space.half;
    [this.#space, this.#scene] = [space, layout.meta.scene];
  }

  get lagging() {
    return this.#half !== this.#space.half;
  }

  /** Return the traces that are seen, in two dimensions, with far pieces of planes before near ones. @param {Trace[]} traces */
  flattened(traces) {
    const { right, up, eye, scale } = this.#camera;
    const seen = traces.filter(({ octant = [], along }) =>
      octant.every((sign, i) => sign !== (eye[i] < 0 ? 1 : -1)) && (along === undefined || Math.abs(eye[along]) < END_ON));
    // A piece that covers another has fewer planes between itself and the eye.
    const depth = (/** @type {Trace} */ { middle = [] }) =>
      this.#space.planes.filter((plane) => (dot(plane, middle) - plane[3]) * Math.sign(dot(plane, eye)) < -1e-9).length;
    const pieces = seen.filter(({ middle }) => middle).sort((a, b) => depth(b) - depth(a));
    return seen.map((trace) => {
      const { x, y, z = [], ...look } = (trace.middle && pieces.shift()) || trace;
      const onto = (/** @type {number[]} */ direction) =>
        x.map((first, i) => (first === null ? null : scale * this.#space.half * dot(direction, [first, y[i] ?? 0, z[i] ?? 0])));
      return { ...look, x: onto(right), y: onto(up) };
    });
  }

  /** Draw flattened traces on Plotly's axes. There is no layout once the plot has been removed. @param {{visible: unknown}[]} traces @param {object} [layout] */
  show(traces, layout) {
    if (layout) this.#drawing.replaceChildren(...traces.filter(({ visible }) => visible === true).map((trace) => sketch(trace, layout)));
  }

  /** Return where a point of the link is drawn. A missing coordinate is 0. @param {number[]} point */
  place(point) {
    const { right, up, scale } = this.#camera;
    const offset = this.#space.centre.map((middle, i) => (point[i] ?? 0) - middle);
    return [scale * dot(right, offset), scale * dot(up, offset)];
  }

  /** Return a point moved parallel to the screen, so that it is drawn at `to`. @param {number[]} point @param {number[]} to */
  moved(point, to) {
    const { right, up, scale } = this.#camera;
    const [across, upwards] = this.place(point).map((from, i) => (to[i] - from) / scale);
    return right.map((_, i) => (point[i] ?? 0) + across * right[i] + upwards * up[i]);
  }

  /** Turn, zoom or reset by a key, and say whether the key does any of those. @param {string} key */
  press(key) {
    const [[azimuth, elevation, zoom], [round, up, factor] = []] = [this.#values, KEYS[key]];
    if (factor) this.#turnTo(azimuth + round, elevation + up, zoom * factor);
    else if (key === "0") this.lab.set({ viewpoint: new URLSearchParams(this.lab.data.link ?? "").getAll("viewpoint") });
    return Boolean(factor) || key === "0";
  }

  /** Azimuth, elevation and zoom. They come from the link, which is newer than the figure, unless the link has no valid viewpoint. */
  get #values() {
    const own = this.lab.link.get("viewpoint")?.split(":").map(parseFloat) ?? [];
    const [azimuth, elevation, zoom = 1] = own.length > 1 && own.every(Number.isFinite) ? own : this.#space.viewpoint;
    return [azimuth, elevation, within(zoom, LEAST_ZOOM, MOST_ZOOM)];
  }

  get #camera() {
    const [azimuth, elevation, zoom] = this.#values;
    const [[cos, sin], [level, rise]] = [azimuth, elevation].map((degrees) => [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180)));
    return { right: [-sin, cos, 0], up: [-rise * cos, -rise * sin, level], eye: [level * cos, level * sin, rise], scale: zoom / this.#half };
  }

  /** Turn the figure by a drag. A finger that starts upwards or downwards scrolls the page instead. @param {HTMLElement} plot @param {PointerEvent} down */
  #drag(plot, down) {
    const [azimuth, elevation, zoom] = this.#values;
    let turning = false;
    plot.setPointerCapture(down.pointerId);
    plot.onlostpointercapture = () => (plot.onpointermove = null);
    plot.onpointermove = ({ clientX, clientY, isPrimary }) => {
      const [right, lower] = [clientX - down.clientX, clientY - down.clientY];
      const lead = down.pointerType === "mouse" ? Math.hypot(right, lower) : Math.abs(right) - Math.abs(lower);
      turning ||= isPrimary && lead >= LEAST_DRAG_PX;
      if (turning && isPrimary) this.#turnTo(azimuth - DEGREES_PER_PX * right, elevation + DEGREES_PER_PX * lower, zoom);
    };
  }

  /** @param {number} azimuth @param {number} elevation @param {number} zoom */
  #turnTo(azimuth, elevation, zoom) {
    const angles = [azimuth - 360 * Math.round(azimuth / 360), within(elevation, -90, 90)].map(Math.round);
    const nearness = Number(within(zoom, LEAST_ZOOM, MOST_ZOOM).toFixed(2));
    this.lab.drag({ viewpoint: [...angles, ...(nearness === 1 ? [] : [nearness])].join(":") });
    this.redraw();
  }
}
