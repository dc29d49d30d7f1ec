// @ts-check
// A figure with little height has no room for two panels, or for a long title on its y axis.

const LOW_PX = 290; // at 16 px text

/** @typedef {{data: {yaxis?: string}[], layout: Record<string, any>}} Figure */

/**
 * Fit a figure to a height. If the height is small, or if `alone` is set, drop the lower panel and
 * give its room to the upper one. Only a figure with a `meta.shortTitle` for its y axis is changed.
 * @param {Figure} figure @param {number} height @param {boolean} alone @returns {Figure}
 */
export function fitted({ data, layout }, height, alone) {
  const [text, low] = [layout.meta.shortTitle, height < LOW_PX];
  if (!text || !(low || alone)) return { data, layout };
  const brief = low ? { title: { ...layout.yaxis.title, text }, nticks: 5 } : {};
  const axes = { xaxis: { ...layout.xaxis, anchor: "y" }, yaxis: { ...layout.yaxis, domain: [0, 1], ...brief } };
  const rest = Object.entries(layout).filter(([name]) => !["xaxis2", "yaxis2", "images"].includes(name));
  return { data: data.filter((trace) => trace.yaxis !== "y2"), layout: { ...Object.fromEntries(rest), ...axes } };
}
