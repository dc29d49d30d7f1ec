const PASSING = [404, 408, 429]; // what a proxy says while the server restarts or is busy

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

/**
 * Post JSON, and return the JSON of the answer. A request that will never be taken gets
 * `{error, refused}`. It throws if the server is out of reach, and so worth trying again.
 */
export async function post(url, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const reply = await fetch(url, { method: "POST", headers, body: JSON.stringify(body), signal });
  if (reply.ok) return reply.json();
  const { status } = reply;
  if (status >= 500 || PASSING.includes(status)) throw new Error(`HTTP ${status}`);
  const reason = reply.headers.get("Content-Type")?.startsWith("text/plain") && (await reply.text());
  const advice = status === 413 ? "It is too long: use a shorter link or rule." : "Reload the page.";
  return { error: reason || `The server refused this request (HTTP ${status}). ${advice}`, refused: status };
}

/** Wait until the tab is on show. */
export async function visible() {
  while (document.hidden) await new Promise((done) => document.addEventListener("visibilitychange", done, { once: true }));
}

/** Add a script or style sheet to the page, and wait for it. */
export function include(tag, properties) {
  return new Promise((onload, onerror) => {
    document.head.append(el(tag, { ...properties, onload, onerror }));
  });
}
