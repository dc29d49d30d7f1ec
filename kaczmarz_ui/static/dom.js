/** Make an element. Children that are strings become text, never markup. */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Make an SVG element. */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Return a function that calls `draw` only when its argument differs from the last. */
export function onChange(draw) {
  let last;
  return (value) => last !== (last = JSON.stringify(value)) && draw(value);
}

/** Make a drop-down from an object of labels by value. */
export function select(label, options, onchange) {
  const items = Object.entries(options).map(([value, text]) => el("option", { value }, text));
  return el("select", { ariaLabel: label, onchange }, ...items);
}

/** Post JSON, and return the JSON of the answer. */
export async function post(url, body, signal) {
  const headers = { "Content-Type": "application/json" };
  return (await fetch(url, { method: "POST", headers, body: JSON.stringify(body), signal })).json();
}

/** Add a script or style sheet to the page, and wait for it. */
export function include(tag, properties) {
  return new Promise((onload, onerror) => {
    document.head.append(el(tag, { ...properties, onload, onerror }));
  });
}
