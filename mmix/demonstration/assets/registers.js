// The registers by name: the local ones, those that calls have hidden, and the global ones.

const GLOBAL = -1;
const MOST_FRAMES = 12;

/** The registers of one frame as {number, name, value, since}. A marginal one has no value. */
function localRegisters(film, time, depth) {
  const [routine, size] = film.track(`frame:${depth}`).at(time);
  const named = depth === film.track("depth").at(time) ? film.routines[routine].locals : {};
  const marginal = Object.entries(named)
    .filter(([number]) => number >= size)
    .map(([number, name]) => ({ number, name, value: [], since: 0 }));
  return [...range(size).map((number) => register(film, time, depth, number)), ...marginal];
}

function register(film, time, depth, number) {
  const track = film.track(`register:${depth}:${number}`);
  const [name, value] = track.at(time);
  return { number, name, value, since: track.since(time) };
}

/** The registers that the running routine can use. */
function registersInScope(film, time) {
  const globals = film.globals.map((number) => register(film, time, GLOBAL, number));
  return [...localRegisters(film, time, film.track("depth").at(time)), ...globals];
}

function registersView(film) {
  function cell(time, { number, name, value, since }, isSpecial) {
    const numbered = !film.graph && !isSpecial && name !== `$${number}`;
    const label = html("dt", "", name, numbered ? html("small", "", ` $${number}`) : "");
    const element = html("div", "register", label, html("dd", "", ...film.spell(value)));
    if (value.length && since >= film.stepStart(time)) element.classList.add("write");
    if (value.length && since && since === time) element.classList.add("latest");
    if (element.textContent.length > (film.graph ? 12 : 15)) element.classList.add("wide");
    element.title = element.textContent.replace(label.textContent, `${name} = `);
    return element;
  }

  function group(time, title, registers, className) {
    const used = registers.filter(({ name, value }) => value.length || !name.startsWith("$"));
    const cells = used.map((each) => cell(time, each, className === "special"));
    return html("div", className, title && html("h3", "", title), html("dl", "", ...cells));
  }

  return (time) => {
    const depth = film.track("depth").at(time);
    const routine = (d) => film.routines[film.track(`frame:${d}`).at(time)[0]].name;
    const globals = (numbers) => numbers.map((number) => register(film, time, GLOBAL, number));
    const plain = film.graph && film.routines.length === 1;
    const groups = [
      group(
        time,
        plain ? "" : `local to ${routine(depth)}`,
        localRegisters(film, time, depth),
        "local",
      ),
      group(time, plain ? "" : "global", globals(film.globals), "global"),
    ];
    if (film.specials.length)
      groups.push(group(time, "special", globals(film.specials), "special"));
    for (let d = depth - 1; d >= Math.max(0, depth - MOST_FRAMES); d--) {
      const title = `register stack: ${routine(d)}, depth ${d}`;
      groups.push(group(time, title, localRegisters(film, time, d), "pushed"));
    }
    if (depth > MOST_FRAMES)
      groups.push(html("h3", "", `… and ${grouped(depth - MOST_FRAMES)} more frames`));
    byId("registers").replaceChildren(...groups);
  };
}
