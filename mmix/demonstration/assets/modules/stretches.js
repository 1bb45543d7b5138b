// The stretches of a run that the page holds, and the questions by which it gets others from Python.

import { RecordedRun } from "./run.js";

/**
 * @typedef {{run: object, stretches: object[]}} Opening
 * @typedef {(question: object) => Promise<any>} Ask Session.answer, wherever that runs.
 */

const STRETCH = 2000; // as in session.py
const MOST_HELD = 12;

export class Stretches {
  /** @type {(instructions: number) => void} */
  onProgress = () => {};
  #summary;
  #held;
  #ask;
  /** @type {Promise<unknown>} */
  #lastQuestion = Promise.resolve();

  /**
   * @param {Opening} opening
   * @param {Ask} [ask] A saved page has none.
   */
  constructor({ run, stretches }, ask) {
    this.#summary = run;
    this.#held = stretches.map((facts) => new RecordedRun(run, facts));
    this.#ask = ask;
  }

  get beginning() {
    return this.#held[0];
  }

  get canAsk() {
    return Boolean(this.#ask);
  }

  /** @param {number} time */
  holding(time) {
    return this.#held.find((run) => run.holds(time));
  }

  /**
   * The moment that is held, and nearest to `time` in that direction, or else in the other.
   * @param {number} time
   * @param {number} direction
   */
  nearest(time, direction) {
    const later = this.#held.find((run) => run.first >= time);
    const earlier = this.#held.findLast((run) => run.last < time) ?? this.beginning;
    return direction > 0 && later ? later.first + 1 : earlier.last;
  }

  /** Which instructions are held, in words. */
  get extent() {
    const spans = this.#held.map((run) => `${grouped(run.first + 1)} to ${grouped(run.last)}`);
    return spans.join(" and ");
  }

  /**
   * The stretch that holds `time`.
   * @param {number} time
   * @param {AbortSignal} signal
   */
  async load(time, signal) {
    const held = this.holding(time);
    if (held) return held;
    const first = Math.floor((time - 1) / STRETCH) * STRETCH;
    const { stretches } = await this.ask({ ask: "stretch", time: first, holding: time }, signal);
    const run = new RecordedRun(this.#summary, stretches[0]);
    if (this.#held.push(run) > MOST_HELD) this.#held.splice(1, 1);
    return run;
  }

  /**
   * Lets a run whose end is not yet known go on for a moment.
   * @param {AbortSignal} signal
   */
  async runOn(signal) {
    const { run: summary } = await this.ask({ ask: "more" }, signal);
    if (summary.end < this.beginning.end) return; // Python has started anew, and is catching up
    this.#summary = summary;
    for (const run of this.#held) run.summarize(summary);
  }

  /**
   * Asks until there is an answer. Python gets one question at a time.
   * @param {object} question
   * @param {AbortSignal} signal
   * @returns {Promise<any>}
   */
  ask(question, signal) {
    const persist = async () => {
      for (;;) {
        signal.throwIfAborted();
        const answer = await this.#ask?.(question);
        signal.throwIfAborted();
        if (answer.progress === undefined) return answer;
        this.onProgress(answer.progress);
      }
    };
    const answer = this.#lastQuestion.then(persist);
    this.#lastQuestion = answer.catch(() => {});
    return answer;
  }
}
