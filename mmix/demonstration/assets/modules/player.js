// The present moment, and all the ways of moving from it. Each looks through the stretch at hand
// first, and asks Python only about what lies beyond.

/**
 * @import { RecordedRun } from "./run.js"
 * @import { Stretches } from "./stretches.js"
 * @typedef {(run: RecordedRun, time: number) => boolean} Test
 * @typedef {(what: string, from: number) => Promise<number>} AskPython
 * @typedef {(run: RecordedRun, ask: AskPython) => Promise<number>} Finder
 */

/** @type {Record<string, Test>} Whether a move by each unit may end at a time. */
export const UNITS = {
  instruction: () => true,
  mem: (run, time) => run.timeline("mems").since(time) === time,
  step: (run, time) => run.timeline("step").since(time + 1) === time + 1,
};

/**
 * The first time after or before `time` that passes `test`, or is an end of the whole run.
 * @param {RecordedRun} run The result is undefined if there is none in this stretch.
 * @param {number} time
 * @param {number} direction 1 or −1.
 * @param {Test} test
 */
function scan(run, time, direction, test) {
  for (let t = time + direction; run.holds(t); t += direction) {
    if (t <= 0 || t >= run.end || test(run, t)) return t;
  }
  return undefined;
}

export class Player {
  time = 0;
  playing = false;
  unit = "instruction";
  usualUnit = "instruction";
  entersLibrary = false;
  /** Whether the latest move was by one unit or one call, and not a leap. */
  isStepping = false;
  /** @type {Set<number | string>} Lines of the main source, and addresses of other rows. */
  breakpoints = new Set();
  /** What the player is waiting for, or why it is not where it was sent. */
  notice = "";
  /** @type {RecordedRun | undefined} The stretch on the screen. */
  run;
  /** Called after the views, whatever the run. */
  onShow = () => {};
  /** @type {Stretches | undefined} */
  #stretches;
  #makeViews;
  /** @type {View[]} */
  #views = [];
  #journey = new AbortController();
  #isWaiting = false;
  #frame = 0;
  /**
   * A move that the run had not gone far enough for. It is made again once the run is this long.
   * @type {{length: number, move: () => void} | undefined}
   */
  #postponed;

  /** @param {(run: RecordedRun) => View[]} makeViews */
  constructor(makeViews) {
    this.#makeViews = makeViews;
  }

  get end() {
    return this.run?.end ?? 0;
  }

  /** Whether the end of the run is not yet known. */
  get isRunning() {
    return this.run?.ending.status === "running";
  }

  /** Whether a call is open, so that there is something to step out of. */
  get isInCall() {
    return this.run?.timeline("depth").at(this.time) > 0;
  }

  get isAtBreakpoint() {
    return (
      this.run !== undefined && this.time < this.end && this.#isBreakpoint(this.run, this.time)
    );
  }

  /**
   * Takes another run, and shows the same moment of it. One that was at its end stays so.
   * @param {Stretches} stretches
   */
  load(stretches) {
    const { beginning } = stretches;
    const usualUnit = beginning.fields ? "step" : "instruction";
    if (usualUnit !== this.usualUnit) this.unit = this.usualUnit = usualUnit;
    const time = this.time && this.time === this.end ? Infinity : this.time;
    this.#stretches = stretches;
    stretches.onProgress = (done) => this.#tell(`Running again: ${grouped(done)} instructions…`);
    this.#show(Math.min(time, beginning.last));
    return this.go(time);
  }

  /** Stops playing, and gives up any move that is waiting for Python. */
  stop() {
    this.#journey.abort();
    this.#journey = new AbortController();
    this.playing = this.#isWaiting = this.isStepping = false;
    this.#postponed = undefined;
    this.notice = "";
  }

  refresh() {
    if (!this.run) return;
    for (const view of this.#views) view(this.time);
    this.onShow();
  }

  /** @param {number} time */
  async go(time) {
    this.stop();
    if (time > this.end && this.isRunning) {
      this.#postponed = { length: time, move: () => this.go(time) };
    }
    await this.#travel(() => time);
  }

  /** Makes the postponed move, if the run has now got far enough, or has ended. */
  catchUp() {
    const postponed = this.#postponed;
    if (postponed && (postponed.length <= this.end || !this.isRunning)) postponed.move();
  }

  /** @param {number} direction 1 or −1. */
  async move(direction) {
    this.stop();
    this.isStepping = true;
    await this.#advance(direction, 1);
  }

  /**
   * Continues to the next breakpoint in that direction, or else to that end of the run.
   * @param {number} direction
   */
  async resume(direction, time = this.time) {
    this.stop();
    if (!this.breakpoints.size) return this.go(direction > 0 ? Infinity : 0);
    await this.#searchWholeRun(time, direction, async (run, ask) => {
      const edge = direction > 0 ? run.last : run.first + 1;
      const found = scan(run, time, direction, this.#isBreakpoint);
      return found ?? ask(direction > 0 ? "forward" : "back", edge);
    });
  }

  /**
   * Leaves the running routine, by its return or back by its call. With `over` it only passes one
   * instruction, together with all that it calls. Breakpoints stop both.
   * @param {boolean} over
   * @param {number} direction
   */
  async leaveCall(over, direction) {
    const { time } = this;
    const next = time + direction;
    this.stop();
    this.isStepping = true;
    // Of two neighbouring moments, the stretch that holds the later one knows both.
    await this.#searchWholeRun(direction > 0 ? time : time + 1, direction, async (run, ask) => {
      const depths = run.timeline("depth");
      const depth = depths.at(time) - (over ? 0 : 1);
      /** @type {Test} */
      const isDone = (_, t) => depths.at(t) <= depth || this.#isBreakpoint(run, t);
      if (isDone(run, next)) return next;
      const found = scan(run, time, direction, isDone);
      return found ?? ask(direction > 0 ? "out" : "back out", over ? next : time);
    });
  }

  /** @param {() => number} speed Moves a second. */
  toggle(speed) {
    const wasPlaying = this.playing;
    cancelAnimationFrame(this.#frame);
    this.stop();
    if (!wasPlaying && this.time === this.end) this.#show(0);
    this.playing = !wasPlaying;
    this.refresh();
    let before = performance.now();
    let owed = 1;
    const tick = () => {
      if (!this.playing) return;
      const now = performance.now();
      if (!this.#isWaiting) owed += (Math.min(now - before, 250) / 1000) * speed();
      before = now;
      if (owed >= 1) this.#advance(1, Math.floor(owed));
      owed %= 1;
      this.#frame = requestAnimationFrame(tick);
    };
    this.#frame = requestAnimationFrame(tick);
  }

  /** @type {Test} Whether the next instruction has a breakpoint. */
  #isBreakpoint = (run, time) => {
    const row = run.row(time + 1);
    return row !== undefined && this.breakpoints.has(row.line || row.address);
  };

  /** @type {Test} */
  #endsMove = (run, time) => {
    const isSkipped = !this.entersLibrary && run.row(time + 1)?.library;
    return this.#isBreakpoint(run, time) || (!isSkipped && UNITS[this.unit](run, time));
  };

  /**
   * Makes some moves, but none after a breakpoint, and only one into another stretch.
   * @param {number} direction
   * @param {number} count
   */
  async #advance(direction, count) {
    const { run } = this;
    if (!run || this.#isAtEnd(this.time, direction)) return this.refresh();
    let { time } = this;
    for (let moves = 0; moves < count; moves++) {
      const next = scan(run, time, direction, this.#endsMove);
      if (next === undefined) break;
      time = next;
      if (time === run.end || this.#isBreakpoint(run, time)) {
        this.playing = false;
        break;
      }
    }
    if (time !== this.time) return this.#show(time);
    const edge = direction > 0 ? run.last : run.first + 1;
    await this.#search(edge, direction, async (next) => {
      const farEdge = direction > 0 ? next.last : next.first + 1;
      const found = scan(next, edge, direction, this.#endsMove) ?? farEdge;
      if (found === next.end || this.#isBreakpoint(next, found)) this.playing = false;
      return found;
    });
  }

  /** @type {(time: number, direction: number) => boolean} */
  #isAtEnd = (time, direction) => (direction > 0 ? time >= this.end : time <= 0);

  /**
   * Like `#search`. If that gets to the end of a run that is still going on, it is repeated later.
   * @param {number} time
   * @param {number} direction
   * @param {Finder} find
   */
  async #searchWholeRun(time, direction, find) {
    const { end, isRunning } = this;
    const { signal } = this.#journey;
    this.#postponed = undefined;
    await this.#search(time, direction, find);
    if (signal.aborted || direction < 0 || !isRunning || this.time < end) return;
    const move = () => this.#searchWholeRun(time, direction, find);
    this.#postponed = { length: 2 * end, move };
    this.catchUp();
  }

  /**
   * Goes where `find` says. That is given the stretch that comes next after `time`, and a function
   * that asks Python to search on from some time.
   * @param {number} time
   * @param {number} direction
   * @param {Finder} find
   */
  async #search(time, direction, find) {
    if (this.#isAtEnd(time, direction)) return this.refresh();
    await this.#travel(async (stretches, signal) => {
      if (!stretches.canAsk && !stretches.holding(time + direction)) return time + direction;
      const run = await stretches.load(time + direction, signal);
      return find(run, async (ask, from) => {
        if (!stretches.canAsk) return direction > 0 ? run.last + 1 : run.first;
        const question = { ask, time: from, end: run.end, breakpoints: [...this.breakpoints] };
        return (await stretches.ask(question, signal)).time;
      });
    });
  }

  /**
   * Shows the moment that `find` gives; at once, if it is given at once and is held.
   * @param {(stretches: Stretches, signal: AbortSignal) => number | Promise<number>} find
   */
  async #travel(find) {
    const stretches = this.#stretches;
    const { signal } = this.#journey;
    if (!stretches) return;
    this.#isWaiting = true;
    try {
      const found = find(stretches, signal);
      let time = Math.max(0, Math.min(typeof found === "number" ? found : await found, this.end));
      signal.throwIfAborted();
      this.notice = "";
      if (!stretches.holding(time) && stretches.canAsk) {
        await stretches.load(time, signal);
        this.notice = "";
      } else if (!stretches.holding(time)) {
        time = stretches.nearest(time, time - this.time);
        this.playing = false;
        this.notice =
          `A saved page holds only instructions ${stretches.extent}. ` +
          "With mmix demo --serve you can go to any other.";
      }
      this.#show(time);
    } catch (error) {
      if (signal.aborted) return;
      this.playing = false;
      this.#tell(error instanceof Error ? error.message : `${error}`);
    }
    this.#isWaiting = false;
  }

  /** @param {string} notice */
  #tell(notice) {
    this.notice = notice;
    this.refresh();
  }

  /** @param {number} time One that is held. */
  #show(time) {
    const run = this.#stretches?.holding(time);
    this.time = time;
    if (run && run !== this.run) {
      this.run = undefined; // so that nothing is drawn while the views are made
      this.#views = this.#makeViews(run);
      this.run = run;
    }
    this.refresh();
  }
}
