// The page as a whole: it opens a run, and makes the views that each stretch of it has need of.

import { bindConsole, consoleView } from "./console.js";
import { TEXT_FIELDS, bindControls, controlsView, followFragment } from "./controls.js";
import { bindHover, explain } from "./help.js";
import { Execution, Lines, listingView } from "./listing.js";
import { MemoryPanel } from "./memory.js";
import { narrationView } from "./narration.js";
import { Formats } from "./numbers.js";
import { Player } from "./player.js";
import { historyView, registerStackView, registersInScope, registersView } from "./registers.js";
import { countUpTo } from "./run.js";
import { Stretches } from "./stretches.js";

/**
 * @import { RecordedRun } from "./run.js"
 * @import { Ask, Opening } from "./stretches.js"
 *
 * @typedef {object} Host What a live page has, and a saved one has not.
 * @property {Ask} [ask]
 * @property {(lines: Lines) => View} [programView] Shows the main source in place of the listing.
 * @property {(more: string, ended: boolean) => void} [onInput] Adds input, and opens the new run.
 */

const RUNNING_TIME = 10_000; // milliseconds, for which a run goes on without being asked to

Object.assign(globalThis, { TEXT_FIELDS, countUpTo, registersInScope }); // for the plain scripts

export class Page {
  player = new Player((run) => this.#views(run));
  panels = new Panels(this.player);
  camera = new Camera(this.player);
  /** Called when the views of a stretch have been made. */
  onDraw = () => {};
  #memory = new MemoryPanel(this);
  #formats = new Formats(byId("register-formats"), () => this.player.refresh());
  /** @type {Host} */
  #host = {};
  /** @type {Stretches | undefined} */
  #stretches;
  #opened = new AbortController();
  /** Until when the run is to go on, if its end is not known. */
  #deadline = 0;
  /** @type {(() => Promise<void>) | undefined} Takes up the move that stopped for lack of input. */
  #afterInput;

  constructor() {
    bindControls(this);
    bindConsole(this);
    bindHover((word) => explain(word, this.run, this.player.time));
  }

  get run() {
    return this.player.run;
  }

  get breakpoints() {
    return this.player.breakpoints;
  }

  get canRunOn() {
    return Boolean(this.#host.ask);
  }

  get isRunningOn() {
    return this.#deadline > 0;
  }

  /** Why the stretch on the screen has no pictures, if the beginning of its run has them. */
  get lackOfPictures() {
    const beginning = this.#stretches?.beginning;
    if (!beginning?.fields || this.run === beginning) return "";
    return `Only the first ${grouped(beginning.last)} instructions have pictures.`;
  }

  /**
   * Replaces all that the page shows. The beginning of the run is drawn at once.
   * @param {Opening} opening
   * @param {Host} [host]
   */
  async open(opening, host = {}) {
    const afterInput = this.#afterInput;
    this.close();
    this.#afterInput = undefined;
    this.#host = host;
    this.#stretches = new Stretches(opening, host.ask);
    const { signal } = this.#opened;
    this.player.load(this.#stretches).then(async () => {
      if (!signal.aborted) await afterInput?.();
    });
    if (this.canRunOn) this.toggleRunningOn();
  }

  /** Drops all questions about the run on the screen, which is out of date. */
  close() {
    this.#opened.abort();
    this.#opened = new AbortController();
    this.#deadline = 0;
    this.player.stop();
  }

  followFragment() {
    followFragment(this);
  }

  /** Lets a run whose end is not known go on for a while, or stops it. */
  async toggleRunningOn() {
    const [stretches, { signal }] = [this.#stretches, this.#opened];
    const deadline = this.isRunningOn ? 0 : performance.now() + RUNNING_TIME;
    this.#deadline = deadline;
    const goesOn = () => this.#deadline === deadline && performance.now() < deadline;
    try {
      while (stretches?.beginning.ending.status === "running" && goesOn()) {
        this.player.refresh();
        await stretches.runOn(signal);
        this.player.catchUp();
      }
    } catch (error) {
      if (signal.aborted) return;
      this.player.notice = error instanceof Error ? error.message : `${error}`;
    }
    if (this.#deadline === deadline) this.#deadline = 0;
    this.player.refresh();
  }

  /**
   * @param {string} more
   * @param {boolean} ended
   */
  supplyInput(more, ended) {
    const { player } = this;
    const { time, end, isStepping } = player;
    this.#afterInput = async () => {
      if (!isStepping || time < end) return player.resume(1, end);
      await player.go(time);
      await player.move(1);
    };
    this.#host.onInput?.(more, ended);
  }

  /**
   * Gets pages of memory as they were when a stretch began. If that fails, they stay unknown.
   * @param {RecordedRun} run
   * @param {string[]} pages
   */
  async fetchMemory(run, pages) {
    if (!this.#stretches?.canAsk) return;
    const question = { ask: "memory", time: run.first, pages };
    const answer = await this.#stretches.ask(question, this.#opened.signal).catch(() => ({}));
    Object.assign(run.pages, answer.pages);
    this.player.notice = "";
    this.player.refresh();
  }

  /**
   * During a call of the library that is being stepped over, `view` shows the moment before it.
   * @type {(run: RecordedRun, view: View) => View}
   */
  #outsideLibrary = (run, view) => (time) => {
    const isHidden = !this.player.entersLibrary && run.row(time + 1)?.library;
    view(isHidden ? Math.max(run.outsideLibrary(time) - 1, run.first) : time);
  };

  /** @param {RecordedRun} run */
  #views(run) {
    for (const element of document.querySelectorAll("[data-needs]")) {
      const needed = Reflect.get(run, element.getAttribute("data-needs") ?? "");
      element.toggleAttribute("hidden", !needed || needed.length === 0);
    }
    document.title = byId("title").textContent = run.title;
    byId("subtitle").textContent = byId("subtitle").title = run.subtitle;
    const execution = new Execution(run, this.player);

    // Those that scroll or must fit come last, when the rest have taken their room.
    const views = [
      controlsView(run, this),
      this.#outsideLibrary(run, registersView(run, this.#formats)),
      run.calls && this.#outsideLibrary(run, registerStackView(run, this.#formats)),
      ...[costsView, findingsView, stacksView, consoleView].map((view) => view(run, this)),
      run.fields && fieldsView(run, this),
      run.history && historyView(run),
      narrationView(run, this),
      listingView(execution, Boolean(this.#host.programView)),
      this.#host.programView?.(new Lines(execution)),
      this.#memory.view(run),
      arraysView(run, this),
      ...(run.graph ? [recordsView(run, this), graphView(run, this)] : []),
    ];
    this.panels.load(run);
    queueMicrotask(() => this.onDraw());
    return views.filter((view) => typeof view === "function");
  }
}
