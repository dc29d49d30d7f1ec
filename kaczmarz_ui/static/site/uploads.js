// @ts-check
// What a visitor has opened stays in the tab's storage, so that it outlives Python and a reload.

import { recall, remember } from "../lessons/storage.js";
import { runtime } from "./calls.js";

const KEY = `kaczmarz uploads ${new URL("../../", import.meta.url)}`; // another build may not read them
const MOST = 5; // as `KEPT_PER_VISITOR` in state/uploads.py

/** @type {Map<string, string>} Python's own text of each, by name. */
const kept = new Map(JSON.parse(recall(KEY, "sessionStorage") ?? "[]"));
offer();

/** Keep the uploads that a link names. @param {string[]} names */
export async function keepUploads(names) {
  for (const name of names.filter((other) => !kept.has(other))) {
    const saved = await runtime.call("upload/save", { name });
    if (typeof saved !== "string") continue;
    kept.set(name, saved);
    [...kept.keys()].slice(0, -MOST).forEach((old) => kept.delete(old));
    offer();
    // The storage holds a few MB. If they do not all fit, the newest may.
    if (!remember(KEY, JSON.stringify([...kept]), "sessionStorage")) remember(KEY, JSON.stringify([[name, saved]]), "sessionStorage");
  }
}

function offer() {
  runtime.prelude = [...kept].map(([name, saved]) => ["upload/restore", { name, saved }]);
}
