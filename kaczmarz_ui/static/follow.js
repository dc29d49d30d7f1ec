// The students' page. It shows the lecturer's view until a control is touched, and then their own.

import { withValues } from "./address.js";
import { question, ruleForm } from "./answers.js";
import { el, post } from "./dom.js";
import { mount } from "./live.js";
import { stage as own } from "./stage.js";

const RETRY_MS = 1500;
const FULL_RETRY_MS = 20000;
const SILENCE_MS = 30000; // the server answers sooner than this even with no news
const routes = new URL("lab/", location.href);
const { terms, moves, mostPins, visitor } = JSON.parse(document.getElementById("data").textContent);
const [state, back, app] = ["state", "back", "app"].map((id) => document.getElementById(id));
const dark = matchMedia("(prefers-color-scheme: dark)");
// The live view's settings stay in the view. Another page is the full app's.
const bar = { events: new EventTarget(), read() {}, write() {}, tell() {}, go: (page, link) => location.assign(inApp(page, link)) };
const loads = new Map();

let [news, seen, away, lab, waiting, drawing] = [{}, null, false, null, null, Promise.resolve()];

const send = (route, body) => post(`${routes}class/${route}`, { visitor, ...body }).catch(() => ({ error: "That did not get through. Try again." }));
const [asked, rule, view] = [question(send), el("p"), el("div")];
const form = ruleForm(send, moves, () => `${lab?.link ?? ""}`, tryRule);
document.querySelector("main").append(asked.element, form.element, rule, view);

own.addEventListener("change", () => (away ? label(lab.describe()) : setAway(true)));
back.onclick = () => setAway(false);
dark.onchange = askAfresh;
addEventListener("online", askAfresh);
document.addEventListener("visibilitychange", () => document.hidden || askAfresh());
watch();

/** Ask for news for ever. While a frame is drawn, the lecturer's later moves replace one another. */
async function watch() {
  for (;;) {
    waiting = new AbortController();
    const { signal } = waiting;
    const silence = setTimeout(askAfresh, SILENCE_MS);
    const body = { visitor, seen, dark: dark.matches, following: !away };
    const reply = await post(`${routes}class/watch`, body, signal).catch(() => null);
    clearTimeout(silence);
    if (signal.aborted) continue;
    if (!reply || reply.error) {
      [seen, state.textContent] = [null, reply?.error ?? "The class cannot be reached. Trying again…"];
      await pause(reply ? FULL_RETRY_MS : RETRY_MS);
    } else if (!reply.same) {
      [news, seen] = [reply, reply.name];
      showNews();
      // The first drawing waits for Plotly, and a vote must not.
      const drawn = inTurn(() => reply === news && !away && draw(reply));
      if (lab) await drawn;
    }
  }
}

function showNews() {
  const { stage, lesson, vote, board } = news;
  state.textContent = away ? "On your own" : stage ? "Following the lecturer" : "You are in. The lecturer is not presenting yet.";
  back.hidden = !away;
  asked.show({ lesson, vote });
  form.show(board);
}

async function draw({ stage, frame }) {
  if (!stage) return clear();
  await build(stage);
  await lab.adopt(stage.link, frame);
}

async function build(stage) {
  if (lab && `${[lab.data.view, lab.data.variant]}` !== `${[stage.view, stage.variant]}`) clear();
  const made = lab ?? (await mount(view, stage, routes, load, bar));
  made.update({ data: { ...stage, ...stage.controls, link: null, rerunFor: [], terms, mostPins, visitor } });
  lab = made;
  label(stage);
}

function clear() {
  lab?.destroy();
  lab = null;
  rule.replaceChildren();
}

function label({ view: page, link, variant }) {
  const settings = new URLSearchParams(link);
  app.href = variant.includes("veiled") ? "./" : inApp(page, link);
  const written = settings.getAll("method").includes("custom") && !variant.includes("veiled") && settings.get("rule");
  rule.replaceChildren(...(written ? ["The rule: ", el("code", {}, written)] : []));
}

function tryRule({ problem, changes, sliders }) {
  setAway(true);
  inTurn(async () => {
    clear();
    const link = withValues(problem, changes);
    await build({ view: "explore", variant: "", link: `${link}`, controls: { sliders, switches: [], player: false } });
    lab.link = link;
    lab.preview({});
  });
}

function setAway(now) {
  away = now;
  if (!away) inTurn(clear);
  showNews();
  askAfresh();
}

function askAfresh() {
  seen = null;
  waiting.abort();
}

/** One drawing at a time. One that fails does not stop the next. */
function inTurn(work) {
  return (drawing = drawing.then(work).catch(reportError));
}

function load(what, attempt) {
  const persist = (n) => attempt(n).catch(() => pause(RETRY_MS).then(() => persist(n + 1)));
  if (!loads.has(what)) loads.set(what, persist(0));
  return loads.get(what);
}

function inApp(page, link) {
  return `${page === "explore" ? "./" : page}?${link}`;
}

function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
