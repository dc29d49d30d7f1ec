// What a student is asked: a lesson's question with its vote, and a rule for the board.

import { el, onChange, select } from "./dom.js";
import { prose, ranking, tally } from "./results.js";

const LONGEST_RULE = 300;
const VOTED = "kaczmarz vote";

/** `send(route, body)` returns the server's answer. */
export function question(send) {
  const element = el("section", { className: "room-question" });
  const show = onChange(({ lesson, vote }) => {
    element.hidden = !lesson;
    if (!lesson) return;
    const [said, open] = [el("p", { role: "status" }), vote?.phase === "open"];
    const mark = () => {
      const chosen = (place) => Boolean(vote) && remembered() === `${vote.name} ${place}`;
      buttons.forEach((button, place) => (button.ariaPressed = chosen(place)));
      const mine = buttons.some((_, place) => chosen(place));
      said.textContent = open ? (mine ? "Your vote is in. You may change it." : "Choose one.") : vote ? "The vote is closed." : "";
    };
    const cast = async (option) => {
      const { error } = await send("vote", { vote: vote.name, option });
      if (!error) remembered(`${vote.name} ${option}`);
      mark();
      if (error) said.textContent = error;
    };
    const buttons = lesson.options.map((html, place) => Object.assign(prose("button", html), { disabled: !open, onclick: () => cast(place) }));
    if (lesson.answer !== null) buttons[lesson.answer].append(" ✓");
    mark();
    const options = vote?.counts ? tally(lesson, vote.counts) : el("div", { className: "room-row" }, ...buttons);
    element.replaceChildren(prose("div", lesson.question), options, said, prose("div", lesson.explanation));
  });
  return { element, show };
}

/** `link()` gives the sliders' values, and `sent(answer)` shows the rule at work. */
export function ruleForm(send, moves, link, sent) {
  const box = el("input", { maxLength: LONGEST_RULE, placeholder: "d >= eta * mean(d)", ariaLabel: "Your rule" });
  Object.assign(box, { autocapitalize: "off", autocomplete: "off", spellcheck: false });
  const [move, said, marked, places] = [select("Step", moves), el("p", { role: "status" }), el("pre"), el("div")];
  const form = el("form", { className: "room-row" }, box, move, el("button", { className: "room-primary" }, "Send"));
  form.onsubmit = async (event) => {
    event.preventDefault();
    const answer = await send("enter", { rule: box.value, move: move.value, link: link() });
    said.textContent = answer.error ?? "Your rule is in, and drawn below. Send again after you move a slider.";
    marked.textContent = answer.marked ?? "";
    if (!answer.error) sent(answer);
  };
  const help = "Which rows should a step take? Use r, d, i, k, m, eta, size, max, mean, top(d, 5) and so on.";
  const element = el("section", { hidden: true }, el("p", {}, help), form, marked, said, places);
  const show = onChange((board) => {
    element.hidden = !board;
    places.replaceChildren(board?.ranking.length ? ranking(board.ranking) : "");
  });
  return { element, show };
}

let latest = null;

/** The choice that this browser made. It is kept here, because the server forgets whose it was. */
function remembered(choice) {
  latest = choice ?? latest;
  try {
    if (choice) localStorage.setItem(VOTED, choice);
    return localStorage.getItem(VOTED);
  } catch {
    return latest;
  }
}
