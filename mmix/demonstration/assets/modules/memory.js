// Memory, in blocks by label, or from any address that the reader names.

import { Formats, formatted } from "./numbers.js";

/**
 * @import { Page } from "./page.js"
 * @import { RecordedRun } from "./run.js"
 * @typedef {{name: string, address: bigint, size: number, unit: number}} Span
 */

const PAGE = 4096n;
const UNITS = { byte: 1, wyde: 2, tetra: 4, octa: 8 };
const FEW_CELLS = 32; // of each block, when many are long
const MANY_CELLS = 256; // from a place that the reader names
/** @type {Record<string, string>} */
const SEGMENTS = {
  Data_Segment: "#2000000000000000",
  Pool_Segment: "#4000000000000000",
  Stack_Segment: "#6000000000000000",
};
/** @type {Record<number, string>} */
const ESCAPES = { 9: "\\t", 10: "\\n", 32: "␣" };

/** @param {bigint} address */
const pageOf = (address) => (address & -PAGE).toString(16);

/**
 * What some aligned bytes hold; undefined if the page was not given that part of memory.
 * @type {(run: RecordedRun, time: number, address: bigint, size: number) => bigint | undefined}
 */
function load(run, time, address, size) {
  const key = `memory:${(address & -8n).toString(16)}`;
  const page = run.pages[pageOf(address)] ?? (run.has_all_pages ? "" : undefined);
  const [digits, length] = key in run.timelines ? [run.timeline(key).at(time), 8n] : [page, PAGE];
  if (digits === undefined) return undefined;
  const at = 2 * Number(address % length);
  return BigInt(`0x${digits.slice(at, at + 2 * size).padEnd(2 * size, "0")}`);
}

/**
 * Bytes as characters where they look like text, and huge numbers in hexadecimal.
 * @type {(bits: bigint, size: number) => string}
 */
function guessed(bits, size) {
  const code = Number(bits);
  if (size === 1 && (code in ESCAPES || (code > 32 && code < 127)))
    return `'${ESCAPES[code] ?? String.fromCharCode(code)}'`;
  const isHuge = !Number.isSafeInteger(Number(BigInt.asIntN(64, bits)));
  return formatted(bits, size, isHuge ? "hex" : "decimal");
}

/**
 * The memory from a place such as `Table`, `Table+800` or `#2000000000000010` on.
 * @type {(run: RecordedRun, text: string) => Span | undefined}
 */
function named(run, text) {
  const number = "#[0-9a-fA-F]+|\\d+";
  const parts = text.replaceAll(" ", "").match(`^([^+]+)(?:\\+(${number}))?$`);
  const [name, base = "", offset = "0"] = parts ?? [""];
  const block = run.blocks.find((each) => each.name === base);
  const value = block ? `#${block.address}` : `${{ ...SEGMENTS, ...run.symbols }[base] ?? base}`;
  if (!value.match(`^(${number})$`)) return undefined;
  const address = BigInt(value.replace("#", "0x")) + BigInt(offset.replace("#", "0x"));
  return { name, address: BigInt.asUintN(64, address), size: Infinity, unit: block?.unit ?? 8 };
}

export class MemoryPanel {
  #page;
  #formats;
  #place = /** @type {HTMLInputElement} */ (byId("place"));
  /** The bytes in a cell; 0 for as many as each block is declared or used with. */
  #unit = 0;

  /** @param {Page} page */
  constructor(page) {
    const refresh = () => page.player.refresh();
    this.#page = page;
    this.#formats = new Formats(byId("memory-formats"), refresh);
    this.#place.oninput = refresh;
    const buttons = Object.entries(UNITS).map(([name, size]) => {
      const button = html("button", "", name);
      button.onclick = () => {
        this.#unit = this.#unit === size ? 0 : size;
        for (const other of buttons) other.ariaPressed = `${other === button && this.#unit > 0}`;
        refresh();
      };
      return button;
    });
    byId("memory-units").append(...buttons);
  }

  /**
   * @param {RecordedRun} run
   * @returns {View}
   */
  view(run) {
    byId("labels").replaceChildren(...run.blocks.map(({ name }) => new Option(name)));
    const blocks = run.blocks.map((block) => ({ ...block, address: BigInt(`0x${block.address}`) }));
    const accesses = run.timeline("access");
    /** @type {Set<string>} */
    const requested = new Set();

    return (time) => {
      if (!byId("memory").offsetParent) return;
      const text = this.#place.value.trim();
      const chosen = text ? named(run, text) : undefined;
      const spans = chosen ? [chosen] : blocks;
      this.#place.ariaInvalid = `${Boolean(text) && !chosen}`;
      const focus = BigInt(`0x${accesses.at(time)?.[0] ?? 0}`);
      /** @type {Map<bigint, HTMLElement>} */
      const cells = new Map();
      const shown = spans.map((span) => this.#block(run, time, span, focus, cells));
      byId("memory").replaceChildren(...shown);
      if (!spans.length) byId("memory").append(html("h3", "", "The program has no data."));
      markAccesses(run, time, cells, spans.length > 0 && !chosen);

      const unknown = [...cells].filter(([, cell]) => cell.matches(".unknown"));
      const pages = [...new Set(unknown.map(([address]) => pageOf(address)))];
      const wanted = pages.filter((each) => !requested.has(each)).slice(0, 2);
      for (const each of wanted) requested.add(each);
      if (wanted.length) this.#page.fetchMemory(run, wanted);
    };
  }

  /**
   * Of a long block, only the cells around the latest access are shown, if that is in it.
   * @param {RecordedRun} run
   * @param {number} time
   * @param {Span} span
   * @param {bigint} focus
   * @param {Map<bigint, HTMLElement>} cells Gets the cells, by address.
   */
  #block(run, time, { name, address, size, unit: usualUnit }, focus, cells) {
    const unit = this.#unit || usualUnit;
    const start = address & -BigInt(unit);
    const count = Math.ceil((size + Number(address - start)) / unit);
    const isOnlyLongBlock = run.blocks.filter((b) => b.size > FEW_CELLS * b.unit).length < 2;
    const most = size === Infinity ? MANY_CELLS : FEW_CELLS * (isOnlyLongBlock ? 2 : 1);
    const focused = Math.floor(Number(focus - start) / unit);
    const follows = size !== Infinity && count > most && focused >= 0 && focused < count;
    const first = follows ? Math.min(focused - (focused % most), count - most) : 0;
    const format = this.#formats.of(name);
    const row = html("div", `octets ${format}`);
    for (let k = first; k < Math.min(count, first + most); k++) {
      const at = BigInt.asUintN(64, start + BigInt(k * unit));
      const bits = load(run, time, at, unit);
      let text = "?";
      if (bits !== undefined)
        text = format === "auto" ? guessed(bits, unit) : formatted(bits, unit, format);
      const offset = `${start + BigInt(k * unit) - address}`.replace(/^\d/, "+$&");
      const cell = html(
        "div",
        bits === undefined ? "unknown" : "",
        html("small", "", offset),
        html("span", "", text),
      );
      cell.title = `#${at.toString(16)} (${format}; click for another format)`;
      cell.dataset.size = `${unit}`;
      this.#formats.bind(cell, name);
      cells.set(at, row.appendChild(cell));
    }
    const widths = [...row.children].flatMap((cell) => [...cell.children]);
    const widest = Math.max(2, ...widths.map((part) => (part.textContent ?? "").length));
    row.style.setProperty("--characters", `${widest}`);

    const unitName = Object.entries(UNITS).find(([, bytes]) => bytes === unit)?.[0];
    const extent = size === Infinity ? "" : ` ${grouped(count)} ${unitName}${count > 1 ? "s" : ""}`;
    const part = size !== Infinity && count > most ? `; ${most} shown, click for more` : "";
    const heading = html("h3", "", html("b", "", name), extent, part);
    heading.append(html("span", "address", ` at #${address.toString(16)}`));
    heading.title = "Show more of this, or all labels again";
    heading.onclick = () => {
      this.#place.value = size === Infinity ? "" : name;
      this.#page.player.refresh();
    };
    return html("div", "block", heading, row);
  }
}

/**
 * Marks the cells that the present step has read or written, and may scroll to the latest.
 * @param {RecordedRun} run
 * @param {number} time
 * @param {Map<bigint, HTMLElement>} cells
 * @param {boolean} scrolls
 */
function markAccesses(run, time, cells, scrolls) {
  const accesses = run.timeline("access");
  const latest = new Set(accesses.between(accesses.since(time), time));
  for (const access of new Set(accesses.between(run.stepStart(time), time))) {
    const [hex, size, kind] = access;
    const address = BigInt(`0x${hex}`);
    for (const [at, cell] of cells) {
      const distance = Number(at - address);
      if (distance >= size || -distance >= Number(cell.dataset.size)) continue;
      cell.classList.add(kind);
      if (!latest.has(access)) continue;
      cell.classList.add("latest");
      if (scrolls && distance <= 0) reveal(cell);
    }
  }
}
