// @ts-check
// The site's `python.call`. Like the server, it answers for a frame soon, if only with progress.

import { python } from "../python.js";
import { firstAnswer } from "./first.js";
import { Runtime } from "./runtime.js";

const PATIENCE_MS = 400;

/** @typedef {{key: string, reply: Promise<any>, over: boolean}} Job A frame that Python has been asked for. */

export const runtime = new Runtime();
/** Fires "change" when `isWarm` does, and "needs app" for a frame that only the app can draw in full. */
export const events = new EventTarget();
/** Whether Python gives all the answers. Until then, those made beforehand are used. */
export let isWarm = false;

/** @type {Job | null} */
let job = null;
/** @type {[string, object] | null} The figure on show, if it was made beforehand. */
let prepared = null;
let stopped = false; // whether the latest frame was asked for with Stop pressed
/** @type {Set<Promise<any>>} The replies that are awaited to calls that are not for frames. */
const others = new Set();

python.call = async (route, request) => {
  const isFrame = route.startsWith("frame/");
  const first = !isWarm && (await firstAnswer(route, request));
  if (isFrame) prepared = first ? [route, request] : null;
  // Nothing more is fetched until the first figure has been drawn.
  if (first && isFrame) requestAnimationFrame(() => setTimeout(() => runtime.state === "idle" && runtime.start()));
  const answer = first || (await (isFrame ? frame(route, request) : other(route, request)));
  if (isFrame && answer?.needs_app) events.dispatchEvent(new Event("needs app"));
  return answer;
};

runtime.addEventListener("change", async function warmUp() {
  if (runtime.state !== "ready") return;
  runtime.removeEventListener("change", warmUp);
  // Python makes the figure on show again, so that the first move finds its matrix set up.
  for (const shown = prepared; shown && shown === prepared && !(await frame(...shown)).done; );
  isWarm = true;
  events.dispatchEvent(new Event("change"));
});

/** @param {string} route @param {object} request */
async function other(route, request) {
  const reply = runtime.call(route, request);
  others.add(reply);
  giveUpSoon();
  return reply.finally(() => others.delete(reply));
}

/** Python has one frame in hand at a time, and the latest wish comes next. @param {string} route @param {any} request */
async function frame(route, request) {
  const key = JSON.stringify([route, request]);
  const overdue = pause(PATIENCE_MS);
  stopped = Boolean(request.stopped);
  while (!stopped || runtime.state !== "loading") {
    if (!job && others.size) {
      // An answer may change the link, and a frame cannot be taken back. So let the page act on it, and ask again.
      await Promise.race([Promise.all(others).then(() => pause(0)), overdue]);
      break;
    }
    const mine = (job ??= begin(key, route, request));
    const answer = await Promise.race([mine.reply, overdue]);
    if (answer === false) break;
    if (job === mine) job = null;
    if (answer && mine.key === key) return answer;
  }
  if (stopped) giveUpSoon();
  return { progress: runtime.progress, done: stopped };
}

/** @param {number} ms @returns {Promise<false>} */
function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms, false));
}

/** @param {string} key @param {string} route @param {object} request @returns {Job} */
function begin(key, route, request) {
  const begun = { key, over: false, reply: runtime.call(route, request).finally(() => (begun.over = true)) };
  return begun;
}

/** Set-up that is in the way gets as long as a new start would take, and is then ended. */
function giveUpSoon() {
  const inTheWay = job;
  if (!inTheWay || inTheWay.over) return;
  if (runtime.state !== "ready") return runtime.addEventListener("change", giveUpSoon, { once: true });
  setTimeout(() => !inTheWay.over && (stopped || others.size) && runtime.state === "ready" && runtime.restart(), runtime.startMs);
}
