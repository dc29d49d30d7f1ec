// @ts-check
// The site: it shows the page of the address, with the controls that Python describes round a live view or slides.

import { canonical } from "../app/address.js";
import { el } from "../dom.js";
import { mount as mountLive } from "../live/live.js";
import { python } from "../python.js";
import * as address from "./address.js";
import * as calls from "./calls.js";
import { index } from "./first.js";
import { showInMenu } from "./menu.js";
import { keepUploads } from "./uploads.js";

const APP = "http://127.0.0.1:8501/"; // where `kaczmarz-lab` serves, unless told otherwise
const NO_CLASS = "A live class needs the app, on the lecturer's computer.";
const PARTS = ["sidebar", "beside", "above", "below"]; // as in browser/pages.py
const WIDE = matchMedia("(min-width: 56.01rem)"); // as in site.css
const routes = new URL("../../", import.meta.url);
const byId = (/** @type {string} */ id) => /** @type {any} */ (document.getElementById(id));
const [view, settings, app] = ["view", "settings", "app"].map(byId);

/** @typedef {{name: string, value?: unknown}} Edit The use of a control. */
/** @typedef {{page: string, part: any, data: any, action?: string, work: Promise<any>}} Visit A page, its live view or lesson player, their data, and its queue. */

/** @type {import("./form.js").Use} */
const use = ({ name }, value) => inTurn(() => refresh({ name, value }));
/** @type {[string, (controls: any[]) => void][]} What shows each part's controls. A page of slides does not load form.js. */
let forms = [];
/** @type {Map<string, Promise<unknown>>} */
const loads = new Map();

/** @type {Visit} */
let open = { page: "", part: null, data: null, work: Promise.resolve() };

// Pressing a button sends any text that was being typed. The answer must not move the button before it is released.
let press = Promise.resolve();
addEventListener("pointerdown", ({ target }) => {
  if (!(target instanceof Element && target.closest("button"))) return;
  press = new Promise((resolve) => {
    for (const type of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(type, () => setTimeout(resolve), { once: true });
  });
});

byId("starting").remove();
byId("share").onclick = openShare;
byId("how").onclick = () => (offerApp(), app.scrollIntoView({ block: "center" }));
(WIDE.onchange = () => (settings.open = WIDE.matches))();
matchMedia("(prefers-color-scheme: dark)").onchange = () => update();
address.events.addEventListener("visit", visit);
address.events.addEventListener("tell", () => inTurn(() => refresh()));
calls.runtime.addEventListener("change", showLoading);
calls.events.addEventListener("change", () => (showLoading(), open.part?.refresh()));
calls.events.addEventListener("needs app", offerApp);
visit();

/** Show the page of the address. Work for the page before it is dropped. */
function visit() {
  const page = address.page();
  const entry = address.site.pages[page];
  if (page !== open.page) {
    open.part?.destroy();
    open = { page, part: null, data: null, work: Promise.resolve() };
    document.body.dataset.page = page;
    showInMenu(page, entry?.title ?? "Class");
    showControls(null);
    byId("unkept").hidden = true;
    scrollTo(0, 0);
  }
  if (!entry) return notify([NO_CLASS], true);
  notify([]);
  inTurn(async () => (entry.slides ? showSlides() : refresh()));
}

/** One thing at a time, so that each edit starts from the last one's link. @template T @param {() => Promise<T>} work @returns {Promise<T | null>} */
function inTurn(work) {
  const mine = open;
  return (open.work = open.work.then(() => (mine === open ? work() : null)).catch((error) => (failed(error), null)));
}

/** Ask Python for the page, after an edit if there is one, and show it. Return what was wrong with the edit. @param {Edit} [edit] @returns {Promise<import("./form.js").Fault | null>} */
async function refresh(edit) {
  const mine = open;
  await loadForms();
  let link, shown;
  do {
    shown = await python.call("page", { page: mine.page, link: (link = address.link()), edit });
    await press;
  } while (mine === open && link !== address.link()); // a slider has moved meanwhile
  if (mine !== open) return null;
  notify(shown.error ? [shown.error] : shown.notices, shown.needs_app || calls.runtime.state === "failed");
  if (shown.error) return null;
  keepUploads(shown.uploads, shown.superseded).then((lost) => (byId("unkept").hidden = !lost));
  if (shown.destination) return (address.go(shown.destination, shown.link), null);
  showControls(shown);
  [mine.data, mine.action] = [shown.live, shown.action];
  update();
  address.settle(shown.link, edit && canonical(shown.link) !== canonical(link) ? "pushState" : "replaceState");
  if (!mine.part) await attach(mine, mountLive(view, shown.live, routes, load, /** @type {any} */ (address)));
  return shown.fault && { reason: shown.fault, marked: shown.marked };
}

async function loadForms() {
  const { form } = await import("./form.js");
  if (!forms.length) forms = PARTS.map((id) => [id, form(byId(id), { use, offerApp })]);
}

/** The player starts at once, from answers that were made in advance. Python checks the link once it has loaded. */
async function showSlides() {
  const [mine, link] = [open, address.link()];
  address.settle(link);
  if (mine.part) return;
  const [{ data }, { mount }] = await Promise.all([index, import("../lessons/player.js")]);
  mine.data = { ...data, page: mine.page };
  await attach(mine, mount(view, null, routes, load, address));
  const check = async () => {
    const { notices, needs_app } = await python.call("page", { page: mine.page, link });
    if (mine === open && notices?.length) notify(notices, needs_app);
  };
  if (calls.isWarm) check();
  else calls.events.addEventListener("change", check, { once: true });
}

/** @param {Visit} mine @param {Promise<{destroy: () => void}>} mounting */
async function attach(mine, mounting) {
  const part = await mounting;
  if (mine !== open) return part.destroy();
  mine.part = part;
  update();
}

/** Pass the page's data on, as Streamlit does. @param {object} more */
function update(more = {}) {
  const setTriggerValue = (/** @type {string} */ name) => (name === "share" ? openShare() : inTurn(() => refresh({ name: open.action ?? "" })));
  open.part?.update({ data: { ...open.data, ...more }, setTriggerValue, onNewLesson: () => (app.hidden = true) });
}

function openShare() {
  const saveFigures = (/** @type {string} */ format, /** @type {string} */ name) => update({ save: [format, name, performance.now()] });
  import("./share.js").then(({ share }) => share(saveFigures, { use, offerApp })).catch(failed);
}

/** @param {any} shown What `describe` in browser/pages.py returns, or null for no controls. */
function showControls(shown) {
  settings.parentElement.hidden = !shown;
  for (const [id, show] of forms) show(shown?.[id] ?? []);
}

/** @param {string[]} notices @param {boolean} needsApp Whether to say how to run the app. */
function notify(notices, needsApp = false) {
  byId("notices").replaceChildren(...notices.map((text) => el("p", { className: "site-warning" }, text)));
  app.hidden = true;
  if (needsApp) offerApp();
}

/** Say how to run the app, with a link to the same page in it. */
function offerApp() {
  app.querySelector("a").href = location.href.replace(`${address.root}`, APP).replace(/(?:(\w)\/)(\?|$)/, "$1$2");
  app.hidden = false;
}

function showLoading() {
  const { state, progress, failure } = calls.runtime;
  const [loading, bar] = [byId("loading"), byId("loading").lastChild];
  loading.hidden = state === "failed" || (state === "ready" && calls.isWarm);
  if (state === "loading" && progress.fraction !== null) bar.value = progress.fraction;
  else bar.removeAttribute("value");
  if (state === "failed") notify([failure], true);
  // Only now, so that the copy for offline use does not compete with the first screen.
  if (loading.hidden) load("the offline copy", async () => navigator.serviceWorker?.register(new URL("offline.js", address.root))).catch(() => {});
}

/** Load something once. @type {import("../lessons/slide.js").Load} */
function load(what, attempt) {
  if (!loads.has(what)) loads.set(what, attempt(0).catch(() => (loads.delete(what), Promise.reject(new Error(`Could not load ${what}.`)))));
  return /** @type {Promise<unknown>} */ (loads.get(what));
}

/** @param {Error} error */
function failed(error) {
  console.error(error);
  notify([`${error.message} Check the connection, and reload the page.`]);
}
