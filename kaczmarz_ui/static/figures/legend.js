import { el, onChange } from "../dom.js";
import { swatch } from "./swatch.js";

/** The traces of a figure that belong in its legend. */
export function entries({ data, layout }) {
  const listed = data.filter((trace) => layout.showlegend && trace.showlegend !== false && trace.x.length);
  return listed.map(({ name, legendgroup, line, marker, mode, opacity }) => ({ name, legendgroup, line, marker, mode, opacity }));
}

/** Buttons above a figure that hide and show its curves. They cover no data, and take keys. */
export class Legend {
  hidden = new Set();
  element = el("div", { className: "lab-legend", role: "group", ariaLabel: "Legend" });

  constructor(changed) {
    this.changed = changed;
  }

  show(figure) {
    this.#list(entries(figure));
  }

  #list = onChange((listed) => this.element.replaceChildren(...listed.map((entry) => this.#button(entry))));

  #button(entry) {
    const { name, legendgroup } = entry;
    const button = el("button", { ariaPressed: !this.hidden.has(legendgroup) }, swatch(entry), name);
    Object.assign(button, { title: "Hide or show this part of the figure.", ariaLabel: `Show ${name}` });
    button.onclick = () => {
      if (!this.hidden.delete(legendgroup)) this.hidden.add(legendgroup);
      button.ariaPressed = !this.hidden.has(legendgroup);
      this.changed();
    };
    return button;
  }
}
