// The program, with the line just done, the next one, the step, and how often each line has run.

/** What to show of the listing at each time. Rows are numbered as in `run.source`. */
class Execution {
  constructor(run, player) {
    Object.assign(this, { run, player, line: run.timeline("line") });
    /** For each row, the times at which it runs. */
    this.times = run.source.map(() => []);
    this.line.values.forEach((row, k) => this.times[row].push(this.line.times[k]));
  }

  /** Goes to the next time that a row runs, or else to the first. */
  goTo(row) {
    const times = this.times[row];
    if (times?.length) this.player.go(times[countUpTo(times, this.player.time)] ?? times[0]);
  }

  count(row, time) {
    const count = countUpTo(this.times[row], time);
    return count ? `${count}×` : "";
  }

  /** Pairs of a row and a class. The last is the row to keep in view. */
  marks(time) {
    const { run, line } = this;
    const here = line.at(time);
    const step = run.source[here]?.[3];
    return [
      ...run.source.flatMap((row, k) => (step && row[3] === step ? [[k, "in-step"]] : [])),
      ...[...new Set(line.between(run.stepStart(time), time))].map((k) => [k, "passed"]),
      ...(time < run.end ? [[line.at(time + 1), "next"]] : []),
      ...(time ? [[here, "current"]] : []),
    ];
  }

  showStep(time) {
    const [label, title] = this.run.timeline("step").at(time) ?? ["", ""];
    byId("step").textContent = title ? `${label}. ${title}` : label;
  }
}

function sourceView(run, { player }) {
  const execution = new Execution(run, player);
  const counters = [];
  const rows = run.source.map(([place, code, comment], k) => {
    const count = html("span", "count");
    const text = html("span", "text", html("code", "", code), html("span", "comment", comment));
    const row = html("div", "line", html("span", "place", place), count, text);
    row.title = code + comment;
    if (execution.times[k].length) {
      row.classList.add("runs");
      row.onclick = () => execution.goTo(k);
      counters.push([k, whenChanged((words) => (count.textContent = words))]);
    }
    return row;
  });
  for (const row of rows) byId("source").append(row);

  const widest = (texts) => texts.reduce((most, text) => Math.max(most, `${text}`.length), 1);
  byId("source").style.setProperty("--places", widest(run.source.map(([place]) => place)));
  byId("source").style.setProperty(
    "--counts",
    widest(execution.times.map((times) => times.length)),
  );

  const mark = marker();
  return (time) => {
    const marks = execution.marks(time).map(([k, name]) => [rows[k], name]);
    mark(marks);
    for (const [k, show] of counters) show(execution.count(k, time));
    execution.showStep(time);
    if (marks.length) reveal(marks.at(-1)[0]);
  };
}
