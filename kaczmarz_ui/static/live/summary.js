import { el, onChange } from "../dom.js";
import { swatch } from "../figures/swatch.js";
import { write } from "./terms.js";

/** The table under the figure. Rows are changed in place, so that a button keeps the focus. */
export class Summary {
  constructor(lab) {
    this.lab = lab;
    this.head = el("tr");
    this.body = el("tbody");
    const table = el("table", {}, el("thead", {}, this.head), this.body);
    this.element = el("div", { className: "lab-table", tabIndex: 0, role: "group", ariaLabel: "Summary" }, table);
  }

  show({ columns = [], rows = [] }) {
    if (this.head.textContent !== columns.join("")) {
      this.head.replaceChildren(...columns.map((text) => (text ? write(el("th", { scope: "col" }), text) : el("td"))));
      this.body.replaceChildren();
    }
    while (this.body.rows.length > rows.length) this.body.deleteRow(-1);
    rows.forEach((row, place) => this.#fill(this.body.rows[place] ?? this.#add(columns), row));
  }

  #add(columns) {
    const cells = columns.map((_, place) => el(place ? "td" : "th", {}, el("span"), el("small")));
    const sample = el("span");
    cells[0].prepend(sample);
    const tr = el("tr", {}, ...cells, el("td", {}, el("button")));
    tr.showPen = onChange((pen) => sample.replaceChildren(pen ? swatch(pen) : ""));
    return this.body.appendChild(tr);
  }

  #link(span, jump) {
    Object.assign(span, { role: jump ? "link" : null, title: jump?.text ?? "" });
    span.onclick = jump && (() => this.lab.jump(jump));
    span.onkeydown = ({ key }) => {
      if (key === "Enter") span.onclick?.(); // returning false would cancel Tab
    };
    if (jump) span.tabIndex = 0;
    else span.removeAttribute("tabindex");
  }

  #fill(tr, { cells, pen = null, hint = "", pin, pinned, heads = false, jumps = [] }) {
    cells.forEach((text, place) => {
      // What follows a tab is set apart from the computed value, as a published reference is.
      const [value, aside = ""] = text.split("\t");
      const { lastChild } = tr.cells[place];
      if (jumps[place]) lastChild.previousSibling.textContent = value;
      else write(lastChild.previousSibling, value);
      lastChild.textContent = aside;
      this.#link(lastChild.previousSibling, jumps[place]);
    });
    Object.assign(tr, { title: hint, className: heads ? "lab-heads" : "" });
    tr.showPen(pen);
    const pins = this.lab.link.getAll("pin").filter(Boolean);
    const others = pins.filter((other) => other !== pin);
    Object.assign(tr.lastChild.firstChild, {
      hidden: !pin,
      textContent: pinned ? "Unpin" : "Pin",
      ariaLabel: `${pinned ? "Unpin" : "Pin"} ${cells[0]}`,
      title: pinned ? "Remove this pinned curve." : "Keep this curve in the figure, to compare it with later ones.",
      // The oldest pin makes way for a new one.
      onclick: () => this.lab.set({ pin: pinned ? others : [...others, pin].slice(-this.lab.data.mostPins) }),
    });
  }
}
