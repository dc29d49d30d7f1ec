import { el } from "../dom.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NUDGE_PX = 6;

/** Points of a figure that can be dragged, or moved with the arrow keys. Each edits the link. */
export class Handles {
  #specs = [];
  #buttons = [];
  #viewpoint;

  constructor(plot, lab) {
    Object.assign(this, { plot, lab });
  }

  /** Each spec names a point in the link: from `slot` on, in value `index` of `key`. With a viewpoint, it is in space. */
  show(specs = [], viewpoint) {
    this.#viewpoint = viewpoint;
    if (JSON.stringify(specs) !== JSON.stringify(this.#specs)) {
      this.#buttons.forEach((button) => button.remove());
      this.#specs = specs;
      this.#buttons = specs.map((spec) => this.plot.appendChild(this.#button(spec)));
    }
    this.#place();
  }

  /** The handles as notes, for a figure that is saved. */
  annotations(bgcolor) {
    return this.#specs.filter(({ text }) => text).map((spec) => {
      const [x, y] = this.#point(spec);
      return { x, y, text: `<b>${spec.text}</b>`, showarrow: false, bgcolor };
    });
  }

  #point({ key, index, slot }) {
    const numbers = this.lab.link.getAll(key)[index]?.split(":").slice(slot).map(Number) ?? [];
    return this.#viewpoint?.place(numbers) ?? numbers.slice(0, 2);
  }

  #button(spec) {
    const title = `${spec.label}: drag, or use the arrow keys`;
    const button = el("button", { className: "lab-handle", ariaLabel: title, title }, spec.text);
    button.dataset.key = spec.key;
    button.onpointerdown = (event) => {
      button.setPointerCapture(event.pointerId);
      this.lab.grab();
    };
    button.onpointermove = ({ pointerId, clientX, clientY }) => {
      const box = this.plot.getBoundingClientRect();
      if (button.hasPointerCapture(pointerId)) this.#move(spec, clientX - box.x, clientY - box.y);
    };
    button.onkeydown = (event) => {
      const [right, down] = ARROWS[event.key] ?? [];
      if (right === undefined) return;
      event.preventDefault();
      this.#move(spec, button.offsetLeft + NUDGE_PX * right, button.offsetTop + NUDGE_PX * down);
    };
    return button;
  }

  get #axes() {
    return [this.plot._fullLayout.xaxis, this.plot._fullLayout.yaxis];
  }

  #move({ key, index, slot, limit }, ...pixels) {
    const place = this.#axes.map((axis, i) => axis.p2d(within(pixels[i] - axis._offset, axis)));
    const values = this.lab.link.getAll(key);
    const numbers = values[index].split(":");
    const point = this.#viewpoint?.moved(numbers.map(Number), place) ?? place;
    const [low, high] = this.#axes[0].range;
    const decimals = Math.min(Math.max(2, Math.ceil(2.5 - Math.log10(this.#viewpoint ? 10 : high - low))), 100);
    numbers.splice(slot, point.length, ...point.map((value) => Number(Math.min(Math.max(value, -limit), limit).toFixed(decimals))));
    values[index] = numbers.join(":");
    this.lab.drag({ [key]: values });
    this.#place();
  }

  #place() {
    this.#specs.forEach((spec, place) => {
      const numbers = this.#point(spec);
      const [left, top] = this.#axes.map((axis, i) => axis._offset + within(axis.d2p(numbers[i]), axis));
      Object.assign(this.#buttons[place].style, { left: `${left}px`, top: `${top}px` });
    });
  }
}

function within(pixel, axis) {
  return Math.min(Math.max(pixel, 0), axis._length);
}
