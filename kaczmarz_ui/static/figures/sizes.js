// Figures are made for 16 px text. On a larger screen, and on a slide, all of them grows.

const LENGTHS = new Set(["size", "width", "standoff", "l", "r", "t", "b"]);
const VALUES = new Set(["x", "y", "z", "text", "customdata", "meta"]);

/** How many times 16 px the page's text is, with any `--zoom` of the figure's own. */
export function pageZoom(figure) {
  const own = Number(getComputedStyle(figure).getPropertyValue("--zoom")) || 1;
  return (own * parseFloat(getComputedStyle(document.documentElement).fontSize)) / 16;
}

/** Return part of a figure with its fonts, lines, markers and margins enlarged. */
export function enlarged(part, zoom, key) {
  if (zoom === 1 || !part || VALUES.has(key)) return part;
  if (Array.isArray(part)) return part.map((item) => enlarged(item, zoom, key));
  if (typeof part !== "object") return LENGTHS.has(key) && typeof part === "number" ? part * zoom : part;
  return Object.fromEntries(Object.entries(part).map(([name, value]) => [name, enlarged(value, zoom, name)]));
}
