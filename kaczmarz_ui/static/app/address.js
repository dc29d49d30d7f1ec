// The address bar is the one true copy of a page's settings. Sliders write to it, figures are
// drawn from it, and the server's session is brought up to date whenever Streamlit reruns.
// Streamlit's own idea of the query goes stale, so address.py uses it for a first guess only.

const STREAMLITS = ["embed", "embed_options"];

/** For each kind of settings: its latest link, and what the server's session has of it. */
const records = new Map();
let open = null; // the page whose address the server has checked, while it has not moved since
let answered;

/** Fires "change" when the link comes from elsewhere, and "ask" just before it is handed over. */
export const events = new EventTarget();

addEventListener("popstate", () => settle(null));

/** Return a page's settings, or null while they are on their way. */
export function read(page) {
  return open?.page === page ? inBar() : null;
}

/** Change some of a page's settings. With "pushState", Back undoes it. */
export function write(page, values, how = "replaceState") {
  if (!answered || pageInBar(answered.data.pages) !== page) return;
  const { kind } = answered.data;
  put(kind, withValues(mine(records.get(kind)), values), how);
}

/** Open a page with a link. */
export function go(page, link) {
  put(null, link, "pushState", page === answered.data.pages[0] ? "./" : page);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Hand the address to the server, at the cost of a rerun. */
export function tell() {
  const { data, setStateValue } = answered;
  const record = records.get(data.kind);
  record.agreed = canonical(mine(record));
  const { token, revision, agreed } = record;
  setStateValue("told", { token, revision, link: agreed, number: ++record.told });
}

/** Take the server's answer, unless it was made for an address that has moved since. */
export function update(component) {
  const { data } = component;
  if (pageInBar(data.pages) !== data.page) return;
  answered = component;
  let record = records.get(data.kind);
  if (record?.token !== data.token) {
    const agreed = canonical(data.began);
    record = { link: record?.link, token: data.token, agreed, told: 0, revision: 0 };
    records.set(data.kind, record);
  }
  if (data.heard < record.told) return;
  if (data.asking) events.dispatchEvent(new Event("ask"));
  if (data.asking || canonical(mine(record)) !== record.agreed) return tell();

  const edited = data.revision > record.revision && canonical(data.link) !== record.agreed;
  Object.assign(record, { agreed: canonical(data.link), revision: data.revision });
  // `st.switch_page` would leave an extra entry in the history.
  if (data.destination) return go(data.destination, data.link);
  put(data.kind, data.link, edited && `${inBar()}` ? "pushState" : "replaceState");
  settle(data);
}

/** Return a copy of a link with some values replaced. */
export function withValues(link, values) {
  const changed = new URLSearchParams(link);
  for (const [name, value] of Object.entries(values)) {
    if (Array.isArray(value)) {
      changed.delete(name);
      value.forEach((item) => changed.append(name, item));
    } else changed.set(name, value);
  }
  return changed;
}

/** Return how a link differs from a prepared one, as values such as "eta=0.3". */
export function changesTo(prepared, link) {
  const before = new URLSearchParams(prepared);
  const differs = (name) => `${before.getAll(name)}` !== `${link.getAll(name)}`;
  const names = [...new Set([...before.keys(), ...link.keys()])].filter(differs);
  return names.flatMap((name) => (link.has(name) ? link.getAll(name) : [""]).map((value) => `${name}=${value}`));
}

/** Undo `changesTo`. */
export function withChanges(prepared, changes) {
  const changed = new URLSearchParams(changes.filter((change) => change.includes("=")).map((change) => change.split(/=(.*)/s, 2)));
  return withValues(prepared, Object.fromEntries([...changed.keys()].map((name) => [name, changed.getAll(name)])));
}

/** Write a link so that equal settings give equal text. */
export function canonical(link) {
  const sorted = new URLSearchParams(link);
  sorted.sort();
  return `${sorted}`;
}

function settle(data) {
  open = data;
  events.dispatchEvent(new Event("change"));
}

/** A page that is reached from the menu has no query yet, and takes the last of its kind. */
function mine(record) {
  return `${inBar()}` || record.link || "";
}

function inBar() {
  return withValues(location.search, Object.fromEntries(STREAMLITS.map((name) => [name, []])));
}

function pageInBar(pages) {
  const last = location.pathname.split("/").at(-1);
  return pages.includes(last) ? last : pages[0];
}

function put(kind, link, how, path = "") {
  if (kind) records.get(kind).link = `${link}`;
  const present = new URLSearchParams(location.search);
  const whole = withValues(link, Object.fromEntries(STREAMLITS.map((name) => [name, present.getAll(name)])));
  history[how](history.state, "", `${path}?${whole}`.replace(/%2F|%3A|%2C/g, decodeURIComponent));
}
