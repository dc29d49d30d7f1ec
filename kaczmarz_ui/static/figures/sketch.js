// @ts-check
// Draw the traces of a figure in space as plain SVG. With so many traces, Plotly is too slow to follow a drag.

import { svg } from "../dom.js";
import { dashes } from "./swatch.js";

const CIRCLE = "M0.5 0A0.5 0.5 0 1 1 -0.5 0A0.5 0.5 0 1 1 0.5 0";
/** @type {Record<string, string>} At size 1. An arrow points along the x axis, with its tip at the origin. */
const SYMBOLS = {
  star: "M0 -0.7L0.16 -0.22H0.67L0.25 0.08L0.41 0.57L0 0.27L-0.41 0.57L-0.25 0.08L-0.67 -0.22H-0.16Z",
  arrow: "M0 0L-0.95 0.31V-0.31Z",
};

/**
 * Draw a Plotly trace. Only the few attributes that screens/geometry/ uses are supported.
 * @param {any} trace @param {any} layout The layout after Plotly has filled in its defaults.
 */
export function sketch({ x, y, mode, line, marker, text, textfont, fillcolor = "none", opacity = 1, uid = "" }, { xaxis, yaxis, font }) {
  /** @type {(number[] | null)[]} */
  const points = x.map((/** @type {number | null} */ value, /** @type {number} */ i) =>
    value === null ? null : [xaxis._offset + xaxis.l2p(value), yaxis._offset + yaxis.l2p(y[i])]);
  const group = svg("g", { class: `trace${uid}`, opacity });
  if (mode.includes("lines")) {
    const d = points.map((point, i) => (point ? `${points[i - 1] ? "L" : "M"}${point}` : "")).join("");
    const stroke = { stroke: line.color, "stroke-width": line.width, "stroke-dasharray": dashes(line), "stroke-linejoin": "round" };
    group.append(svg("path", { d, fill: fillcolor, ...stroke }));
  }
  points.forEach((point, i) => {
    if (point && mode.includes("markers")) group.append(mark(point, points[i - 1] ?? point, { color: line.color, ...marker, size: nth(marker.size, i) }));
    if (point && mode === "text") group.append(word(point, text[i], { ...font, ...textfont, size: nth(textfont.size, i) }));
  });
  return group;
}

/** @param {number | number[]} size @param {number} place */
function nth(size, place) {
  return Array.isArray(size) ? size[place] : size;
}

/** @param {number[]} point @param {number[]} previous @param {{symbol?: string, size: number, color: string}} marker */
function mark([x, y], [fromX, fromY], { symbol = "", size, color }) {
  const degrees = symbol === "arrow" ? (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI : 0;
  const paint = symbol.endsWith("-open") ? { fill: "none", stroke: color, "stroke-width": 0.2 } : { fill: color };
  return svg("path", { d: SYMBOLS[symbol] ?? CIRCLE, transform: `translate(${x} ${y}) rotate(${degrees}) scale(${size})`, ...paint });
}

/** @param {number[]} point @param {string} text @param {{size: number, color: string, family: string, shadow: string}} font */
function word([x, y], text, { size, color, family, shadow }) {
  const plain = text.replace(/<\/?b>/g, "");
  const style = `font: ${plain === text ? "" : "bold"} ${size}px ${family}; text-shadow: ${shadow}`;
  return svg("text", { x, y, dy: "0.35em", "text-anchor": "middle", fill: color, style }, plain);
}
