// Figures as files, sized and titled for slides.

const SIZE = { width: 1200, height: 675 };
const TITLE_PX = 64;

/** Download a plot as "svg" or "png", as it is zoomed, under two lines of plain text. */
export function saveFigure(plot, format, [title, subtitle], background) {
  const { data, layout } = structuredClone({ data: plot.data, layout: plot.layout });
  Object.assign(layout, SIZE, {
    paper_bgcolor: background,
    font: { ...layout.font, size: 21, family: "Helvetica, Arial, sans-serif" },
    margin: { l: 104, r: 30, t: layout.margin.t + TITLE_PX + 8, b: 70, autoexpand: false },
    title: { text: escaped(title), font: { size: 20 }, x: 0.01, y: 0.965, yanchor: "top" },
  });
  layout.title.subtitle = { text: escaped(subtitle), font: { size: 17 } };
  const filename = `kaczmarz-${plot.dataset.name}`;
  const scale = format === "png" ? 2 : 1;
  return Plotly.downloadImage({ data, layout }, { format, filename, scale, ...SIZE });
}

/** Plotly reads some HTML in text, and a caption may hold the name of a user's file. */
function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
