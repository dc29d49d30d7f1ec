// Streamlit runs this whenever a component's data or the theme changes.
// The rest is served as ordinary modules, so that it can be split into files.

const RETRY_MS = 1000;
const PATIENCE_MS = 8000;

// Relative, so that it holds behind a proxy that strips a prefix. Pages are one level deep.
const routes = new URL("lab/", location.href);
const shared = (globalThis[Symbol.for("kaczmarz")] ??= { mounted: new WeakMap(), loads: new Map() });

export default function render(component) {
  const { parentElement, data } = component;
  if (!shared.mounted.has(parentElement)) shared.mounted.set(parentElement, mount(parentElement, data));
  const part = shared.mounted.get(parentElement);
  part.then((ready) => ready.update(component));
  return () => {
    shared.mounted.delete(parentElement);
    part.then((ready) => ready.destroy());
  };
}

async function mount(parent, data) {
  const notice = Object.assign(document.createElement("p"), { role: "alert" });

  /** Load something once for the whole page, and say here while it fails. */
  async function load(what, attempt) {
    if (!shared.loads.has(what)) shared.loads.set(what, persist(attempt));
    const { trouble, result } = shared.loads.get(what);
    const found = await Promise.race([result, trouble]);
    if (found) return found;
    notice.textContent = `Could not load ${what}. Trying again; check the connection to the server.`;
    parent.append(notice);
    return result.finally(() => notice.remove());
  }

  // A browser remembers a module that failed, and its importers, so each try has its own folder.
  const parts = await load("the page's scripts", (n) => import(`${routes}${n ? `again/${n}` : "static"}/app/parts.js`));
  return parts[data.part](parent, data, routes, load);
}

/** Try until an attempt succeeds. One that is slow gets a rival, but may still win. */
function persist(attempt) {
  let warn;
  const trouble = new Promise((resolve) => (warn = resolve));
  const result = new Promise((resolve) => {
    let done = false;
    (async () => {
      for (let n = 0, patience = PATIENCE_MS; !done; n++) {
        const tried = attempt(n).then((value) => (resolve(value), (done = true)), () => false);
        const outcome = await Promise.race([tried, pause(patience)]);
        if (done) return;
        warn();
        if (outcome === false) await pause(RETRY_MS);
        else patience *= 2;
        while (document.hidden) await pause(RETRY_MS);
      }
    })();
  });
  return { trouble, result };
}

function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
