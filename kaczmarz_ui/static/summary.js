import { el } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";

/** The table under the figure. Rows are changed in place, so that a button keeps the focus. */
export class Summary {
  constructor(lab) {
    this.lab = lab;
    this.head = el("tr");
    this.body = el("tbody");
    const table = el("table", { ariaLabel: "Summary" }, el("thead", {}, this.head), this.body);
    this.element = el("div", { className: "lab-table" }, table);
  }

  show({ columns = [], rows = [] }) {
    if (this.head.textContent !== columns.join("")) {
      this.head.replaceChildren(...columns.map((text) => el("th", { scope: "col" }, text)));
      this.body.replaceChildren();
    }
    while (this.body.rows.length > rows.length) this.body.deleteRow(-1);
    rows.forEach((row, place) => this.#fill(this.body.rows[place] ?? this.#add(columns), row));
  }

  #add(columns) {
    const swatch = document.createElementNS(SVG, "svg");
    swatch.innerHTML = '<path d="M0 5H40" />';
    Object.assign(swatch.style, { width: "40px", height: "10px" });
    const cells = columns.map((_, place) => el(place ? "td" : "th", {}, el("span")));
    cells[0].prepend(swatch);
    return this.body.appendChild(el("tr", {}, ...cells, el("td", {}, el("button"))));
  }

  #fill(tr, { cells, line, hint = "", pin, pinned }) {
    cells.forEach((text, place) => {
      // What follows a tab is a published reference, set apart from the computed value.
      const [value, ...references] = text.split("\t");
      tr.cells[place].lastChild.replaceChildren(value, ...references.map((r) => el("small", {}, r)));
    });
    tr.title = hint;
    Object.assign(tr.querySelector("svg").style, {
      display: line ? "" : "none",
      stroke: line?.color,
      strokeWidth: line?.width,
      strokeDasharray: line?.dash === "solid" ? "" : line?.dash,
      opacity: line?.opacity,
    });
    const pins = this.lab.link.getAll("pin").filter(Boolean);
    const others = pins.filter((other) => other !== pin);
    Object.assign(tr.querySelector("button"), {
      hidden: !pin,
      textContent: pinned ? "Unpin" : "Pin",
      ariaLabel: `${pinned ? "Unpin" : "Pin"} ${cells[0]}`,
      title: pinned ? "Remove this ghost." : "Keep this curve as a ghost to compare against.",
      // The oldest pin makes way for a new one.
      onclick: () => this.lab.set({ pin: pinned ? others : [...others, pin].slice(-this.lab.data.mostPins) }),
    });
  }
}
