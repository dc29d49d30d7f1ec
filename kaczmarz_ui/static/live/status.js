import { el } from "../dom.js";

const PATIENCE_MS = 300; // work that ends sooner shows no progress bar

/** The box over the figure: progress with its Stop button, or an error. */
export class Status {
  #busySince = null;

  constructor(toggle) {
    this.refusal = document.createTextNode("");
    this.state = document.createTextNode("");
    this.bar = el("progress", { ariaLabel: "Progress" });
    this.button = el("button", { onclick: toggle });
    const parts = [el("span", {}, this.refusal, this.state), this.bar, this.button];
    this.element = el("div", { className: "lab-bar lab-status", hidden: true }, ...parts);
  }

  /** Put some words before the error or the progress that is on show. */
  refuse(words) {
    this.refusal.data = `${words} `;
  }

  show({ progress, error }, stopped) {
    this.#busySince = progress ? (this.#busySince ?? performance.now()) : null;
    const overdue = progress && (stopped || performance.now() - this.#busySince > PATIENCE_MS);
    this.element.hidden = !(error || overdue);
    this.element.role = error ? "alert" : null;
    this.refusal.data = "";
    this.state.data = error ?? `${stopped ? "Stopped: " : ""}${progress?.label ?? ""}`;
    this.button.textContent = stopped ? "Resume" : "Stop";
    this.button.hidden = this.bar.hidden = !progress;
    if (progress?.fraction == null && !stopped) this.bar.removeAttribute("value");
    else this.bar.value = progress?.fraction ?? 0;
  }
}
