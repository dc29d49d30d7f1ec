// @ts-check
// The worker in which Python runs. It does one thing at a time, and only ending it can interrupt that.

const LEAST_START_MS = 1500;

/** @typedef {{label: string, fraction: number | null}} Progress */
/** @typedef {{route: string, request: string, resolve: (answer: any) => void}} Call */

/** Fires "change" whenever its state or its progress does. */
export class Runtime extends EventTarget {
  /** @type {"idle" | "loading" | "ready" | "failed"} */
  state = "idle";
  /** @type {Progress} Of loading, or of the call in hand. */
  progress = { label: "Loading Python", fraction: null };
  /** Why it has failed. */
  failure = "";
  /** What starting again would cost, as far as is known. */
  startMs = LEAST_START_MS;
  /** @type {[string, object][]} Calls that every new worker gets first. */
  prelude = [];
  /** @type {Worker | null} */
  #worker = null;
  /** @type {Map<number, Call>} In the order in which they are answered. */
  #calls = new Map();
  #sent = 0;
  #began = 0;

  start() {
    if (this.#worker) return;
    this.#began = performance.now();
    const worker = (this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
    worker.onmessage = ({ data }) => worker === this.#worker && this.#hear(data);
    worker.onerror = () => worker === this.#worker && this.#fail("its script could not be loaded");
    this.#become("loading", { label: "Loading Python", fraction: null });
    const waiting = [...this.#calls.values()];
    this.#calls.clear();
    this.prelude.forEach(([route, request]) => this.call(route, request));
    for (const call of waiting) this.#calls.set(++this.#sent, call);
  }

  /** Return Python's answer: `{error}` if it has none, or null if the call was given up. @param {string} route @param {object} request @returns {Promise<any>} */
  call(route, request) {
    if (this.state !== "failed") this.start();
    return new Promise((resolve) => {
      if (this.state === "failed") return resolve({ error: this.failure, done: true });
      this.#calls.set(++this.#sent, { route, request: JSON.stringify(request), resolve });
      if (this.state === "ready") this.#post(this.#sent);
    });
  }

  /** Give up the frames in hand, and put the other calls to a new worker. */
  restart() {
    this.#end();
    for (const [id, { route, resolve }] of this.#calls) {
      if (!route.startsWith("frame/")) continue;
      this.#calls.delete(id);
      resolve(null);
    }
    this.start();
  }

  /** @param {number} id */
  #post(id) {
    const { route, request } = /** @type {Call} */ (this.#calls.get(id));
    this.#worker?.postMessage({ id, route, request });
  }

  /** @param {{id?: number, answer?: string, failed?: string, ready?: boolean, loading?: number, progress?: Progress}} message */
  #hear({ id, answer, failed, ready, loading, progress }) {
    const computing = { label: "Computing", fraction: null };
    if (id !== undefined) {
      const error = "Python ran into an error, and is starting again. Try other settings. The cause is shown in the browser's console.";
      this.#calls.get(id)?.resolve(answer === undefined ? { error, done: true } : JSON.parse(answer));
      this.#calls.delete(id);
      this.progress = computing;
      if (failed !== undefined) (console.error(failed), this.restart());
    } else if (failed !== undefined) this.#fail(failed);
    else if (ready) {
      this.startMs = Math.max(LEAST_START_MS, performance.now() - this.#began);
      this.#calls.forEach((_, waiting) => this.#post(waiting));
      this.#become("ready", computing);
    } else this.#become(this.state, progress ?? { label: "Loading Python", fraction: loading ?? null });
  }

  /** @param {string} reason */
  #fail(reason) {
    this.#end();
    this.failure = `Python could not start: ${reason}. Reload the page, or run the app.`;
    this.#calls.forEach(({ resolve }) => resolve({ error: this.failure, done: true }));
    this.#calls.clear();
    this.#become("failed", this.progress);
  }

  #end() {
    this.#worker?.terminate();
    this.#worker = null;
  }

  /** @param {Runtime["state"]} state @param {Progress} progress */
  #become(state, progress) {
    [this.state, this.progress] = [state, progress];
    this.dispatchEvent(new Event("change"));
  }
}
