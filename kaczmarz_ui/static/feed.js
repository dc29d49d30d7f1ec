import { post } from "./dom.js";

const RETRY_MS = 1500;
const FULL_RETRY_MS = 20000;
const OFFLINE = { error: "The server does not answer. Start it again and this page will carry on." };

/** Fetches frames with one request in flight, so that the latest wish always wins. */
export class Feed {
  #wanted = false;
  #busy = false;
  #closed = false;
  #likely = null;
  #early = {};

  /** `ask(changes)` gives the body of a request; `show(frame, asked)` draws the reply. */
  constructor(url, ask, show) {
    Object.assign(this, { url, ask, show });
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
        if (frame === OFFLINE) setTimeout(() => this.refresh(), RETRY_MS);
        if (frame.retry) setTimeout(() => this.refresh(), FULL_RETRY_MS);
        if (!frame.done) this.#likely = null; // runs this long are not started on a guess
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

  async #send() {
    this.#wanted = false;
    const [asked, early] = [this.ask(), this.#early];
    this.#early = {};
    const { reply } = early.body === JSON.stringify(asked) ? early : this.#request(asked);
    return [await reply, asked];
  }

  #request(asked) {
    return { body: JSON.stringify(asked), reply: post(this.url, asked).catch(() => OFFLINE) };
  }
}
