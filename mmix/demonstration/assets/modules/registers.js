// The registers by name, and the register stack with the frames that calls have hidden.

import { formatted } from "./numbers.js";
import { countUpTo } from "./run.js";

/**
 * @import { Formats } from "./numbers.js"
 * @import { Phrase, RecordedRun } from "./run.js"
 *
 * @typedef {object} Register
 * @property {number} number
 * @property {string} name
 * @property {Phrase} value Empty if it is marginal, or has never been set.
 * @property {string} bits In hexadecimal.
 * @property {number} since
 * @property {number} lastUse
 */

const GLOBAL = -1;
const MOST_HISTORY = 200;
const MOST_FRAMES = 12;

/** @type {(run: RecordedRun, time: number, depth: number, number: number) => Register} */
function register(run, time, depth, number) {
  const timeline = run.timeline(`register:${depth}:${number}`);
  const [name, value, lasts, bits] = timeline.at(time);
  const since = timeline.since(time);
  return { number, name, value, bits, since, lastUse: since + lasts };
}

/** @type {(run: RecordedRun, time: number, depth: number) => {name: string, locals: Register[]}} */
function frame(run, time, depth) {
  const [routine, size] = run.timeline(`frame:${depth}`).at(time);
  const { name, locals: names } = run.routines[routine];
  const locals = range(size).map((number) => register(run, time, depth, number));
  for (const each of locals) each.name ||= names[each.number] ?? `$${each.number}`;
  return { name, locals };
}

/**
 * The running routine's local registers, and the marginal ones that it has names for.
 * @type {(run: RecordedRun, time: number) => Register[]}
 */
function localRegisters(run, time) {
  const depth = run.timeline("depth").at(time);
  const [routine, size] = run.timeline(`frame:${depth}`).at(time);
  const marginal = Object.entries(run.routines[routine].locals)
    .map(([key, name]) => ({
      number: Number(key),
      name,
      value: [],
      bits: "0",
      since: 0,
      lastUse: 0,
    }))
    .filter(({ number }) => number >= size);
  return [...frame(run, time, depth).locals, ...marginal];
}

/**
 * The registers that the running routine can use.
 * @type {(run: RecordedRun, time: number) => Register[]}
 */
export function registersInScope(run, time) {
  const globals = run.globals.map((number) => register(run, time, GLOBAL, number));
  return [...localRegisters(run, time), ...globals];
}

/**
 * The subscript for which an index register stands, if its value is not that number itself.
 * @type {(run: RecordedRun, time: number, register: Register) => string}
 */
function subscript(run, time, { name, value: [value] }) {
  if (typeof value !== "string" || !/^−?\d+$/.test(value)) return "";
  for (const { number, first } of [...run.bars, ...run.arrays]) {
    const position = new Map(run.timeline(`marks:${number}`).at(time) ?? []).get(name);
    if (position === undefined) continue;
    return `${first + position}` === value.replace("−", "-") ? "" : ` [${first + position}]`;
  }
  return "";
}

/**
 * One register, whose value changes its format at a click.
 * @param {RecordedRun} run
 * @param {number} time
 * @param {Formats} formats
 * @param {Register} register
 * @param {string} aside What stands beside its name.
 */
function registerCell(run, time, formats, { name, value, bits, since }, aside) {
  const format = value.length ? formats.of(name) : "auto";
  const text = format === "hex" ? `#${bits}` : formatted(BigInt(`0x${bits}`), 8, format);
  const shown = format === "auto" ? run.spell(value) : [text];
  const label = html("dt", "", html("span", "word", name), aside && html("small", "", aside));
  const content = html("dd", format, ...shown);
  const element = html("div", "register", label, content);
  if (value.length && since >= run.stepStart(time)) element.classList.add("write");
  if (value.length && since && since === time) element.classList.add("latest");
  if ((element.textContent ?? "").length > (run.fields ? 12 : 15)) element.classList.add("wide");
  content.title = `${content.textContent} (${format}; click for another format)`;
  formats.bind(content, name);
  return element;
}

/**
 * @param {RecordedRun} run
 * @param {Formats} formats
 * @returns {View}
 */
export function registersView(run, formats) {
  /** @type {(register: Register) => boolean} */
  const isInformative = ({ name, value }) =>
    value.length
      ? value.length > 1 || ![name, `@${name}[0]`].includes(`${value[0]}`)
      : !name.startsWith("$");
  const hasTitles = !run.fields || run.routines.length > 1;

  return (time) => {
    /** @type {(kind: string, title: string, registers: Register[]) => HTMLElement} */
    function group(kind, title, registers) {
      const cells = registers.filter(isInformative).map((each) => {
        const isNumbered = !run.fields && kind !== "special" && each.name !== `$${each.number}`;
        const aside = isNumbered ? ` $${each.number}` : subscript(run, time, each);
        return registerCell(run, time, formats, each, aside);
      });
      const heading = hasTitles && cells.length ? html("h3", "", title) : "";
      return html("div", kind, heading, html("dl", "", ...cells));
    }
    /** @type {(numbers: number[]) => Register[]} */
    const globals = (numbers) => numbers.map((number) => register(run, time, GLOBAL, number));
    const routine = frame(run, time, run.timeline("depth").at(time)).name;
    byId("registers").replaceChildren(
      group("local", `local to ${routine}`, localRegisters(run, time)),
      group("global", "global", globals(run.globals)),
      group("special", "special", globals(run.specials)),
    );
  };
}

/**
 * A row of cells for each frame, the running routine's on top. A hidden frame ends with its hole.
 * @param {RecordedRun} run
 * @param {Formats} formats
 * @returns {View}
 */
export function registerStackView(run, formats) {
  return (time) => {
    const top = run.timeline("depth").at(time);
    const rows = range(Math.min(top + 1, MOST_FRAMES)).map((k) => {
      const { name, locals } = frame(run, time, top - k);
      const cells = locals.map((each) => {
        const aside = each.name === `$${each.number}` ? "" : ` $${each.number}`;
        return registerCell(run, time, formats, each, aside);
      });
      let note = "";
      if (k) {
        const hole = html("dt", "", `$${locals.length}`);
        cells.push(html("div", "register hole", hole, html("dd", "", "hole")));
        cells[locals.length].title = "POP puts the main result here";
      } else if (top) {
        const pushed = frame(run, time, top - 1).locals.length;
        note = `$0 was the caller’s $${pushed + 1}`;
      }
      const parts = [html("h3", "", html("b", "", name)), html("dl", "", ...cells)];
      return html("div", k ? "frame pushed" : "frame", ...parts, html("small", "", note));
    });
    const more = top + 1 - rows.length;
    if (more > 0) {
      const amount = `${run.has_all_frames ? "" : "over "}${grouped(more)}`;
      rows.push(html("div", "", html("h3", "", `… and ${amount} more`)));
    }
    byId("calls").replaceChildren(...rows);
  };
}

/**
 * For a program whose input is integers: their values after each step that has changed them.
 * @param {RecordedRun} run
 * @returns {View}
 */
export function historyView(run) {
  const history = run.timeline("history");
  const heading = html("tr", "", ...(run.history ?? []).map((name) => html("th", "", name)));
  /** @type {(phrases: Phrase[]) => HTMLElement} */
  const row = (phrases) =>
    html("tr", "", ...phrases.map((each) => html("td", "", ...run.spell(each))));
  const show = whenChanged((/** @type {number} */ count) => {
    const rows = history.values.slice(Math.max(0, count - MOST_HISTORY), count).map(row);
    byId("history").replaceChildren(heading, ...rows);
    reveal(rows[rows.length - 1]);
  });
  return (time) => show(countUpTo(history.times, time));
}
