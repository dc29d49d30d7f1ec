// @ts-check
// The site's menu of pages. On a narrow screen it is folded away behind a button.

import * as address from "./address.js";

const button = /** @type {HTMLButtonElement} */ (document.getElementById("menu"));
const links = /** @type {NodeListOf<HTMLAnchorElement>} */ (document.querySelectorAll("nav a"));
const unfold = (/** @type {boolean} */ open) => button.setAttribute("aria-expanded", `${open}`);

// Relative addresses would break when another page is opened without a reload.
for (const link of /** @type {NodeListOf<HTMLAnchorElement>} */ (document.querySelectorAll("a[href], link[rel=icon]"))) link.setAttribute("href", link.href);
for (const link of links) {
  const page = link.dataset.page ?? "";
  link.onpointerdown = () => (link.href = address.url(page));
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    unfold(false);
    address.go(page);
  };
}
button.onclick = () => unfold(button.getAttribute("aria-expanded") !== "true");
addEventListener("keydown", ({ key }) => key === "Escape" && unfold(false));

/** Show which page is open. @param {string} page @param {string} title */
export function showInMenu(page, title) {
  document.title = `${title} · Kaczmarz Lab`;
  button.querySelector("b")?.replaceChildren(title);
  for (const link of links) link.ariaCurrent = link.dataset.page === page ? "page" : null;
}
