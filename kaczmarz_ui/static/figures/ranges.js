const SHRINK_BELOW = 0.4;
const FEW_WHOLE_NUMBERS = 10;
// What a key does to the axes whose names start so: moves of the two ends, as shares of the span.
const KEYS = {
  "+": ["", 0.15, -0.15],
  "=": ["", 0.15, -0.15],
  "-": ["", -3 / 14, 3 / 14],
  ArrowLeft: ["x", -0.15, -0.15],
  ArrowRight: ["x", 0.15, 0.15],
  ArrowDown: ["y", -0.15, -0.15],
  ArrowUp: ["y", 0.15, 0.15],
};

/** The ranges of a figure's axes. They change only when they must, or when the user zooms. */
export class Ranges {
  #scene;
  #wanted = {};
  #kept = {};
  #zoomed = new Set();

  /** Take a new layout. With `hold`, no axis moves. */
  follow(layout, hold) {
    if (layout.meta.scene !== this.#scene) this.forget();
    this.#scene = layout.meta.scene;
    this.#wanted = Object.fromEntries(Object.entries(layout).filter(([name, axis]) => /^[xy]axis/.test(name) && axis.range));
    for (const [name, { range }] of Object.entries(this.#wanted)) {
      if (!this.#kept[name] || !(hold || this.#fits(name))) this.#kept[name] = range;
    }
  }

  /** Return the axes to draw. One of whole numbers gets no ticks between them. */
  axes() {
    const drawn = Object.entries(this.#wanted).map(([name, axis]) => {
      const range = [...this.#kept[name]];
      const dtick = Math.abs(range[1] - range[0]) < FEW_WHOLE_NUMBERS ? 1 : undefined;
      return [name, { ...axis, range, ...(axis.tickformat === ",d" && { dtick }) }];
    });
    return Object.fromEntries(drawn);
  }

  get lagging() {
    return !Object.keys(this.#wanted).every((name) => this.#fits(name));
  }

  get movable() {
    return Object.keys(this.#wanted).filter((name) => !this.#wanted[name].fixedrange);
  }

  /** The values of x that the user has zoomed to, if any. */
  get window() {
    if (!this.#zoomed.has("xaxis")) return null;
    return this.#kept.xaxis.map((end) => (this.#wanted.xaxis.type === "log" ? 10 ** Math.min(end, 99) : end));
  }

  zoom(name, range) {
    this.#zoomed.add(name);
    this.#kept[name] = [...range];
  }

  /** Zoom or move the main axes by a key, and say whether it is one of ours. */
  press(key) {
    const [start, ...moves] = KEYS[key] ?? [];
    const names = this.movable.filter((name) => name.startsWith(start) && name.endsWith("axis"));
    for (const name of names) {
      const range = this.#kept[name];
      this.zoom(name, range.map((end, i) => end + moves[i] * (range[1] - range[0])));
    }
    return names.length > 0;
  }

  forget() {
    this.#kept = {};
    this.#zoomed.clear();
  }

  /** Whether the range is the user's, or shows all of the wanted one without dwarfing it. */
  #fits(name) {
    const ranges = [this.#kept[name], this.#wanted[name].range];
    const [[low, high], [wantedLow, wantedHigh]] = ranges.map((range) => [...range].sort((a, b) => a - b));
    const covers = low <= wantedLow && wantedHigh <= high;
    return this.#zoomed.has(name) || (covers && wantedHigh - wantedLow >= SHRINK_BELOW * (high - low));
  }
}
