// What a student is asked: a vote, and a rule for the board.

import { el, onChange, select } from "../dom.js";
import { recall, remember } from "../lessons/storage.js";
import { ranking } from "./results.js";

const LONGEST_RULE = 300;
const VOTED = "kaczmarz vote";
const DRAWN = "Your rule was sent, and is drawn in the figure. If you move a slider, send it again.";

/** Return how a vote stands for this student, as a slide takes it. */
export function ballot(vote, error) {
  const [name, place] = (recall(VOTED) ?? "").split(" ");
  const [chosen, voting] = [vote?.name === name ? Number(place) : null, vote?.phase === "open"];
  const said = voting ? (chosen === null ? "Choose one." : "Your vote was counted. You may still change it.") : vote ? "The vote is closed." : "The vote is not open yet.";
  return { chosen, voting, press: voting ? "any" : "none", counts: vote?.counts, said: error ?? said };
}

/** Vote, and return the error if there is one. The choice is kept here, because the server forgets whose it was. */
export async function cast(send, { name }, option) {
  const { error } = await send("vote", { vote: name, option });
  if (!error) remember(VOTED, `${name} ${option}`);
  return error;
}

/** `link()` gives the sliders' values, and `sent(answer)` shows the rule at work. */
export function ruleForm(send, moves, link, sent) {
  const box = el("input", { maxLength: LONGEST_RULE, placeholder: "d >= eta * mean(d)", ariaLabel: "Your rule" });
  Object.assign(box, { autocapitalize: "off", autocomplete: "off", spellcheck: false });
  const [move, said, marked, places] = [select("Step", moves), el("p", { role: "status" }), el("pre"), el("div")];
  const form = el("form", { className: "room-row" }, box, move, el("button", { className: "room-primary" }, "Send"));
  let drawn = false; // whether the figure shows this student's rule
  form.onsubmit = async (event) => {
    event.preventDefault();
    const answer = await send("enter", { rule: box.value, move: move.value, link: link() });
    drawn = !answer.error;
    said.textContent = answer.error ?? DRAWN;
    marked.textContent = answer.marked ?? "";
    if (!answer.error) sent(answer);
  };
  const help = "Which rows should a step take? Use r, d, i, k, m, eta, size, max, mean, top(d, 5) and so on.";
  const element = el("section", { className: "room-entry", hidden: true }, el("p", {}, help), form, marked, said, places);
  const forget = onChange(() => ([drawn, said.textContent, marked.textContent] = [false, "", ""])); // what was said of another board
  const show = onChange((board) => {
    forget(board?.name ?? null);
    const opened = element.hidden && board?.phase === "open";
    element.hidden = !board;
    if (opened) form.scrollIntoView({ block: "nearest" });
    places.replaceChildren(board?.ranking.length ? ranking(board.ranking) : "");
  });
  /** The figure is the lecturer's again. */
  const leave = () => drawn && ([drawn, said.textContent] = [false, "Your rule was sent."]);
  return { element, show, leave };
}
