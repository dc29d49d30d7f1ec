// @ts-check
// The site's address bar, in the shape of app/address.js. It holds the one true copy of the settings.

import { withValues } from "../app/address.js";

/** @type {{home: string, pages: Record<string, {title: string, settings: string, slides: boolean}>}} From publishing/pages.py. */
export const site = JSON.parse(document.getElementById("data")?.textContent ?? "");
export const root = new URL("../../../", import.meta.url);
export const CLASS = "class"; // the one path of the app that is not a page of the site

/** Besides "change" and "ask", it fires "visit" for a new address, and "tell" when controls must follow the link. */
export const events = new EventTarget();

/** @type {Map<string, string>} The latest link of each kind of settings. */
const latest = new Map();
/** @type {string | null} The page whose link has been checked, while it has not come from elsewhere since. */
let checked = null;

addEventListener("popstate", visit);

/** Return the name of the page that is open. */
export function page() {
  const [name] = location.pathname.slice(root.pathname.length).split("/");
  return Object.keys(site.pages).includes(name) || name === CLASS ? name : site.home;
}

/** Return its query, without the question mark. */
export function link() {
  return location.search.slice(1);
}

/** Return a page's address, by default with the link that it last had. @param {string} name @param {string | URLSearchParams} query */
export function url(name, query = latest.get(site.pages[name]?.settings) ?? "") {
  const readable = `${query}`.replace(/%2F|%3A|%2C/g, decodeURIComponent);
  return `${root}${name === site.home ? "" : `${name}/`}${readable && `?${readable}`}`;
}

/** Return a page's settings, or null while they are being checked. @param {string} name */
export function read(name) {
  return checked === name ? new URLSearchParams(link()) : null;
}

/**
 * Change some of a page's settings. With "pushState", Back undoes it.
 * @param {string} name @param {object} values @param {string} how
 */
export function write(name, values, how = "replaceState") {
  if (checked === name) put(name, withValues(link(), values), how);
}

/** Take a checked link for the open page. @param {string} query @param {string} how */
export function settle(query, how = "replaceState") {
  put((checked = page()), query, how);
  events.dispatchEvent(new Event("change"));
}

/** Open a page. @param {string} name @param {string | URLSearchParams} [query] */
export function go(name, query) {
  events.dispatchEvent(new Event("ask"));
  history.pushState(null, "", url(name, query));
  visit();
}

export function tell() {
  events.dispatchEvent(new Event("tell"));
}

function visit() {
  checked = null;
  events.dispatchEvent(new Event("visit"));
}

/** @param {string} name @param {string | URLSearchParams} query @param {string} how */
function put(name, query, how) {
  latest.set(site.pages[name].settings, `${query}`);
  history[how === "pushState" ? how : "replaceState"](null, "", url(name, query));
}
