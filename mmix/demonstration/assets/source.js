// The program, with the line just done, the next one, the step, and how often each line has run.

function sourceView(run, player) {
  const line = run.timeline("line");
  const runs = run.source.map(() => []);
  line.values.forEach((row, k) => runs[row].push(line.times[k]));

  const counters = [];
  const steps = new Map();
  const rows = run.source.map(([place, code, comment, step], k) => {
    const count = html("span", "count");
    const text = html("span", "text", html("code", "", code), html("span", "comment", comment));
    const row = html("div", "line", html("span", "place", place), count, text);
    row.title = code + comment;
    if (!steps.has(step)) steps.set(step, []);
    steps.get(step).push(row);
    if (runs[k].length) {
      row.classList.add("runs");
      row.onclick = () => player.go(runs[k][countUpTo(runs[k], player.time)] ?? runs[k][0]);
      counters.push([runs[k], whenChanged((n) => (count.textContent = n ? `${n}×` : ""))]);
    }
    return row;
  });
  for (const row of rows) byId("source").append(row);

  const widest = (texts) => texts.reduce((most, text) => Math.max(most, `${text}`.length), 1);
  byId("source").style.setProperty("--places", widest(run.source.map(([place]) => place)));
  byId("source").style.setProperty("--counts", widest(runs.map((times) => times.length)));

  const mark = marker();
  return (time) => {
    const here = line.at(time);
    const next = time < run.end ? rows[line.at(time + 1)] : undefined;
    const step = run.source[here]?.[3];
    mark([
      ...(step ? steps.get(step) : []).map((row) => [row, "in-step"]),
      ...[...new Set(line.between(run.stepStart(time), time))].map((k) => [rows[k], "passed"]),
      [next, "next"],
      [rows[here], "current"],
    ]);
    for (const [times, show] of counters) show(countUpTo(times, time));
    const [label, title] = run.timeline("step").at(time) ?? ["", ""];
    byId("step").textContent = title ? `${label}. ${title}` : label;
    if (rows[here] ?? next) reveal(rows[here] ?? next);
  };
}
