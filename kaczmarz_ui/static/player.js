import { el, select } from "./dom.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000];
const SECONDS_FOR_A_RUN = 15;
const NONE = -1;

/** Play, pause, step, reset, speed and a scrubber. The position is the link's `step`. */
export class Player {
  #last = 0;
  #fastest = Infinity;
  #animation = null;
  #speedChosen = false;

  constructor(lab, methods) {
    this.lab = lab;
    const button = (label, icon, onclick) =>
      el("button", { className: "lab-icon", ariaLabel: label, title: label, onclick }, icon);
    this.playButton = button("Play", "play_arrow", () => this.#toggle());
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
    Object.assign(this.method, { title: this.method.ariaLabel, hidden: this.method.length < 2 });
    this.whole = el("button", { onclick: () => this.#go(NONE) }, "Whole run");
    this.whole.title = "Leave the steps and show the finished run.";
    this.element = el(
      "div",
      { className: "lab-bar lab-player" },
      button("Reset", "replay", () => this.#go(0)),
      button("Step back", "skip_previous", () => this.#go(Math.max(0, this.#shown - 1))),
      this.playButton,
      button("Step forward", "skip_next", () => this.#go(Math.min(this.#last, this.#step + 1))),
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
    this.method.value = this.lab.get("inspect") ?? "fgbk";
    if (this.method.selectedIndex < 0) this.method.selectedIndex = 0;
    if (!this.#speedChosen && !this.#animation) {
      const enough = (speed) => speed * SECONDS_FOR_A_RUN >= last || speed >= fastest;
      this.speed.value = SPEEDS.find(enough) ?? SPEEDS.at(-1);
    }
  }

  pause() {
    cancelAnimationFrame(this.#animation);
    this.#animation = null;
    this.#label("Play", "play_arrow");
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
    this.#label("Pause", "pause");
    tick(before);
  }

  #label(label, textContent) {
    Object.assign(this.playButton, { ariaLabel: label, title: label, textContent });
  }
}
