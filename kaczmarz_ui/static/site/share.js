// @ts-check
// The dialog Share and export: the link, its QR code, the figures, and the page's own files.

import { el } from "../dom.js";
import { python } from "../python.js";
import * as address from "./address.js";
import { form } from "./form.js";

/** Open the dialog. @param {(format: string, name: string) => void} saveFigures @param {import("./form.js").Host} host */
export async function share(saveFigures, host) {
  address.events.dispatchEvent(new Event("ask"));
  const [page, body] = [address.page(), el("div", {}, "Waiting for Python…")];
  const close = el("button", { onclick: () => dialog.close() }, "Close");
  const dialog = el("dialog", { className: "site-share", ariaLabel: "Share and export", onclose: () => dialog.remove() }, body, close);
  document.body.appendChild(dialog).showModal();

  const shown = await python.call("share", { page, link: address.link(), address: address.url(page, "") });
  if (shown.error) return body.replaceChildren(shown.error);
  const save = (/** @type {string} */ format) => el("button", { onclick: () => saveFigures(format, shown.name) }, `Figures as ${format.toUpperCase()}`);
  const files = el("div", { className: "site-form" });
  form(files, host)(shown.files);
  body.replaceChildren(
    shown.code ? el("img", { src: `data:image/svg+xml,${encodeURIComponent(shown.code)}`, alt: "The link as a QR code" }) : "This link is too long for a QR code.",
    el("pre", {}, el("code", {}, shown.link)),
    el("p", {}, shown.private ? "This link names a file that you opened, so it works only in this tab." : ""),
    el("div", { className: "site-row" }, save("svg"), save("png")),
    files,
  );
}
