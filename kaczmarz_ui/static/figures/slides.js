// A page's figures as one file, side by side on a slide with a title and a legend.

import { el, svg } from "../dom.js";
import { labels } from "./labels.js";
import { entries } from "./legend.js";
import { swatch } from "./swatch.js";

const [WIDTH, HEIGHT, MARGIN, LINE] = [1200, 675, 16, 28];
const FONT = "Helvetica, Arial, sans-serif";
const SWATCH = 52;
const PNG_SCALE = 2;

/** Download the plots as "svg" or "png". */
export async function saveSlide(plots, { format, name, ...look }) {
  const file = new Blob([await drawSlide(plots, look)], { type: "image/svg+xml" });
  const href = URL.createObjectURL(format === "png" ? await rasterised(file) : file);
  el("a", { href, download: `${name}.${format}` }).click();
}

/** Return the plots as the text of an SVG file. `rows` are the table's, which name the curves in full. */
export async function drawSlide(plots, { title, rows, ink, paper }) {
  const text = (words, x, y, size, more) => svg("text", { x, y, "font-size": size, fill: ink, ...more }, words);
  const heading = text(title, MARGIN, 34, Math.min(22, (22 * (WIDTH - 2 * MARGIN)) / measure(title, 22)));
  const legend = [];
  let [x, y] = [MARGIN, 34 + LINE + 4];
  for (const entry of keyed(plots, rows)) {
    const width = SWATCH + measure(entry.name, 18) + 20;
    if (x + width > WIDTH && x > MARGIN) [x, y] = [MARGIN, y + LINE];
    legend.push(placed(swatch(entry), { x, y: y - 13, width: 44, height: 14 }), text(entry.name, x + SWATCH, y, 18));
    x += width;
  }
  const top = legend.length ? y + 14 : 50;
  const parts = [];
  const order = ({ box }) => Number(getComputedStyle(box).order);
  for (const [plot, box, zoom] of arranged([...plots].sort((a, b) => order(a) - order(b)), top)) {
    const figure = plot.sized(box.width, box.height, zoom);
    figure.layout.font = { ...figure.layout.font, family: FONT };
    figure.layout.shapes = [...(figure.layout.shapes ?? []), ...cursor(plot.figure.until, ink)];
    figure.layout.annotations = [...(figure.layout.annotations ?? []), ...plot.handles.annotations(paper)];
    const url = await Plotly.toImage(structuredClone(figure), { format: "svg", width: box.width, height: box.height });
    const drawing = new DOMParser().parseFromString(decodeURIComponent(url.slice(url.indexOf(",") + 1)), "image/svg+xml");
    const names = labels(figure, zoom).map((at) => text(at.text, box.x + at.left, box.y + at.bottom - 0.15 * at.size, at.size));
    parts.push(placed(drawing.documentElement, box), ...names);
  }
  const size = { width: WIDTH, height: HEIGHT };
  const slide = svg("svg", { ...size, viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "font-family": FONT });
  slide.append(svg("rect", { ...size, fill: paper }), heading, ...legend, ...parts);
  return new XMLSerializer().serializeToString(slide);
}

/** The table's curves that are drawn, and whatever else the figures' legends have. */
function keyed(plots, rows) {
  const named = rows.filter(({ pen }) => pen).map(({ cells, pen, legendgroup }) => ({ ...pen, legendgroup, name: cells[0] }));
  const shown = plots.flatMap((plot) => entries(plot.figure).filter((entry) => !plot.legend.hidden.has(entry.legendgroup)));
  const drawn = plots.flatMap((plot) => plot.figure.data.filter((trace) => !plot.legend.hidden.has(trace.legendgroup)));
  const same = (a, b) => a.legendgroup === b.legendgroup && JSON.stringify(a.line) === JSON.stringify(b.line);
  return [
    ...named.filter((row) => drawn.some((trace) => same(row, trace))),
    ...shown.filter((entry) => !named.some((row) => same(row, entry))),
  ];
}

/** Give each plot a box and a zoom: in the proportions of a wide screen, or many in two rows. */
function arranged(plots, top) {
  const perRow = plots.length > 3 ? Math.ceil(plots.length / 2) : plots.length;
  const height = (HEIGHT - top - MARGIN / 2) / Math.ceil(plots.length / perRow);
  const shares = plots.map(({ box }) => Number(getComputedStyle(box).getPropertyValue("--share")) || 1);
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const unit = (WIDTH - MARGIN) / sum(shares.slice(0, perRow));
  return plots.map((plot, place) => {
    const row = Math.floor(place / perRow);
    const x = MARGIN / 2 + unit * sum(shares.slice(row * perRow, place));
    return [plot, { x, y: top + row * height, width: Math.floor(unit * shares[place]), height }, plots.length === 1 ? 1.35 : 1.15];
  });
}

function cursor(x, color) {
  return x == null ? [] : [{ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color, dash: "dot" } }];
}

function placed(drawing, box) {
  for (const [name, value] of Object.entries(box)) drawing.setAttribute(name, value);
  return drawing;
}

function measure(words, size) {
  return Object.assign(el("canvas").getContext("2d"), { font: `${size}px ${FONT}` }).measureText(words).width;
}

async function rasterised(file) {
  const picture = el("img", { src: URL.createObjectURL(file) });
  await picture.decode();
  const canvas = el("canvas", { width: WIDTH * PNG_SCALE, height: HEIGHT * PNG_SCALE });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(picture.src);
  return new Promise((done) => canvas.toBlob(done));
}
