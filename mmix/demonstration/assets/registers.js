// The registers by name: the local ones, those that calls have hidden, and the global ones.

const GLOBAL = -1;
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
  const [name, value] = timeline.at(time);
  return { number, name, value, since: timeline.since(time) };
}

/** The registers that the running routine can use. */
function registersInScope(run, time) {
  const globals = run.globals.map((number) => register(run, time, GLOBAL, number));
  return [...localRegisters(run, time, run.timeline("depth").at(time)), ...globals];
}

function registersView(run) {
  function cell(time, { number, name, value, since }, isSpecial) {
    const numbered = !run.graph && !isSpecial && name !== `$${number}`;
    const label = html("dt", "", name, numbered ? html("small", "", ` $${number}`) : "");
    const element = html("div", "register", label, html("dd", "", ...run.spell(value)));
    if (value.length && since >= run.stepStart(time)) element.classList.add("write");
    if (value.length && since && since === time) element.classList.add("latest");
    if (element.textContent.length > (run.graph ? 12 : 15)) element.classList.add("wide");
    element.title = element.textContent.replace(label.textContent, `${name} = `);
    return element;
  }

  function group(time, title, registers, className) {
    const used = registers.filter(({ name, value }) => value.length || !name.startsWith("$"));
    const cells = used.map((each) => cell(time, each, className === "special"));
    return html("div", className, title && html("h3", "", title), html("dl", "", ...cells));
  }

  return (time) => {
    const depth = run.timeline("depth").at(time);
    const routine = (d) => run.routines[run.timeline(`frame:${d}`).at(time)[0]].name;
    const globals = (numbers) => numbers.map((number) => register(run, time, GLOBAL, number));
    const plain = run.graph && run.routines.length === 1;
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
    for (let d = depth - 1; d >= Math.max(0, depth - MOST_FRAMES); d--) {
      const title = `register stack: ${routine(d)}, depth ${d}`;
      groups.push(group(time, title, localRegisters(run, time, d), "pushed"));
    }
    if (depth > MOST_FRAMES)
      groups.push(html("h3", "", `… and ${grouped(depth - MOST_FRAMES)} more frames`));
    byId("registers").replaceChildren(...groups);
  };
}
