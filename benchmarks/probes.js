// Timers that run inside the page. Each ends once the new curve has been painted.

const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
const plot = () => document.querySelector(".js-plotly-plot");
const curve = () => plot()?.querySelector(".scatterlayer .js-line")?.getAttribute("d");

globalThis.probes = {
  /** Time from the next key press until the first curve has changed. */
  arm() {
    const before = curve();
    this.result = new Promise((resolve) => {
      const timed = ({ timeStamp }) => {
        const observer = new MutationObserver(async () => {
          if (!curve() || curve() === before) return;
          observer.disconnect();
          await painted();
          resolve(performance.now() - timeStamp);
        });
        observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["d"] });
      };
      addEventListener("keydown", timed, { once: true, capture: true });
    });
  },

  /** Count the different steps that are painted in a second. */
  async rate(seconds) {
    const seen = new Set();
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; await painted()) {
      seen.add(document.querySelector(".lab").dataset.shown);
    }
    return seen.size / seconds;
  },

  /** Keep the figure that is on show. */
  keep() {
    (this.figures ??= []).push(JSON.stringify([plot().data, plot().layout]));
  },

  /** Make each key press draw the next kept figure, with nothing else to do. */
  replay() {
    const figures = this.figures.map((text) => JSON.parse(text));
    document.activeElement.blur();
    addEventListener("keydown", () => Plotly.react(plot(), ...figures.shift()));
  },
};
