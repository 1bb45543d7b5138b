// The toolbar's fields for the input and the bound.

import { control, onChoice, openFile } from "./widgets.js";

/** @import { Answer, Python } from "./python.js" */
/** @import { Work } from "./work.js" */

const MOST_LINES = 16;
const FROM_FILE = "From a file…";
/** @type {Record<string, string>} */
const HINTS = {
  graph: "A name, a generator, or arcs such as “a b”, one to a line",
  array: "Numbers, or a generator",
  integers: "Such as u=544,v=119",
  text: "The program's standard input",
};

export class InputFields {
  /** The kind of input that the program last declared. */
  kind = "text";
  #needsSymmetry = false;
  #area = control(HTMLTextAreaElement, "input");
  #examples = control(HTMLSelectElement, "examples");
  #undirected = control(HTMLInputElement, "undirected");
  #bound = control(HTMLInputElement, "own-bound");
  /** Whether the next key begins a new change, for Undo. */
  #isFirstKey = true;
  #work;
  #onChange;

  /**
   * @param {Work} work
   * @param {Python} python
   * @param {(isTyping?: boolean) => void} onChange
   */
  constructor(work, python, onChange) {
    this.#work = work;
    this.#onChange = onChange;
    onChoice(this.#examples, (example) => {
      if (example === FROM_FILE) openFile(python, (text) => this.set(text));
      else this.set(example);
    });
    this.#area.onfocus = () => (this.#isFirstKey = true);
    this.#area.onblur = () => this.#area.scrollTo(0, 0);
    this.#area.oninput = () => this.#typed(this.#area.value);
    this.#undirected.onchange = () => {
      this.#undirected.blur();
      work.changeInput({ undirected: this.#undirected.checked });
      onChange();
    };
    this.#bound.onkeydown = ({ key }) => {
      if (key === "Enter") this.#bound.blur();
    };
    this.#bound.oninput = () => {
      work.bound = this.#bound.value;
      onChange(true);
    };
    byId("undo").onclick = () => this.undo();
  }

  get isSymmetric() {
    return this.#work.input.undirected || this.#needsSymmetry;
  }

  /**
   * Replaces the whole input.
   * @param {string} text
   */
  set(text, garbage = "noise") {
    const ended = this.kind === "text" && text !== "";
    this.#work.changeInput({ texts: { [this.kind]: text }, places: [], garbage, ended });
    this.#onChange();
  }

  /**
   * Adds what was typed in the console to the standard input.
   * @param {string} more
   * @param {boolean} ended
   */
  append(more, ended) {
    const text = `${this.#work.input.texts.text ?? ""}`;
    const lineEnd = text && !text.endsWith("\n") ? "\n" : "";
    this.#work.changeInput({ texts: { text: text + lineEnd + more }, ended });
    this.#onChange();
  }

  undo() {
    this.#work.undo();
    this.#onChange();
  }

  redo() {
    this.#work.redo();
    this.#onChange();
  }

  /** @param {string} text */
  #typed(text) {
    // A list of arcs that is being edited keeps its drawing; a name stands for another graph.
    const places = text.includes("\n") ? this.#work.input.places : [];
    const changes = { texts: { [this.kind]: text }, places, garbage: "noise", ended: false };
    this.#work.changeInput(changes, this.#isFirstKey);
    this.#isFirstKey = false;
    this.#onChange(true);
  }

  /** @param {Answer} answer What Python has found out about the program's input. */
  learn({ kind, input, examples, needs_symmetry: needsSymmetry }) {
    if (!kind) return;
    this.kind = kind;
    this.#needsSymmetry = Boolean(needsSymmetry);
    if (input !== undefined) this.#work.changeInput({ texts: { [kind]: input } }, false);
    const options = [...examples, FROM_FILE].map((each) => new Option(each));
    if (kind === "text") options.unshift(new Option("Clear, and ask in the console", ""));
    this.#examples.replaceChildren(...options);
  }

  show() {
    const { input, bound, canUndo } = this.#work;
    const text = input.texts[this.kind] ?? "";
    if (typeof text === "string" && this.#area.value !== text) this.#area.value = text;
    if (this.#bound.value !== bound) this.#bound.value = bound;
    const lines = Math.min(this.#area.value.split("\n").length, MOST_LINES);
    this.#area.style.setProperty("--lines", `${lines}`);
    this.#area.placeholder = this.#area.title = HINTS[this.kind];
    this.#examples.value = this.#area.value; // so that the down arrow goes on from there
    byId("claims").hidden = this.kind === "text";
    byId("symmetric").hidden = this.kind !== "graph";
    this.#undirected.checked = this.isSymmetric;
    this.#undirected.disabled = this.#needsSymmetry;
    control(HTMLButtonElement, "undo").disabled = !canUndo;
  }
}
