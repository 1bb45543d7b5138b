// What a tab is working on: its program, its input and its bounds. All survive a reload.

import { Programs, nameOf } from "./programs.js";
import { Store, storedKeys, storedValue } from "./storage.js";

/**
 * @typedef {object} Input
 * @property {Record<string, string | object>} texts One for each kind of input. A drawn graph is
 *   an object, until Python has put it into text.
 * @property {[string, number, number][]} places Each vertex's name, and where it is drawn.
 * @property {boolean} undirected
 * @property {string} garbage What the work fields hold at first.
 * @property {boolean} [ended] Whether nothing more will be added to the standard input.
 *
 * @typedef {object} Start What the command line named.
 * @property {string} key The program's id.
 * @property {string} id Differs each time that the server is started.
 * @property {Record<string, string>} inputs
 * @property {string} bound
 * @property {boolean} undirected
 *
 * @typedef {object} Tab
 * @property {string} id That of its start.
 * @property {string} program
 * @property {Record<string, string>} bounds
 * @property {Input} input
 * @property {Record<string, string>} [given] The start's `inputs`, as the tab last saw them.
 */

const MOST_UNDOS = 50;
const MOST_TABS = 8;
const OLD_PREFIX = "mmix demo ";

export class Work {
  #shared = new Store("localStorage");
  #own = new Store("sessionStorage");
  #start;
  #given;
  /** @type {Input[]} */
  #earlier = [];
  /** @type {Input[]} */
  #undone = [];
  /** The input as this tab last saved it, in JSON. */
  #saved = "";

  /**
   * @param {Start} start
   * @param {Map<string, string>} originals Each program's source, by id.
   */
  constructor(start, originals) {
    this.#start = start;
    this.programs = new Programs(this.#shared, originals);
    for (const key of storedKeys("localStorage", OLD_PREFIX)) this.#migrate(key);

    // A reloaded tab goes on where it was, and a new one where the latest was. After a new start
    // of the server the command line counts. Undo brings back the inputs of other tabs.
    const [own, tabs] = [this.#own.read("tab"), this.#tabs(start.key)];
    /** @type {Tab | undefined} */
    const tab = [own, tabs.at(-1)].find((each) => each?.id === start.id);
    /** Bounds that were typed in place of the programs' own, by program. */
    this.bounds = tab?.bounds ?? { ...tabs.at(-1)?.bounds, [start.key]: start.bound };
    /** @type {Input} */
    this.input = tab?.input ?? {
      texts: start.inputs,
      places: [],
      undirected: start.undirected,
      garbage: "noise",
      ended: Boolean(start.inputs.text),
    };
    const inputs = tabs.map(({ input }) => input);
    this.#earlier = inputs.filter((input) => JSON.stringify(input) !== JSON.stringify(this.input));
    this.#given = tab?.given ?? start.inputs;
    this.followInputs(start.inputs);
    this.programs.open(tab && this.programs.has(tab.program) ? tab.program : start.key);
    if (tab === own && own?.draft) {
      Object.assign(this.programs, { id: own.program, draft: own.draft });
    }
  }

  get bound() {
    const { origin } = this.programs;
    return Object.hasOwn(this.bounds, origin) ? this.bounds[origin] : "";
  }

  set bound(formula) {
    this.bounds[this.programs.origin] = formula;
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /**
   * @param {Partial<Input>} changes
   * @param {boolean} isUndoable Whether `undo` should come back to the input as it is now.
   */
  changeInput(changes, isUndoable = true) {
    if (isUndoable) {
      this.#earlier = [...this.#earlier.slice(-MOST_UNDOS), this.input];
      this.#undone = [];
    }
    this.input = { ...this.input, ...changes, texts: { ...this.input.texts, ...changes.texts } };
  }

  /**
   * Takes over the inputs whose files have changed, and returns whether there were any.
   * @param {Record<string, string>} inputs
   */
  followInputs(inputs) {
    const changed = Object.entries(inputs).filter(([kind, text]) => text !== this.#given[kind]);
    this.#given = inputs;
    if (changed.length) this.changeInput({ texts: Object.fromEntries(changed) });
    return changed.length > 0;
  }

  undo() {
    this.#swapInput(this.#earlier, this.#undone);
  }

  redo() {
    this.#swapInput(this.#undone, this.#earlier);
  }

  /**
   * @param {Input[]} from
   * @param {Input[]} to
   */
  #swapInput(from, to) {
    const input = from.pop();
    if (!input) return;
    to.push(this.input);
    // A graph that is named, and not listed, is drawn afresh, so that the view is fitted to it.
    const { graph } = input.texts;
    const isNamed = typeof graph === "string" && !graph.includes("\n");
    this.input = isNamed ? { ...input, places: [] } : input;
  }

  /** Returns whether the browser has kept everything. */
  save() {
    const { key, id } = this.#start;
    const { bounds, input } = this;
    const tab = { id, program: this.programs.id, bounds, input, given: this.#given };
    this.#own.write("tab", { ...tab, draft: this.programs.draft });
    this.#addTab(key, tab, this.#saved);
    this.#saved = JSON.stringify(this.input);
    return this.#shared.isSafe;
  }

  /** What Python needs, to run the program on the input. */
  request() {
    const { id, source, origin } = this.programs;
    const own = origin === this.#start.key;
    return { name: nameOf(id), source, own, bound: this.bound, ended: false, ...this.input };
  }

  /**
   * The tabs that were started with this program, the latest last.
   * @param {string} key
   * @returns {Tab[]}
   */
  #tabs(key) {
    return this.#shared.read(`tabs ${key}`) ?? [];
  }

  /**
   * @param {string} key
   * @param {Tab} tab
   * @param {string} outdated The input, in JSON, that the tab had before.
   */
  #addTab(key, tab, outdated = "") {
    const dropped = [outdated, JSON.stringify(tab.input)];
    const others = this.#tabs(key).filter(({ input }) => !dropped.includes(JSON.stringify(input)));
    this.#shared.write(`tabs ${key}`, [...others, tab].slice(-MOST_TABS));
  }

  /**
   * Takes over a record of an earlier release, which kept all the work that was begun with one
   * program together: {id, name, sources, bounds, input}, with the sources and bounds by name.
   * @param {string} key
   */
  #migrate(key) {
    const old = storedValue("localStorage", OLD_PREFIX + key);
    if (!old?.sources || !old.input) return;
    const { originals } = this.programs;
    const isFile = key !== nameOf(key);
    /** @param {string} name */
    const idOf = (name) => (isFile && (name === nameOf(key) || !originals.has(name)) ? key : name);
    for (const [name, source] of Object.entries(old.sources)) {
      const id = idOf(name);
      // Nothing says what a file held then, so the user will be asked.
      const base = isFile && id === key ? null : (originals.get(id) ?? null);
      this.programs.add(id, { source, base, origin: id }, true);
    }
    const bounds = Object.entries(old.bounds ?? {}).map(([name, bound]) => [idOf(name), bound]);
    this.#addTab(key, {
      id: "",
      program: key,
      bounds: Object.fromEntries(bounds),
      input: old.input,
    });
    if (this.#shared.isSafe) localStorage.removeItem(OLD_PREFIX + key);
  }
}
