// The vertex records as a table, with the cells that the present step has read and written.

const WIDEST_COLUMN = 18;

/** In characters, what each column will ever need; so the table keeps its shape. */
function columnWidths(run) {
  const { fields, rows } = run.records;
  const names = [["SENT"], ...range(run.graph.names.length).map((v) => [v])];
  const columns = fields.map((field, k) => [
    [field],
    ...range(rows).flatMap((v) => run.timeline(`field:${v}:${k}`).values),
  ]);
  return [names, ...columns].map((phrases) => Math.min(run.widest(phrases), WIDEST_COLUMN) + 0.8);
}

function recordsView(run) {
  const { fields, rows: count } = run.records;
  const cells = range(count).map(() => fields.map(() => html("td")));
  const rows = cells.map((row, v) => {
    const name = v < run.graph.names.length ? run.vertexName(v) : "SENT";
    return html("tr", "", html("th", "", name), ...row);
  });
  const heading = html("tr", "", html("th"), ...fields.map((field) => html("th", "", field)));
  const widths = columnWidths(run);
  const total = widths.reduce((sum, width) => sum + width);
  widths.forEach((width, k) => (heading.children[k].style.width = `${(100 * width) / total}%`));
  byId("records").replaceChildren(html("thead", "", heading), html("tbody", "", ...rows));
  byId("records").style.setProperty("--characters", total);
  byId("cached-key").hidden = !run.timeline("cached").values.some(Boolean);

  const painters = cells.flatMap((row, v) =>
    row.map((cell, k) => {
      const timeline = run.timeline(`field:${v}:${k}`);
      const show = whenChanged((value, cached) => {
        const content = html("span", value[0] === "?" ? "garbage" : "", ...run.spell(value));
        cell.title = content.textContent;
        cell.replaceChildren(cached ? html("span", "cached", ...run.spell(cached[3])) : content);
        if (cached) cell.title = `in register ${cached[2]}; memory has ${cell.title}`;
      });
      return (time, cached) =>
        show(timeline.at(time), cached?.[0] === v && cached[1] === k ? cached : null);
    }),
  );

  const mark = marker();
  return (time) => {
    const cached = run.timeline("cached").at(time);
    for (const paint of painters) paint(time, cached);
    const current = rows[run.timeline("vertex").at(time)];
    const marks = run.touchMarks(time, (v, k) => cells[v][k]);
    mark([[current, "current"], ...marks]);
    const focus = marks.find((each) => each.includes("latest"))?.[0] ?? current ?? rows[0];
    if (focus) reveal(focus);
  };
}
