import { visible } from "../dom.js";
import { OFFLINE, python } from "../python.js";

const RETRY_MS = 1500;
const FULL_RETRY_MS = 20000;
const NO_ANSWER = { error: OFFLINE };

/** Fetches frames with one request in flight, so that the latest wish always wins. */
export class Feed {
  #wanted = false;
  #busy = false;
  #closed = false;
  #likely = null;
  #early = {};
  #timer;

  /** `ask(changes)` gives the body of a request; `show(frame, asked)` draws the reply. */
  constructor(route, ask, show) {
    Object.assign(this, { route, ask, show });
  }

  /** Draw the present settings. The frame for the `likely` next change is fetched while idle. */
  refresh(likely = null) {
    this.#wanted = true;
    this.#likely = likely;
    if (!this.#busy) this.#run();
  }

  close() {
    this.#closed = true;
  }

  async #run() {
    this.#busy = true;
    try {
      let pending = this.#send();
      while (pending) {
        const [frame, asked] = await pending;
        if (this.#closed) return;
        if (frame === NO_ANSWER) this.#retry(RETRY_MS);
        if (frame.retry) this.#retry(FULL_RETRY_MS);
        if (!frame.done) this.#likely = null; // runs this long are not started on a guess
        // In class, a hidden tab takes no turns. Alone, one may look away from a long run.
        if (frame.shared && !frame.done && document.hidden) await visible();
        if (this.#closed) return;
        // The server works on the next frame while this one is drawn.
        pending = this.#wanted || frame.done === false ? this.#send() : null;
        await this.show(frame, asked);
        if (!pending && this.#wanted) pending = this.#send();
      }
      if (this.#likely) this.#early = this.#request(this.ask(this.#likely));
    } finally {
      this.#busy = false;
    }
  }

  #retry(ms) {
    clearTimeout(this.#timer);
    const timer = setTimeout(() => visible().then(() => timer === this.#timer && !this.#closed && this.refresh()), ms);
    this.#timer = timer;
  }

  async #send() {
    this.#wanted = false;
    const [asked, early] = [this.ask(), this.#early];
    this.#early = {};
    const { reply } = early.body === JSON.stringify(asked) ? early : this.#request(asked);
    return [await reply, asked];
  }

  #request(asked) {
    return { body: JSON.stringify(asked), reply: python.call(this.route, asked).catch(() => NO_ANSWER) };
  }
}
