import { el, select } from "../dom.js";
import { term, write } from "./terms.js";

/** A slider over round values, with a box for exact ones. */
export function slider(spec, lab) {
  const { name, symbol, stops } = spec;
  const range = el("input", { type: "range", min: 0, max: stops.length - 1 });
  Object.assign(range, { role: "slider", ariaLabel: `${symbol}: ${spec.help}` });
  Object.assign(range, { ariaValueMin: stops[0], ariaValueMax: stops.at(-1) });
  const box = el("input", { className: "lab-value", inputMode: "decimal" });
  box.ariaLabel = `Exact value of ${symbol}`;
  const words = el("div", { className: "lab-words" });
  const row = el("div", {}, el("b", {}, term(symbol, spec.help)), range, box);
  const element = el("div", { className: "lab-slider" }, row, words);
  const say = (said = {}) => write(words, said[name] ?? (spec.used ? "" : `None of the chosen methods uses ${symbol}.`));
  element.dataset.name = name;
  element.classList.toggle("lab-unused", !spec.used);

  let shown;
  range.oninput = () => {
    const value = stops[range.value];
    const next = stops[Number(range.value) + Math.sign(value - shown)];
    lab.drag({ [name]: value }, next === undefined ? null : { [name]: next });
  };
  range.onpointerdown = () => lab.grab();
  box.oninput = () => box.setCustomValidity("");
  box.onchange = () => {
    const value = Number(box.value.replace(",", ".").trim() || NaN);
    if (admits(spec, value)) return lab.set({ [name]: value });
    box.setCustomValidity(`${symbol} must be a ${spec.integer ? "whole " : ""}number in ${spec.range}.`);
    box.reportValidity();
  };

  function show() {
    const value = Number(lab.get(name) ?? spec.default);
    if (value === shown) return; // leave a half-typed number alone
    shown = value;
    const gaps = stops.map((stop) => Math.abs(stop - value));
    range.value = gaps.indexOf(Math.min(...gaps));
    range.ariaValueNow = range.ariaValueText = box.value = value;
    box.setCustomValidity("");
  }
  return { element, show, say };
}

function admits(spec, value) {
  const above = spec.low_open ? value > spec.low : value >= spec.low;
  const below = spec.high_open ? value < spec.high : value <= (spec.high ?? Number.MAX_VALUE);
  return above && below && (!spec.integer || Number.isInteger(value));
}

/** A drop-down that the figure follows at once. The first option is the default. */
export function toggle(spec, lab) {
  const menu = select(spec.help, spec.options, () => lab.set({ [spec.name]: menu.value }));
  const element = el("label", { className: "lab-switch", title: spec.help }, spec.label, menu);
  const show = () => (menu.value = lab.get(spec.name) ?? Object.keys(spec.options)[0]);
  return { element, show };
}
