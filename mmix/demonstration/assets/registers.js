// The registers by name: the local ones, those that calls have hidden, and the global ones.

const GLOBAL = -1;
const MOST_HISTORY = 200;
const MOST_FRAMES = 12;

/** The registers of one frame as {number, name, value, since}. A marginal one has no value. */
function localRegisters(run, time, depth) {
  const [routine, size] = run.timeline(`frame:${depth}`).at(time);
  const named = depth === run.timeline("depth").at(time) ? run.routines[routine].locals : {};
  const marginal = Object.entries(named)
    .filter(([number]) => number >= size)
    .map(([number, name]) => ({ number, name, value: [], since: 0 }));
  return [...range(size).map((number) => register(run, time, depth, number)), ...marginal];
}

function register(run, time, depth, number) {
  const timeline = run.timeline(`register:${depth}:${number}`);
  const [name, value, lasts] = timeline.at(time);
  const since = timeline.since(time);
  return { number, name, value, since, lastUse: since + lasts };
}

/** The registers that the running routine can use. */
function registersInScope(run, time) {
  const globals = run.globals.map((number) => register(run, time, GLOBAL, number));
  return [...localRegisters(run, time, run.timeline("depth").at(time)), ...globals];
}

/** For a program whose input is integers: their values after each step that has changed them. */
function historyView(run) {
  const rows = run.timeline("history");
  const show = whenChanged((count) => {
    const row = (tag, phrases) =>
      html("tr", "", ...phrases.map((phrase) => html(tag, "", ...run.spell(phrase))));
    const shown = rows.values
      .slice(Math.max(0, count - MOST_HISTORY), count)
      .map((phrases) => row("td", phrases));
    byId("history").replaceChildren(
      row(
        "th",
        run.history.map((name) => [name]),
      ),
      ...shown,
    );
    reveal(shown.at(-1));
  });
  return (time) => show(countUpTo(rows.times, time));
}

/** The subscript for which an index register stands, if its value is not that number itself. */
function subscript(run, time, name, [value]) {
  if (!/^−?\d+$/.test(value) || typeof value !== "string") return "";
  for (const { number, first } of [...(run.bars ?? []), ...(run.arrays ?? [])]) {
    const mark = (run.timeline(`marks:${number}`).at(time) ?? []).find(([own]) => own === name);
    if (mark) return `${first + mark[1]}` === value.replace("−", "-") ? "" : ` [${first + mark[1]}]`;
  }
  return "";
}

function registersView(run) {
  function cell(time, { number, name, value, since }, isSpecial) {
    const numbered = !run.fields && !isSpecial && name !== `$${number}`;
    const aside = numbered ? ` $${number}` : subscript(run, time, name, value);
    const label = html("dt", "", name, aside && html("small", "", aside));
    const element = html("div", "register", label, html("dd", "", ...run.spell(value)));
    if (value.length && since >= run.stepStart(time)) element.classList.add("write");
    if (value.length && since && since === time) element.classList.add("latest");
    if (element.textContent.length > (run.fields ? 12 : 17)) element.classList.add("wide");
    element.title = element.textContent.replace(label.textContent, `${name} = `);
    return element;
  }

  function group(time, title, registers, className) {
    const used = registers.filter(({ name, value }) =>
      value.length
        ? value.length > 1 || ![name, `@${name}[0]`].includes(value[0])
        : !name.startsWith("$"),
    );
    const cells = used.map((each) => cell(time, each, className === "special"));
    return html("div", className, title && html("h3", "", title), html("dl", "", ...cells));
  }

  return (time) => {
    const depth = run.timeline("depth").at(time);
    const routine = (d) => run.routines[run.timeline(`frame:${d}`).at(time)[0]].name;
    const globals = (numbers) => numbers.map((number) => register(run, time, GLOBAL, number));
    const plain = run.fields && run.routines.length === 1;
    const groups = [
      group(
        time,
        plain ? "" : `local to ${routine(depth)}`,
        localRegisters(run, time, depth),
        "local",
      ),
      group(time, plain ? "" : "global", globals(run.globals), "global"),
    ];
    if (run.specials.length) groups.push(group(time, "special", globals(run.specials), "special"));
    byId("registers").replaceChildren(...groups);

    const calls = range(Math.min(depth, MOST_FRAMES)).map((k) => {
      const d = depth - 1 - k;
      return group(time, `${routine(d)}, depth ${d}`, localRegisters(run, time, d), "pushed");
    });
    if (depth > MOST_FRAMES)
      calls.push(html("h3", "", `… and ${grouped(depth - MOST_FRAMES)} more`));
    byId("calls").replaceChildren(...(depth ? calls : [html("h3", "", "No call is open.")]));
  };
}
