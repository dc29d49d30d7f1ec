// @ts-check
// The ways to another lesson: a menu of them all, a link to each class, and a dialog that picks today's in order.

import { el, onChange } from "../dom.js";

/** @typedef {[name: string, title: string][]} Titles */
/** @typedef {[title: string, plan: string[]][]} Classes */
/** @typedef {{titles: Titles, plan: string[], classes: Classes}} Menu */

const ACTIONS = {
  add: { text: "Add", verb: "Add" },
  remove: { text: "Remove", verb: "Remove" },
  up: { text: "↑", verb: "Move up" },
  down: { text: "↓", verb: "Move down" },
};

export class Plan {
  /** @type {Map<string, string>} */
  #titles = new Map();
  /** @type {string[]} */
  #plan = [];
  #menu = el("select", { ariaLabel: "Lessons" });
  #picked = el("ol", { ariaLabel: "Today's lessons" });
  #others = el("ul", { ariaLabel: "Other lessons" });
  #done = el("button", { className: "slide-primary" }, "Done");
  #dialog = el("dialog", { className: "slide-dialog slide-plan", ariaLabel: "Plan" });
  /** The links to the classes. The player puts them on the page. */
  classes = el("nav", { className: "slide-classes", ariaLabel: "Classes" });

  /** @param {(name: string, plan?: string[]) => void} open @param {(plan: string[]) => void} planned */
  constructor(open, planned) {
    this.open = open;
    this.#menu.onchange = () => open(this.#menu.value);
    this.#done.onclick = () => this.#dialog.close();
    this.#dialog.onclose = () => planned(this.#plan);
    const help = el("p", {}, "Add today's lessons in order. The plan is kept in the link. Without a plan, all the lessons are shown.");
    const column = (/** @type {HTMLElement} */ list) => el("div", {}, el("h3", {}, list.ariaLabel), list);
    this.#dialog.append(help, el("div", {}, column(this.#others), column(this.#picked)), this.#done);
    const button = el("button", { onclick: () => (this.#list(), this.#dialog.showModal()) }, "Plan");
    this.element = el("div", { className: "slide-row slide-menu" }, this.#menu, button, this.#dialog);
  }

  /** @param {Menu | null} menu The tour has none. @param {string} current The name of the open lesson. */
  show(menu, current) {
    this.element.hidden = !menu;
    if (!menu) return;
    const { titles, plan, classes } = menu;
    this.#showClasses([classes, plan]);
    this.#titles = new Map(titles);
    if (!this.#dialog.open) this.#plan = plan;
    const order = plan.length ? plan : [...this.#titles.keys()];
    const others = titles.filter(([name]) => !order.includes(name)).map(([value, title]) => el("option", { value }, title));
    this.#menu.replaceChildren(
      ...order.map((value, place) => el("option", { value }, `${place + 1}. ${this.#titles.get(value)}`)),
      others.length ? el("optgroup", { label: "Not planned" }, ...others) : "",
    );
    this.#menu.value = current;
  }

  /** Offer each class as a link, and mark the one that is planned. */
  #showClasses = onChange((/** @type {[Classes, string[]]} */ [classes, planned]) => {
    const links = classes.map(([title, plan], place) => {
      const href = `?${new URLSearchParams(plan.map((name) => ["plan", name]))}`;
      const onclick = (/** @type {MouseEvent} */ event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        this.open(plan[0], plan);
      };
      return el("a", { href, onclick, ariaCurrent: `${plan}` === `${planned}` }, `Class ${place + 1}: ${title}`);
    });
    this.classes.replaceChildren(...links);
  });

  #list() {
    const plan = this.#plan;
    /** @param {string} name @param {keyof typeof ACTIONS} action @param {string[]} result */
    const button = (name, action, result) => {
      const { text, verb } = ACTIONS[action];
      const ariaLabel = `${verb} ${this.#titles.get(name)}`;
      const value = `${action} ${name}`;
      return el("button", { ariaLabel, value, onclick: () => this.#change(result, value) }, text);
    };
    const line = (/** @type {string} */ name, /** @type {HTMLElement[]} */ ...buttons) =>
      el("li", {}, el("div", { className: "slide-row" }, el("span", {}, this.#titles.get(name)), ...buttons));
    const picked = plan.map((name, place) => {
      const rest = plan.filter((other) => other !== name);
      const movedTo = (/** @type {number} */ to) => [...rest.slice(0, to), name, ...rest.slice(to)];
      const up = button(name, "up", movedTo(Math.max(0, place - 1)));
      return line(name, up, button(name, "down", movedTo(place + 1)), button(name, "remove", rest));
    });
    const others = [...this.#titles.keys()].filter((name) => !plan.includes(name));
    this.#picked.replaceChildren(...picked);
    this.#others.replaceChildren(...others.map((name) => line(name, button(name, "add", [...plan, name]))));
  }

  /** Change the plan. The focus stays on the button that was pressed, or goes to the button that takes its place. @param {string[]} plan @param {string} pressed */
  #change(plan, pressed) {
    const buttons = () => [...this.#dialog.querySelectorAll("button")];
    const place = buttons().findIndex(({ value }) => value === pressed);
    this.#plan = plan;
    this.#list();
    (buttons().find(({ value }) => value === pressed) ?? buttons()[place] ?? this.#done).focus();
  }
}
