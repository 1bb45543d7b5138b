// The program, with the line just done, the next one, the step, and how often each line has run.

import { countUpTo } from "./run.js";

/**
 * @import { Player } from "./player.js"
 * @import { RecordedRun, Row } from "./run.js"
 */

const TOKEN = /("[^"]*"|'.'|[#$]?[\p{L}\d_:]+)/u;

/** What to show of the listing at each time. Rows are numbered as in `run.source`. */
export class Execution {
  /**
   * @param {RecordedRun} run
   * @param {Player} player
   */
  constructor(run, player) {
    this.run = run;
    this.player = player;
    this.line = run.timeline("line");
    /** @type {number[][]} For each row, the times at which it runs. */
    this.times = run.source.map(() => []);
    this.line.times.forEach((time, k) => {
      if (time <= run.last) this.times[this.line.values[k]].push(time);
    });
  }

  /**
   * Goes to the next time that a row runs in this stretch, or else to the first.
   * @param {number} row
   */
  goTo(row) {
    const times = this.times[row];
    if (times?.length) this.player.go(times[countUpTo(times, this.player.time)] ?? times[0]);
  }

  /** @type {(row: number, time: number) => string} */
  count = (row, time) => {
    const count = this.run.source[row].before + countUpTo(this.times[row], time);
    return count ? `${grouped(count)}×` : "";
  };

  /** @type {(time: number) => Row | undefined} */
  #nextRow = (time) => {
    const { run } = this;
    return time < run.end || run.ending.status === "waiting" ? run.row(time + 1) : undefined;
  };

  /**
   * Whether the next instruction is outside the main source, and is not being stepped over.
   * @param {number} time
   */
  isInOtherSource(time) {
    const row = this.#nextRow(time);
    return row !== undefined && !row.line && (!row.library || this.player.entersLibrary);
  }

  /**
   * Pairs of a row and a class. The last is the row to keep in view.
   * @param {number} time
   * @param {boolean} hasLibrary Without its rows, the line that called the library is marked.
   */
  marks(time, hasLibrary) {
    const { run, line } = this;
    const here = line.at(hasLibrary ? time : run.outsideLibrary(time));
    const step = run.source[here]?.step;
    /** @type {[number, string][]} */
    const marks = [];
    run.source.forEach((row, k) => step && row.step === step && marks.push([k, "in-step"]));
    for (const k of new Set(line.between(run.stepStart(time), time))) marks.push([k, "passed"]);
    if (this.#nextRow(time)) marks.push([line.at(time + 1), "next"]);
    marks.splice(this.player.isAtBreakpoint ? -1 : marks.length, 0, [here, "current"]);
    return marks.filter(([k]) => run.source[k] && (hasLibrary || !run.source[k].library));
  }
}

/** The same by the numbers of the main source's lines, for an editor. */
export class Lines {
  #execution;
  #rows;

  /** @param {Execution} execution */
  constructor(execution) {
    this.#execution = execution;
    this.folds = execution.run.folds;
    this.#rows = new Map(execution.run.source.map(({ line }, k) => [line, k]));
  }

  /**
   * Pairs of a line and a class. The last is the line to keep in view.
   * @param {number} time
   * @returns {[number, string][]}
   */
  marks(time) {
    const { source } = this.#execution.run;
    const marks = this.#execution.marks(time, false).filter(([k]) => source[k].line);
    return marks.map(([k, name]) => [source[k].line, name]);
  }

  /** @type {(line: number, time: number) => string} */
  count = (line, time) => {
    const row = this.#rows.get(line);
    return row === undefined ? "" : this.#execution.count(row, time);
  };

  /** @param {number} line */
  address(line) {
    const row = this.#execution.run.source[this.#rows.get(line) ?? -1];
    return row ? machineCode(row) : "";
  }

  /** @param {number} line */
  goTo(line) {
    this.#execution.goTo(this.#rows.get(line) ?? -1);
  }
}

/** @param {Row} row */
const machineCode = ({ address, tetra }) => `${address} ${tetra}`.trim();

/**
 * The words of a statement, each of which can be explained.
 * @param {string} code
 */
function statement(code) {
  const [, label = "", opcode = "", operands = ""] = code.match(/^(\S*\s*)(\S*)(.*)$/) ?? [];
  /** @type {(text: string) => (Node | string)[]} */
  const words = (text) =>
    text.split(TOKEN).map((piece, k) => (k % 2 ? html("span", "word", piece) : piece));
  return html(
    "code",
    "",
    html("b", "", ...words(label)),
    html("span", "word opcode", opcode),
    ...words(operands),
  );
}

/**
 * @param {Row} row
 * @param {Player} player
 */
function breakpointButton(row, { breakpoints }) {
  if (!row.tetra) return html("span", "place", row.place);
  const key = row.line || row.address;
  const button = html("button", "place", row.place);
  button.title = "Set or clear a breakpoint";
  button.ariaPressed = `${breakpoints.has(key)}`;
  button.onclick = () => {
    if (!breakpoints.delete(key)) breakpoints.add(key);
    button.ariaPressed = `${breakpoints.has(key)}`;
  };
  return button;
}

/**
 * Beside an editor the listing has only the other sources, and shows only while the run is in them.
 * @param {Execution} execution
 * @param {boolean} hasEditor
 * @returns {View}
 */
export function listingView(execution, hasEditor) {
  const { run, player } = execution;
  /** @type {View[]} */
  const counters = [];
  const rows = run.source.map((row, k) => {
    if (hasEditor && row.line) return undefined;
    const count = html("span", "count");
    const text = html("span", "text", statement(row.code), html("span", "comment", row.comment));
    const parts = [breakpointButton(row, player), count, html("span", "address", machineCode(row))];
    const element = html("div", row.library ? "line library" : "line", ...parts, text);
    if (row.tetra) {
      const show = whenChanged((/** @type {string} */ words) => (count.textContent = words));
      counters.push((time) => show(execution.count(k, time)));
    }
    if (execution.times[k].length) {
      element.classList.add("runs");
      text.onclick = count.onclick = () => execution.goTo(k);
    }
    return element;
  });
  const listing = byId("source");
  listing.replaceChildren();
  for (const row of rows) if (row) listing.append(row);

  /** @type {(name: string, text: (row: Row, k: number) => string) => void} */
  const fit = (name, text) => {
    const width = run.source.reduce((most, row, k) => Math.max(most, text(row, k).length), 1);
    listing.style.setProperty(name, `${width}`);
  };
  fit("--places", (row) => row.place);
  fit("--counts", (_, k) => execution.count(k, run.last));
  fit("--addresses", (row) => (row.library ? "" : machineCode(row)));

  const mark = marker();
  return (time) => {
    listing.hidden = hasEditor && !execution.isInOtherSource(time);
    if (listing.hidden) return;
    /** @type {[HTMLElement | undefined, string][]} */
    const marks = execution.marks(time, player.entersLibrary).map(([k, name]) => [rows[k], name]);
    mark(marks);
    for (const show of counters) show(time);
    for (const [row, name] of marks.slice(-2)) {
      if (row && (name === "current" || name === "next")) reveal(row);
    }
  };
}
