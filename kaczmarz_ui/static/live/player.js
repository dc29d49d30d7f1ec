import { el, select, svg } from "../dom.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000];
const SECONDS_FOR_A_RUN = 15;
const NONE = -1;
const PLAY = { label: "Play", icon: "M8 5V19L19 12Z" };
const PAUSE = { label: "Pause", icon: "M8 5V19M16 5V19" };
const RESET = { label: "Reset", icon: "M5 12A7 7 0 1 0 8 6.3M8 2.5V6.5H12" };
const BACK = { label: "Step back", icon: "M6 6V18M18 6V18L10 12Z" };
const FORWARD = { label: "Step forward", icon: "M18 6V18M6 6V18L14 12Z" };

/** Play, pause, step, reset, speed and a scrubber. The position is the link's `step`. */
export class Player {
  #last = 0;
  #fastest = Infinity;
  #animation = null;
  #speedChosen = false;
  #inspected; // the method that the last frame looked into

  constructor(lab, methods) {
    this.lab = lab;
    const button = (look, onclick) => labelled(el("button", { className: "lab-icon", onclick }), look);
    this.playButton = button(PLAY, () => this.#toggle());
    this.scrubber = el("input", { type: "range", min: 0, ariaLabel: "Step k" });
    this.scrubber.title = "Go to any step of the run.";
    this.scrubber.oninput = () => this.#go(Number(this.scrubber.value), "drag");
    this.scrubber.onpointerdown = () => lab.grab();
    this.position = el("span", { className: "lab-step" });
    const speeds = Object.fromEntries(SPEEDS.map((speed) => [speed, `${speed} / s`]));
    this.speed = select("Speed, in steps a second", speeds, () => (this.#speedChosen = true));
    this.speed.title = this.speed.ariaLabel;
    this.method = select("Method to inspect", methods, () => {
      lab.set({ inspect: this.method.value, step: Math.max(0, this.#step) });
    });
    this.method.title = this.method.ariaLabel;
    this.whole = el("button", { onclick: () => this.#go(NONE) }, "Whole run");
    this.whole.title = "Stop going through the steps, and show the finished run.";
    this.element = el(
      "div",
      { className: "lab-bar lab-player" },
      button(RESET, () => this.#go(0)),
      button(BACK, () => this.#go(Math.max(0, this.#shown - 1))),
      this.playButton,
      button(FORWARD, () => this.#go(Math.min(this.#last, this.#step + 1))),
      ...[this.scrubber, this.position, this.speed, this.method, this.whole],
    );
  }

  /** Follow the link, and a run that now has `last` steps. */
  show(last = this.#last, fastest = this.#fastest) {
    this.#fastest = fastest;
    this.#last = this.scrubber.max = last;
    this.scrubber.value = this.#shown;
    this.position.textContent = `k = ${this.#shown.toLocaleString("en")} of ${last.toLocaleString("en")}`;
    this.whole.ariaDisabled = this.#step === NONE; // `disabled` would drop the focus
    const offered = [...this.method.options].filter((option) => !option.disabled).map((option) => option.value);
    this.method.value = [this.lab.get("inspect"), this.#inspected].find((name) => offered.includes(name)) ?? offered[0];
    this.method.hidden = offered.length < 2;
    if (!this.#speedChosen && !this.#animation) {
      const enough = (speed) => speed * SECONDS_FOR_A_RUN >= last || speed >= fastest;
      this.speed.value = SPEEDS.find(enough) ?? SPEEDS.at(-1);
    }
  }

  /** Offer only the methods that are on show, if the frame names them, and note which one it inspects. */
  offer({ inspectable: names, inspected }) {
    this.#inspected = inspected;
    for (const option of this.method.options) option.hidden = option.disabled = Boolean(names && !names.includes(option.value));
  }

  pause() {
    if (!this.playing) return;
    cancelAnimationFrame(this.#animation);
    this.#animation = null;
    labelled(this.playButton, PLAY);
  }

  get playing() {
    return this.#animation !== null;
  }

  get #step() {
    return Number(this.lab.get("step") ?? NONE);
  }

  get #shown() {
    return this.#step === NONE ? this.#last : Math.min(this.#step, this.#last);
  }

  #go(step, how = "set") {
    this.pause();
    this.lab[how]({ step });
  }

  #toggle() {
    if (this.#animation) return this.#go(this.#step);
    let position = this.#shown < this.#last ? this.#shown : 0;
    let before = performance.now();
    const tick = (now) => {
      position += (Math.min(Math.max(now - before, 0), 500) / 1000) * this.speed.value;
      before = now;
      if (position >= this.#last) return this.#go(this.#last);
      if (Math.floor(position) !== this.#step) this.lab.preview({ step: Math.floor(position) });
      this.#animation = requestAnimationFrame(tick);
    };
    tick(before);
    if (this.playing) labelled(this.playButton, PAUSE); // a run of no steps has ended already
  }
}

function labelled(button, { label, icon }) {
  button.replaceChildren(svg("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: icon })));
  return Object.assign(button, { ariaLabel: label, title: label });
}
