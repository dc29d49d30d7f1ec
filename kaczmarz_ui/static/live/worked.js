import { el } from "../dom.js";

const COPY = "Copy as LaTeX";

/** One step in numbers, beside the figures. */
export class Worked {
  #latex = "";

  constructor() {
    this.title = el("b");
    this.copy = el("button", { onclick: () => this.#copy() }, COPY);
    this.body = el("div");
    const top = el("div", { className: "lab-bar" }, this.title, this.copy);
    this.element = el("section", { className: "lab-worked", hidden: true, tabIndex: 0 }, top, this.body);
    this.element.ariaLabel = "The step in numbers";
  }

  show(worked) {
    this.element.hidden = !worked;
    if (!worked) return;
    const { title, columns, rows, lines, colour, latex } = worked;
    if (latex !== this.#latex) this.copy.textContent = COPY;
    [this.title.textContent, this.#latex] = [title, latex];
    const row = ({ cells, bar, chosen }) => {
      const tr = el("tr", { className: chosen ? "lab-chosen" : "" }, ...cells.map((text) => el("td", {}, text)));
      tr.cells[2].style.background = `linear-gradient(to right, ${chosen ? colour : "var(--faint)"} ${100 * bar}%, transparent 0)`;
      return tr;
    };
    const head = el("thead", {}, el("tr", {}, ...columns.map((text) => el("th", { scope: "col" }, text))));
    const [first, ...rest] = lines.map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]);
    const table = el("table", {}, head, el("tbody", {}, ...rows.map(row)));
    this.body.replaceChildren(el("dl", {}, ...first), table, rest.length ? el("dl", {}, ...rest.flat()) : "");
  }

  /** `navigator.clipboard` is missing on a classroom's plain HTTP. */
  #copy() {
    const area = el("textarea", { value: this.#latex, style: "position: fixed; opacity: 0" });
    this.element.append(area);
    area.select();
    this.copy.textContent = document.execCommand("copy") ? "Copied" : "Could not copy";
    area.remove();
    this.copy.focus();
  }
}
