// For a program with no graph: the octabytes that it has changed, and its output.

const MOST_OCTABYTES = 200;

function memoryView(run) {
  const timelines = (run.memory ?? []).map((_, k) => run.timeline(`memory:${k}`));
  const note = (text) => html("tr", "note", Object.assign(html("td", "", text), { colSpan: 3 }));

  return (time) => {
    const changed = range(timelines.length).filter((k) => timelines[k].times[0] <= time);
    const focus = run.timeline("touch").at(time)?.[0] ?? 0;
    const middle = countUpTo(changed, focus) - MOST_OCTABYTES / 2;
    const from = Math.max(0, Math.min(middle, changed.length - MOST_OCTABYTES));
    const cells = new Map();
    const rows = changed.slice(from, from + MOST_OCTABYTES).map((k) => {
      const [hex, reading] = timelines[k].at(time);
      cells.set(k, html("td", "hex", hex));
      return html("tr", "", html("th", "", run.memory[k]), cells.get(k), html("td", "", reading));
    });
    const after = changed.length - from - rows.length;
    if (from) rows.unshift(note(`… ${grouped(from)} more`));
    if (after) rows.push(note(`… ${grouped(after)} more`));
    byId("memory").replaceChildren(...(rows.length ? rows : [note("None yet.")]));
    marker()(run.touchMarks(time, (k) => cells.get(k)));
    if (cells.has(focus)) reveal(cells.get(focus));
  };
}

function outputView(run) {
  const pieces = run.timeline("output");
  const output = byId("output");
  const lines = pieces.values.reduce((sum, [text]) => sum + text.split("\n").length - 1, 1);
  byId("output-panel").style.setProperty("--lines", lines);
  const show = whenChanged((count) => {
    const runs = [];
    for (const [text, stream] of pieces.values.slice(0, count)) {
      if (runs.at(-1)?.stream === stream) runs.at(-1).text += text;
      else runs.push({ text, stream });
    }
    output.replaceChildren(...runs.map(({ text, stream }) => html("span", stream, text)));
    output.scrollTop = output.scrollHeight;
  });
  return (time) => show(countUpTo(pieces.times, time));
}
