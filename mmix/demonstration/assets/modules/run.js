// A recorded stretch of a run. A timeline says what something is at each time; time t is the moment
// after t instructions. Every view is a function of the time alone, so going back needs no undoing.

/**
 * @typedef {(string | number)[]} Phrase Texts, and numbers of vertices.
 * @typedef {{status: string, text: string, caveats: string[]}} Ending
 * @typedef {{name: string, address: string, size: number, unit: number}} Block
 * @typedef {{number: number, first: number}} ArrayFacts
 *
 * @typedef {object} Row A row of the listing, as in listing.py.
 * @property {string} place
 * @property {string} code
 * @property {string} comment
 * @property {string} step
 * @property {number} line
 * @property {boolean} library
 * @property {string} address
 * @property {string} tetra
 * @property {number} before
 */

/**
 * The number of the sorted `times` that are at most `time`.
 * @param {number[]} times
 * @param {number} time
 */
export function countUpTo(times, time) {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Timeline {
  /**
   * @param {number[][]} entries The gaps between times, and the numbers of the values.
   * @param {any[]} values
   * @param {number} time When the stretch begins.
   */
  constructor([gaps, numbers], values, time) {
    this.times = gaps.map((gap) => (time += gap));
    this.values = numbers.map((number) => values[number]);
  }

  /**
   * The value at `time`; undefined before the first entry.
   * @param {number} time
   */
  at(time) {
    return this.values[countUpTo(this.times, time) - 1];
  }

  /**
   * The time of the entry that holds at `time`.
   * @param {number} time
   */
  since(time) {
    return this.times[countUpTo(this.times, time) - 1] ?? 0;
  }

  /** @type {(first: number, last: number) => number[]} */
  timesBetween = (first, last) =>
    this.times.slice(countUpTo(this.times, first - 1), countUpTo(this.times, last));

  /** @type {(first: number, last: number) => any[]} */
  between = (first, last) =>
    this.values.slice(countUpTo(this.times, first - 1), countUpTo(this.times, last));
}

export class RecordedRun {
  // Of the whole run; see Session.summary.
  title = "";
  subtitle = "";
  end = 0;
  totals = { mems: 0, oops: 0 };
  /** @type {Ending} */
  ending = { status: "", text: "", caveats: [] };
  /** @type {[text: string, stream: string][]} */
  transcript = [];
  /** @type {Record<string, string>} */
  symbols = {};

  // Of this stretch, which holds the instructions after time `first`, up to time `last`.
  first = 0;
  last = 0;
  /** @type {Row[]} */
  source = [];
  /** @type {[number, number][]} The first and last lines of what the listing leaves out. */
  folds = [];
  /** @type {{name: string, locals: Record<number, string>}[]} */
  routines = [];
  calls = false;
  has_all_frames = true;
  /** @type {number[]} */
  globals = [];
  /** @type {number[]} */
  specials = [];
  /** @type {Block[]} */
  blocks = [];
  /** @type {Record<string, string>} */
  pages = {};
  has_all_pages = true;
  /** @type {Record<string, number[][]>} */
  timelines = {};
  /** @type {unknown[]} */
  values = [];

  // Only at the beginning of a run whose program declares its input.
  /** @type {string[] | undefined} */
  fields;
  /** @type {string[] | undefined} */
  history;
  /** @type {{formula: string, value: number} | undefined} */
  bound;
  /** @type {any} */
  graph;
  /** @type {ArrayFacts[]} */
  bars = [];
  /** @type {ArrayFacts[]} */
  arrays = [];

  #facts;
  /** @type {Map<string, Timeline>} */
  #timelines = new Map();

  /**
   * @param {object} summary
   * @param {object} facts
   */
  constructor(summary, facts) {
    this.#facts = facts;
    this.summarize(summary);
  }

  /**
   * Takes what is now known of the whole run.
   * @param {object} summary
   */
  summarize(summary) {
    Object.assign(this, summary, this.#facts);
  }

  /**
   * Whether this stretch can show that moment, with the instruction that led to it.
   * @param {number} time
   */
  holds(time) {
    return (time > this.first || this.first === 0) && time <= this.last;
  }

  /** @param {string} key */
  timeline(key) {
    let timeline = this.#timelines.get(key);
    if (!timeline) {
      timeline = new Timeline(this.timelines[key] ?? [[], []], this.values, this.first);
      this.#timelines.set(key, timeline);
    }
    return timeline;
  }

  /**
   * The row of the instruction that is done at `time`.
   * @param {number} time
   * @returns {Row | undefined}
   */
  row(time) {
    return this.source[this.timeline("line").at(time)];
  }

  /**
   * The latest time, up to `time`, at which an instruction outside the library was done.
   * @param {number} time
   */
  outsideLibrary(time) {
    while (this.row(time)?.library) time -= 1;
    return time;
  }

  /**
   * The time of the first instruction of the step that is under way.
   * @param {number} time
   */
  stepStart(time) {
    return Math.max(this.first + 1, this.timeline("step").since(time));
  }

  /**
   * The nodes that show a phrase.
   * @param {Phrase} phrase
   */
  spell(phrase) {
    return phrase.map((part) => (typeof part === "string" ? part : this.vertexName(part)));
  }

  /**
   * The number of characters in the longest of some phrases.
   * @param {Phrase[]} phrases
   */
  widest(phrases) {
    /** @type {(part: string | number) => string} */
    const text = (part) => (typeof part === "string" ? part : this.graph.vertices[part].label);
    return phrases.reduce((most, phrase) => Math.max(most, phrase.map(text).join("").length), 0);
  }

  /** @param {number} v */
  vertexName(v) {
    const name = html("bdi", "name", this.graph.vertices[v].label);
    name.title = this.graph.names[v];
    return name;
  }

  /**
   * Marks for the cells that the present step has touched.
   * @param {number} time
   * @param {(...touch: any[]) => Element | undefined} find Gives the element of one.
   * @returns {Mark[]}
   */
  touchMarks(time, find, key = "touch") {
    const touches = this.timeline(key);
    const latest = new Set(touches.between(touches.since(time), time));
    return [...new Set(touches.between(this.stepStart(time), time))].map((touch) => [
      find(...touch),
      touch.at(-1),
      ...(latest.has(touch) ? ["latest"] : []),
    ]);
  }
}
