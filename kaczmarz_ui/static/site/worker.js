// @ts-check
// The site's Python, in a worker. It posts { loading } with a fraction, and then { ready } or { failed }.
// It answers { id, route, request } with { id, answer } or { id, failed }, and may post { progress } first.

/** @typedef {{ runtime: string, sizes: Record<string, number>, lessons: string[], lock: object }} Contents */

const LAB = new URL("../../", import.meta.url);
const ROOT = new URL("../", LAB);
const HOME = "/lab";
const DOWNLOADING = 0.8; // its share of the bar
const NO_NETWORK = "its files could not be downloaded";
const NO_WASM = "WebAssembly is missing or turned off";
const TOO_OLD = "the browser is too old, or has too little memory";
const network = fetch.bind(self);

/** @param {string} message @returns {() => never} */
const refuse = (message) => () => {
  throw new Error(message);
};

let shown = -1;

/** Move the bar, if that would show. @param {number} fraction */
function loading(fraction) {
  if (fraction >= shown + 0.01) postMessage({ loading: (shown = fraction) });
}

/**
 * Return a large file. It is kept in the cache that offline.js has for its folder, so that it is fetched once.
 * @param {URL} folder
 * @param {string} name
 * @param {number} size
 * @param {(bytes: number) => void} count Is told of each piece that arrives.
 */
async function download(folder, name, size, count) {
  const url = new URL(name, folder);
  const cacheName = `kaczmarz-lab ${ROOT.pathname} ${folder.pathname.split("/").at(-2)}`;
  // There are no caches without HTTPS, and a private window may refuse them.
  const cache = await self.caches?.open(cacheName).catch(() => undefined);
  const kept = await cache?.match(url, { ignoreVary: true }).catch(() => undefined);
  const response = kept ?? (await network(url));
  if (!response.ok || !response.body) throw new Error(`${name}: ${response.status}`);
  const bytes = new Uint8Array(size);
  const reader = response.body.getReader();
  let length = 0;
  for (let piece; (piece = (await reader.read()).value); length += piece.length) {
    if (length + piece.length <= size) bytes.set(piece, length);
    count(piece.length);
  }
  if (length !== size) {
    await cache?.delete(url);
    throw new Error(`${name} has the wrong size`);
  }
  if (!kept) await cache?.put(url, new Response(bytes)).catch(() => {}); // the disk may be full
  return bytes;
}

/**
 * Start Pyodide from files that we fetch. Left to fetch them itself, it would show no progress, insist on
 * the right MIME type, and wait for ever after a failure.
 * @param {URL} folder
 * @param {Contents} contents
 * @param {Promise<Uint8Array<ArrayBuffer>>} wasm
 * @param {Promise<Uint8Array<ArrayBuffer>>} stdlib
 * @returns {Promise<any>}
 */
async function startPyodide(folder, contents, wasm, stdlib) {
  const scripts = Promise.all(["pyodide.js", "pyodide.asm.js"].map((name) => import(new URL(name, folder).href)));
  const [[{ loadPyodide }, { default: createPyodideModule }], module, library] = await Promise.all([
    scripts.catch((error) => refuse(error instanceof SyntaxError ? TOO_OLD : NO_NETWORK)()),
    wasm.then((bytes) => WebAssembly.compile(bytes).catch(refuse(TOO_OLD))),
    stdlib,
  ]);
  return new Promise((resolve, reject) => {
    self.fetch = async (url) => new Response(String(url).endsWith(".zip") ? library : null);
    WebAssembly.instantiateStreaming = (_, imports) => {
      const started = WebAssembly.instantiate(module, imports).then((instance) => ({ instance, module }));
      started.catch(reject);
      return started;
    };
    const env = { PYTHONPATH: HOME, KACZMARZ_LESSONS: contents.lessons.map((name) => `${HOME}/${name}`).join(":") };
    loadPyodide({ indexURL: folder.href, lockFileContents: contents.lock, createPyodideModule, env }).then(resolve, reject);
  });
}

/** @returns {Promise<(route: string, request: string, report: Function) => string>} Python's `call`. */
async function start() {
  if (typeof WebAssembly === "undefined") throw new Error(NO_WASM);
  loading(0);
  /** @type {Contents} */
  const contents = await network(new URL("python.json", LAB))
    .then((response) => response.json())
    .catch(refuse(NO_NETWORK));
  const runtime = new URL(`${contents.runtime}/`, ROOT);
  const total = Object.values(contents.sizes).reduce((sum, size) => sum + size);
  let arrived = 0;
  /** @param {URL} folder @param {string} name */
  const get = (folder, name) =>
    download(folder, name, contents.sizes[name], (bytes) => {
      loading(DOWNLOADING * Math.min(1, (arrived += bytes) / total));
    }).catch(refuse(NO_NETWORK));

  const [pyodide, ...archives] = await Promise.all([
    startPyodide(runtime, contents, get(runtime, "pyodide.asm.wasm"), get(runtime, "stdlib.zip")),
    get(runtime, "numpy.zip"),
    get(LAB, "lab.zip"),
  ]);
  loading(0.87);
  for (const archive of archives) pyodide.unpackArchive(archive, "zip", { extractDir: HOME });
  loading(0.92);
  pyodide.runPython("import importlib; importlib.invalidate_caches()");
  const { call } = pyodide.pyimport("kaczmarz_ui.browser.calls");
  loading(1);
  return call;
}

/** @param {string} label @param {number} [fraction] */
function report(label, fraction) {
  postMessage({ progress: { label, fraction: fraction ?? null } });
}

/** Say what went wrong, with Python's traceback if there is one. @param {any} error */
const reason = (error) => String(error?.message ?? error);

const started = start();
started.then(
  () => postMessage({ ready: true }),
  (error) => {
    shown = Infinity; // other files may still be arriving
    postMessage({ failed: reason(error) });
  },
);

addEventListener("message", async ({ data: { id, route, request } }) => {
  try {
    postMessage({ id, answer: (await started)(route, request, report) });
  } catch (error) {
    postMessage({ id, failed: reason(error) });
  }
});
