// @ts-check
// The browser's storage. Where there is none, as in some iframes, values last until the page is closed.

export const PRESENTING = "kaczmarz presenting"; // in the tab's storage, so that it outlives a reload

/** @type {Map<string, string>} */
const unsaved = new Map();

/** @typedef {"localStorage" | "sessionStorage"} Place */

/** @param {string} key @param {Place} place */
export function recall(key, place = "localStorage") {
  try {
    return unsaved.get(key) ?? window[place].getItem(key);
  } catch {
    return null;
  }
}

/** Keep a value, and say whether it will outlive the page. @param {string} key @param {string} value @param {Place} place */
export function remember(key, value, place = "localStorage") {
  try {
    window[place].setItem(key, value);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
  return !unsaved.has(key);
}
