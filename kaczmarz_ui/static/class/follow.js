// The students' page. It shows the lecturer's view until a control is touched, and then their own.

import { withValues } from "../app/address.js";
import { ballot, cast, ruleForm } from "./answers.js";
import { el, post, visible } from "../dom.js";
import { Slide } from "../lessons/slide.js";
import { stage as own } from "../live/stage.js";

const RETRY_MS = 1500;
const FULL_RETRY_MS = 20000;
const SILENCE_MS = 30000; // the server answers sooner than this even if nothing has changed
const routes = new URL("lab/", location.href);
const { terms, moves, mostPins, visitor } = JSON.parse(document.getElementById("data").textContent);
const [state, back, app] = ["state", "back", "app"].map((id) => document.getElementById(id));
const dark = matchMedia("(prefers-color-scheme: dark)");
// The live view's settings stay in the view. Another page is the full app's.
const bar = { events: new EventTarget(), read() {}, write() {}, tell() {}, go: (page, link) => location.assign(inApp(page, link)) };
const loads = new Map();

let [status, seen, away, waiting, drawing] = [{}, null, false, null, Promise.resolve()];

const send = (route, body) => post(`${routes}class/${route}`, { visitor, ...body }).catch(() => ({ error: "That did not reach the server. Try again." }));
const [slide, rule] = [new Slide({ routes, load, bar, choose }), el("p", { className: "room-rule" })];
const form = ruleForm(send, moves, () => `${slide.lab?.link ?? ""}`, tryRule);
slide.words.append(rule, form.element);
slide.say(null, {});
document.querySelector("main").append(slide.element);

own.addEventListener("change", () => (away ? label(own.lab.describe()) : setAway(true)));
back.onclick = () => setAway(false);
dark.onchange = askAfresh;
addEventListener("online", askAfresh);
document.addEventListener("visibilitychange", askAfresh);
watch();

/** Ask how the class stands whenever the tab is on show. While a frame is drawn, the lecturer's later moves replace one another. */
async function watch() {
  for (;;) {
    await visible();
    waiting = new AbortController();
    const { signal } = waiting;
    const silence = setTimeout(askAfresh, SILENCE_MS);
    const body = { visitor, seen, dark: dark.matches, following: !away };
    const reply = await post(`${routes}class/watch`, body, signal).catch(() => null);
    clearTimeout(silence);
    if (signal.aborted) continue;
    if (!reply || reply.error) {
      [seen, state.textContent] = [null, reply?.error ?? "The class cannot be reached. Trying again…"];
      const afresh = new Promise((resolve) => signal.addEventListener("abort", resolve));
      await (reply?.refused ? afresh : Promise.race([afresh, pause(reply ? FULL_RETRY_MS : RETRY_MS)]));
    } else if (!reply.same) {
      const before = status;
      [status, seen] = [reply, reply.name];
      showStatus();
      catchUp(before);
      // The first drawing waits for Plotly, and a vote must not.
      const drawn = inTurn(() => reply === status && !away && draw(reply));
      if (slide.lab) await drawn;
    }
  }
}

function showStatus(error) {
  const { stage, lesson, question, vote, board, departed } = status;
  state.textContent = away ? "On your own" : stage ? "Following the lecturer" : "You have joined. The lecturer is not presenting yet.";
  back.hidden = !away;
  const instead = away ? "This is your own experiment." : departed ? "The lecturer has changed this experiment." : "";
  slide.say(question ? { ...question, phase: "spot" } : lesson, ballot(vote, error), instead);
  form.show(board);
}

/** A new slide, vote or tally is brought into view. New words are about the lecturer's figure, so they bring a student back to it. */
function catchUp(before) {
  const words = ({ lesson, question }) => JSON.stringify([lesson?.name, lesson?.phase, lesson?.evidence]) + (question?.question ?? "");
  const turn = (state) => JSON.stringify([words(state), state.vote?.name, state.vote?.counts]);
  if (turn(before) !== turn(status)) scrollTo(0, 0);
  if (away && (status.lesson || status.question) && words(before) !== words(status)) setAway(false);
}

async function choose(option) {
  const { vote } = status;
  const error = await cast(send, vote, option);
  showStatus(vote.name === status.vote?.name ? error : undefined);
}

async function draw({ stage, frame }) {
  if (!stage) return clear();
  if (!frame) return; // it was asked for while on one's own
  await build(stage);
  await slide.lab.adopt(stage.link, frame);
}

async function build(stage) {
  await slide.draw({ ...stage, ...stage.controls, link: null, rerunFor: [], terms, mostPins, visitor });
  label(stage);
}

function clear() {
  slide.clear();
  rule.replaceChildren();
}

function label({ view: page, link, lesson }) {
  const settings = new URLSearchParams(link);
  const asking = lesson?.phase === "ask"; // the experiment would give the answer away
  app.href = asking ? "./" : inApp(page, link);
  const written = settings.getAll("method").includes("custom") && !asking && settings.get("rule");
  rule.replaceChildren(...(written ? ["The rule: ", el("code", {}, written)] : []));
}

function tryRule({ problem, changes, sliders }) {
  setAway(true);
  inTurn(async () => {
    clear();
    const link = withValues(problem, changes);
    await build({ view: "explore", variant: "", link: `${link}`, controls: { sliders, switches: [], player: false } });
    slide.lab.link = link;
    slide.lab.preview({});
  });
}

function setAway(now) {
  away = now;
  if (!away) inTurn(clear);
  if (!away) form.leave();
  showStatus();
  askAfresh();
}

function askAfresh() {
  seen = null;
  waiting?.abort();
}

/** One drawing at a time. One that fails does not stop the next. */
function inTurn(work) {
  return (drawing = drawing.then(work).catch(reportError));
}

function load(what, attempt) {
  const persist = (n) => attempt(n).catch(() => pause(RETRY_MS).then(visible).then(() => persist(n + 1)));
  if (!loads.has(what)) loads.set(what, persist(0));
  return loads.get(what);
}

function inApp(page, link) {
  return `${page === "explore" ? "./" : page}?${link}`;
}

function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
