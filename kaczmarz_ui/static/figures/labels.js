// Names written beside the curves, wherever they cover nothing.

const SIZE_PX = 15;
const GAP_PX = 7;
const ALONG = [1, 0.85, 0.7, 0.55, 0.4]; // places to try, from the end of a curve backwards
const SIDES = [[1, 0], [1, -1], [-1, 1], [-1, -1], [1, 1]];

/** Return `{text, colour, left, top}` in pixels for each curve whose name finds room. */
export function labels({ data, layout }, zoom) {
  const named = data.filter((trace) => trace.meta?.label && trace.visible === true);
  if (named.length < 2) return [];
  const { l, r, t, b } = layout.margin;
  const [low, high] = (layout.yaxis.domain ?? [0, 1]).map((share) => layout.height - b - share * (layout.height - t - b));
  const [across, up] = [scale(layout.xaxis, l, layout.width - r), scale(layout.yaxis, low, high)];
  const curves = named.map(({ x, y }) => x.map((_, i) => [across(x[i]), up(y[i])]));
  const rules = (layout.shapes ?? []).filter(({ xref }) => xref === "paper").map(({ y0 }) => [[l, up(y0)], [layout.width, up(y0)]]);
  const notes = (layout.annotations ?? []).filter(({ yref }) => yref === "y");
  const taken = notes.map(({ text, y }) => beside([l, up(10 ** y)], [1, 1], width(text, SIZE_PX * zoom), SIZE_PX * zoom));
  const free = (box) =>
    box.left >= l && box.right <= layout.width && box.top >= high && box.bottom <= low &&
    !taken.some((other) => overlap(box, other)) &&
    ![...curves, ...rules].some((points) => crosses(points, box));
  named.forEach(({ meta: { label }, line }, place) => {
    const [points, height] = [curves[place], SIZE_PX * zoom];
    const starts = ALONG.map((share) => points[Math.round(share * (points.length - 1))]).filter(Boolean);
    const boxes = starts.flatMap((point) => SIDES.map((side) => beside(point, side, width(label, height), height)));
    const box = boxes.find(free);
    if (box) taken.push({ ...box, text: label, colour: line.color, size: height });
  });
  return taken.slice(notes.length);
}

/** A little more than a text's width, in any sans-serif font. */
function width(text, size) {
  return size * (0.52 * text.length + 0.25 * text.replace(/[^A-Z]/g, "").length);
}

function scale({ type, range: [from, to] }, start, end) {
  return (value) => start + (((type === "log" ? Math.log10(value) : value) - from) / (to - from)) * (end - start);
}

function beside([x, y], [right, down], length, height) {
  const left = right > 0 ? x + GAP_PX : x - GAP_PX - length;
  const top = y - height / 2 + down * (height / 2 + GAP_PX / 2);
  return { left, top, right: left + length, bottom: top + height };
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Whether a line that runs from left to right passes through a box. */
function crosses(points, box) {
  return points.some(([x1, y1], i) => {
    const [x0, y0] = points[i - 1] ?? [x1, y1];
    if (x1 < box.left || x0 > box.right) return false;
    const at = (x, otherwise) => (x1 > x0 ? y0 + ((y1 - y0) * (x - x0)) / (x1 - x0) : otherwise);
    const ends = [at(Math.max(x0, box.left), y0), at(Math.min(x1, box.right), y1)];
    return Math.min(...ends) < box.bottom && Math.max(...ends) > box.top;
  });
}
