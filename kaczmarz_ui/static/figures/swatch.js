// A sample of a curve's line and marker, for legends and tables.

import { svg } from "../dom.js";

const MARKERS = {
  circle: "M5 0A5 5 0 1 1 -5 0A5 5 0 1 1 5 0",
  square: "M-5 -5H5V5H-5Z",
  diamond: "M0 -6L6 0L0 6L-6 0Z",
  "triangle-up": "M0 -6L6 4H-6Z",
  "triangle-down": "M0 6L6 -4H-6Z",
  cross: "M-2 -6H2V-2H6V2H2V6H-2V2H-6V-2H-2Z",
  x: "M0 -3L3 -6L6 -3L3 0L6 3L3 6L0 3L-3 6L-6 3L-3 0L-6 -3L-3 -6Z",
};
const DASHES = { solid: "none", dot: "3,3", dash: "9,9" };

/** Return a line's dashes as SVG takes them. */
export function dashes({ dash = "solid" }) {
  return DASHES[dash] ?? dash;
}

/** Draw a pen, or a Plotly trace, in a box of 44 by 14. */
export function swatch({ line = {}, marker, mode = "lines", opacity = 1 }) {
  const parts = [];
  if (mode.includes("lines")) {
    const stroke = { stroke: line.color, "stroke-width": line.width, "stroke-dasharray": dashes(line) };
    parts.push(svg("path", { d: "M0 7H44", ...stroke }));
  }
  const [shape, open] = (marker?.symbol ?? "").split(/(?=-open)/);
  if (mode.includes("markers") && shape in MARKERS) {
    const colour = typeof marker.color === "string" ? marker.color : "grey";
    const paint = { fill: open ? "none" : colour, stroke: colour, "stroke-width": open ? 2 : 0 };
    parts.push(svg("path", { d: MARKERS[shape], transform: "translate(22 7)", ...paint }));
  }
  return svg("svg", { class: "lab-swatch", viewBox: "0 0 44 14", opacity, "aria-hidden": true }, ...parts);
}
