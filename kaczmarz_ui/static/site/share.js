// @ts-check
// Take it away: the link, its QR code and the figures.

import { el } from "../dom.js";
import { python } from "../python.js";
import * as address from "./address.js";

/** Open the dialog. @param {(format: string, name: string) => void} saveFigures */
export async function share(saveFigures) {
  address.events.dispatchEvent(new Event("ask"));
  const [page, body] = [address.page(), el("div", {}, "Waiting for Python…")];
  const close = el("button", { onclick: () => dialog.close() }, "Close");
  const dialog = el("dialog", { className: "site-share", ariaLabel: "Share and export", onclose: () => dialog.remove() }, body, close);
  document.body.appendChild(dialog).showModal();

  const { link, code, name, error } = await python.call("share", { page, link: address.link(), address: address.url(page, "") });
  if (error) return body.replaceChildren(error);
  const save = (/** @type {string} */ format) => el("button", { onclick: () => saveFigures(format, name) }, `Figures as ${format.toUpperCase()}`);
  body.replaceChildren(
    code ? el("img", { src: `data:image/svg+xml,${encodeURIComponent(code)}`, alt: "The link as a QR code" }) : "This link is too long for a QR code.",
    el("pre", {}, el("code", {}, link)),
    el("p", {}, link.includes("=upload_") ? "The link names what you opened, so it works in this tab only." : ""),
    el("div", { className: "site-row" }, save("svg"), save("png")),
  );
}
