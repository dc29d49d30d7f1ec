// @ts-check
// A student's notes as one page, to hand in or revise from. It is put together in the browser.

import { el } from "../dom.js";
import { Plot } from "../figures/plot.js";
import { drawSlide } from "../figures/slides.js";
import { python } from "../python.js";
import { letter, prose } from "./options.js";

const TITLE = "My notes on Kaczmarz methods";
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const LOOK = { ink: "#1a1f29", paper: "#fff" };
const STYLE = `
  body { max-width: 50rem; margin: auto; padding: 0 1rem; background: ${LOOK.paper}; color: ${LOOK.ink}; font: 1rem/1.45 sans-serif; }
  section { border-top: 1px solid #ccd; break-inside: avoid; overflow-wrap: anywhere; }
  img { width: 100%; }
  .found { white-space: pre-wrap; }`;

/** @typedef {import("./notes.js").Note} Note */

/** Download the page, and return how many figures it lacks. Figures need Plotly and Python. @param {Note[]} notes @param {string} visitor */
export async function saveHandout(notes, visitor) {
  const sections = [];
  for (const note of notes) sections.push(await section(note, visitor));
  const policy = el("meta", { httpEquiv: "Content-Security-Policy", content: POLICY });
  const viewport = el("meta", { name: "viewport", content: "width=device-width, initial-scale=1" });
  const head = el("head", { innerHTML: '<meta charset="utf-8">' }, policy, viewport, el("title", {}, TITLE), el("style", {}, STYLE));
  const date = el("p", {}, new Date().toLocaleDateString("en", { dateStyle: "long" }));
  const page = el("html", { lang: "en" }, head, el("body", {}, el("main", {}, el("h1", {}, TITLE), date, ...sections)));
  const file = new Blob([`<!DOCTYPE html>${page.outerHTML}`], { type: "text/html" });
  el("a", { href: URL.createObjectURL(file), download: "kaczmarz-notes.html" }).click();
  return page.querySelectorAll(".missing").length;
}

/** @param {Note} note @param {string} visitor */
async function section({ name, title, text, question, options, prediction, found, figure, answer, explanation }, visitor) {
  const line = (/** @type {string} */ lead, /** @type {(Node | string)[]} */ ...rest) => el("p", {}, el("b", {}, `${lead}: `), ...rest);
  const option = (/** @type {number} */ place) => prose("span", `(${letter(place)}) ${options[place]}`);
  const href = new URL(`?${figure?.link ?? new URLSearchParams({ lesson: name })}`, location.href).href;
  const missing = el("p", { className: "missing" }, "The figure could not be drawn. The link below opens the experiment.");
  const asked = [
    prose("div", question),
    el("ol", { type: "A" }, ...options.map((html) => prose("li", html))),
    line("My prediction", prediction === undefined ? "none" : option(prediction)),
  ];
  return el(
    "section",
    {},
    el("h2", {}, title),
    ...(options.length ? asked : [prose("div", text ?? "")]),
    found ? line("What I found", el("span", { className: "found" }, found)) : "",
    figure ? await picture(figure, title, visitor).catch(() => missing) : "",
    line("Link", el("a", { href }, href)),
    answer == null ? "" : line("The answer", option(answer)),
    prose("div", explanation ?? ""),
  );
}

/** Run an experiment again, and draw it out of sight. @param {{view: string, settings: string}} figure @param {string} title @param {string} visitor */
async function picture({ view, settings }, title, visitor) {
  let frame;
  do frame = await python.call(`frame/${view}`, { link: settings, visitor });
  while (frame.done === false);
  const names = Object.keys(frame.figures).filter((name) => frame.figures[name].data);
  const plots = names.map((name) => new Plot(name, { link: new URLSearchParams(settings) }));
  const unseen = el("div", { className: "lab-plots", style: "position: fixed; width: 60rem; visibility: hidden" });
  document.body.appendChild(unseen).append(...plots.map(({ box }) => box));
  try {
    for (const [place, plot] of plots.entries()) await plot.draw(frame.figures[names[place]], false);
    const drawing = await drawSlide(plots, { title: frame.title ?? frame.caption ?? "", rows: frame.rows ?? [], ...LOOK });
    return el("img", { src: `data:image/svg+xml,${encodeURIComponent(drawing)}`, alt: `The figure of ${title}` });
  } finally {
    plots.forEach((plot) => plot.destroy());
    unseen.remove();
  }
}
