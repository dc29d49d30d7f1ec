// @ts-check
// Answers that were made when the site was built, to be read while Python loads.

import { canonical, withValues } from "../app/address.js";

const folder = new URL("../../first/", import.meta.url);
const CHANGES_CONTROLS = /^(rule|move|method)=/; // the slide then has another rule in its box, or other sliders
const load = (/** @type {string} */ name) => fetch(new URL(name, folder)).then((reply) => reply.json());
const key = (/** @type {string} */ route, /** @type {string | URLSearchParams} */ link, dark = false) => `${route} ${dark} ${canonical(link)}`;

/** @type {Promise<{answers: [string, string, boolean, string][], data: object}>} From publishing/first.py. `data` is what the lesson player needs to start. */
export const index = load("index.json");
const files = index.then(({ answers }) => new Map(answers.map(([route, link, dark, name]) => [key(route, link, dark), name])));

/** Return the answer to a call, or null if there is none. @param {string} route @param {any} request */
export async function firstAnswer(route, { page, link, dark, edit, window }) {
  if (edit || window || link === undefined) return null;
  if (route === "slide") return slide(`slide/${page}`, new URLSearchParams(link));
  return find(key(route === "page" ? `page/${page}` : route, link, dark));
}

/** @param {string} wanted */
async function find(wanted) {
  const name = (await files).get(wanted);
  return name ? load(name).catch(() => null) : null;
}

/** A slide's words do not depend on a plan or on changes, but the ways to other lessons follow the plan. @param {string} route @param {URLSearchParams} link */
async function slide(route, link) {
  if (link.getAll("changed").some((change) => CHANGES_CONTROLS.test(change))) return null;
  const plan = link.getAll("plan");
  const lesson = link.get("lesson") ?? plan[0];
  const usual = { ...(link.get("phase") === "ask" && { phase: [] }), ...(link.get("evidence") === "1" && { evidence: [] }) };
  const content = await find(key(route, withValues(link, { lesson: lesson ?? [], plan: [], changed: [], ...usual })));
  if (!content?.menu || !plan.length) return content;
  const known = [...new Set(plan)].filter((name) => content.menu.titles.some((/** @type {string[]} */ [other]) => other === name));
  if (!known.length) return null;
  const at = known.indexOf(lesson);
  const stays = (/** @type {any} */ way) => way?.lesson[0] === lesson;
  const previous = stays(content.previous) ? content.previous : await toLastSlide(route, known[at - 1]);
  const next = stays(content.next) ? content.next : toFirstSlide(known[at + 1]);
  return { ...content, menu: { ...content.menu, plan: known }, previous, next };
}

/** @param {string | undefined} lesson */
function toFirstSlide(lesson) {
  return lesson ? { lesson: [lesson], phase: [], evidence: [], changed: [] } : null;
}

/** @param {string} route @param {string | undefined} lesson */
async function toLastSlide(route, lesson) {
  const first = lesson && (await find(key(route, new URLSearchParams({ lesson }))));
  return first ? { ...first.last, changed: [] } : null;
}
