// The script of an exported page. It only picks among the runs that the file holds.

const data = JSON.parse(document.getElementById("data").textContent);
const sliders = [
  { input: document.getElementById("eta"), values: data.etas },
  { input: document.getElementById("p"), values: data.ps },
];

function tableRow(texts, tag) {
  const row = document.createElement("tr");
  for (const text of texts) row.appendChild(document.createElement(tag)).textContent = text;
  return row;
}

let width = 0;

/** Draw the sliders' runs. The x axis holds still until a slider is released. */
function draw({ type }) {
  for (const { input, values } of sliders) {
    input.ariaValueNow = input.ariaValueText = input.nextSibling.value = values[input.value];
  }
  const [eta, p] = sliders.map(({ input }) => input.value);
  const shown = data.cells[p][eta];
  const traces = structuredClone(shown.flatMap((place) => data.traces[place]));
  const needed = Math.max(...shown.map((place) => data.widths[place]));
  if (type === "change" && (needed > width || needed < 0.4 * width)) width = needed;
  const layout = { ...structuredClone(data.layout), uirevision: "always" };
  layout.xaxis.range[1] = layout.xaxis.type === "log" ? Math.log10(width) : width;
  Plotly.react("plot", traces, layout, { responsive: true, displayModeBar: false });
  const rows = shown.map((place) => tableRow(data.rows[place], "td"));
  document.querySelector("table").replaceChildren(tableRow(data.columns, "th"), ...rows);
}

sliders.forEach(({ input, values }, place) => {
  Object.assign(input, { min: 0, max: values.length - 1, value: data.start[place] });
  input.oninput = input.onchange = draw;
});
draw({ type: "change" });
