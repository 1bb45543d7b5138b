// The program, in CodeMirror: with its errors, its breakpoints, and the progress of the run.

import { isOperation } from "../../../assets/modules/help.js";

/** @import { ChangeDesc, EditorState, Text } from "@codemirror/state" */
/** @import { EditorView, ViewUpdate } from "@codemirror/view" */
/** @import { Lines } from "../../../assets/modules/listing.js" */

/**
 * @typedef {object} Diagnostic
 * @property {number} line
 * @property {number | null} column
 * @property {number} length
 * @property {"error" | "warning"} severity
 * @property {string} words
 *
 * @typedef {(line: number) => string} Margin Gives the text beside each line.
 */

const cm = CodeMirror;
const USUAL_COLUMNS = [8, 14, 32]; // of the opcode, the operands and the comment
const ALIGNED_STATEMENT = /^([\w:]*[ \t]+)([A-Z]+[ \t]+)(\S+(?: {2,}|\t+))\S/;
/** @type {Record<string, string>} */
const ARROWS = { next: "▷ ", current: "▶\ufe0e " };

/**
 * A part of the editor's state that `set.of(value)` replaces, and `follow` takes through an edit.
 * @template T
 * @param {T} empty
 * @param {(value: T, changes: ChangeDesc) => T} follow
 */
function editorField(empty, follow) {
  /** @type {import("@codemirror/state").StateEffectType<T>} */
  const set = cm.StateEffect.define();
  const field = cm.StateField.define({
    create: () => empty,
    update: (value, { effects, docChanged, changes }) =>
      effects.findLast((effect) => effect.is(set))?.value ??
      (docChanged ? follow(value, changes) : value),
  });
  return { set, field };
}

function decorations() {
  const { set, field } = editorField(cm.Decoration.none, (all, changes) => all.map(changes));
  return { set, extension: [field, cm.EditorView.decorations.from(field)] };
}

class MarginText extends cm.GutterMarker {
  /** @param {string} text */
  constructor(text) {
    super();
    this.text = text;
  }

  /** @param {MarginText} other */
  eq(other) {
    return other.text === this.text;
  }

  toDOM = () => document.createTextNode(this.text);
}

/**
 * Handlers for a gutter.
 * @param {(line: number) => void} action
 */
const onClick = (action) => ({
  /** @type {(view: EditorView, block: {from: number}) => boolean} */
  click(view, { from }) {
    action(view.state.doc.lineAt(from).number);
    return true;
  },
});

/**
 * A column of text beside the program.
 * @param {string} name Its class.
 * @param {(line: number) => void} action What a click does.
 */
function margin(name, action) {
  /** @type {Margin} */
  const blank = () => "";
  const { set, field } = editorField(blank, (text) => text);
  const gutter = cm.gutter({
    class: name,
    lineMarker: ({ state }, { from }) =>
      new MarginText(state.field(field)(state.doc.lineAt(from).number)),
    lineMarkerChange: ({ state, startState }) => state.field(field) !== startState.field(field),
    domEventHandlers: onClick(action),
  });
  return { set, clear: set.of(blank), extension: [field, gutter] };
}

/** An error or a warning, with its hint, under its line. */
class Remark extends cm.WidgetType {
  /** @param {Diagnostic} diagnostic */
  constructor(diagnostic) {
    super();
    this.diagnostic = diagnostic;
  }

  toDOM() {
    return html("div", `remark ${this.diagnostic.severity}`, this.diagnostic.words);
  }
}

/**
 * Where Tab stops: at the columns of the first statement that has a comment set apart.
 * @param {EditorState} state
 */
function columns({ doc, tabSize }) {
  for (const line of doc.iterLines()) {
    const [, label, opcode, operands] = line.match(ALIGNED_STATEMENT) ?? [];
    if (!label) continue;
    const beginnings = [label, label + opcode, label + opcode + operands];
    return beginnings.map((text) => cm.countColumn(text, tabSize));
  }
  return USUAL_COLUMNS;
}

/**
 * Moves an opcode that has just been typed in the place of a label to its own column.
 * @param {EditorView} view
 */
function indentOpcode(view) {
  const { from, to, text } = view.state.doc.lineAt(view.state.selection.main.from);
  if (view.state.selection.main.from === to && isOperation(text)) {
    view.dispatch({ changes: { from, insert: " ".repeat(columns(view.state)[0]) } });
  }
  return false; // the key still does its usual work
}

/** @param {EditorView} view */
function tab(view) {
  const { from } = view.state.selection.main;
  const before = view.state.sliceDoc(view.state.doc.lineAt(from).from, from);
  const column = cm.countColumn(before, view.state.tabSize);
  const stop = columns(view.state).find((each) => each > column) ?? column + 1;
  const changes = view.state.changes({ from, insert: " ".repeat(stop - column) });
  view.dispatch({ changes, selection: view.state.selection.map(changes, 1), userEvent: "input" });
  return true;
}

/** @param {EditorView} view */
function leave(view) {
  view.contentDOM.blur();
  return true;
}

const KEYS = cm.keymap.of([
  ...cm.searchKeymap,
  ...["Space", "Tab", "Enter"].map((key) => ({ key, run: indentOpcode })),
  { key: "Tab", run: tab },
  { key: "Escape", run: leave },
  // A new line is not indented, because a label must begin in the first column.
  { key: "Enter", run: cm.insertNewline, shift: cm.insertNewline },
  ...cm.defaultKeymap,
  ...cm.historyKeymap,
]);

/** In Present it takes a double click to begin typing, so that a clicker goes on stepping. */
const PRESENTING = cm.EditorView.domEventHandlers({
  mousedown: ({ detail }, { hasFocus }) =>
    document.documentElement.classList.contains("presenting") && !hasFocus && detail < 2,
});

export class Editor {
  #view = new cm.EditorView();
  #marks = decorations();
  #remarks = decorations();
  #dots = margin("breakpoints", (line) => this.#toggleBreakpoint(line));
  #addresses = margin("addresses", (line) => this.#toggleBreakpoint(line));
  #counts = margin("counts", (line) => this.#lines?.goTo(line));
  #breakpoints;
  #onChange;
  /** @type {Lines | undefined} */
  #lines;
  /**
   * The text that the run on the screen was made from.
   * @type {Text | undefined}
   */
  #ran;

  /**
   * @param {Set<number | string>} breakpoints Their lines. The editor changes this set.
   * @param {(text: string) => void} onChange
   */
  constructor(breakpoints, onChange) {
    this.#breakpoints = breakpoints;
    this.#onChange = onChange;
    byId("source").before(Object.assign(html("div", "", this.#view.dom), { id: "editor" }));
  }

  /**
   * Starts on another program, with nothing to undo.
   * @param {string} text
   */
  open(text) {
    const extensions = [
      MMIXAL,
      cm.syntaxHighlighting(cm.classHighlighter),
      cm.history(),
      cm.codeFolding({ placeholderText: "%! … annotations for the prover" }),
      this.#dots.extension,
      cm.lineNumbers({ domEventHandlers: onClick((line) => this.#toggleBreakpoint(line)) }),
      [this.#addresses, this.#counts, this.#marks, this.#remarks].map((part) => part.extension),
      cm.EditorState.tabSize.of(8),
      cm.EditorView.contentAttributes.of({ "aria-label": "The program. Escape leaves it." }),
      cm.EditorView.lineWrapping,
      KEYS,
      PRESENTING,
      cm.EditorView.updateListener.of((update) => update.docChanged && this.#edited(update)),
    ];
    this.#lines = undefined;
    this.#breakpoints.clear();
    this.#view.setState(cm.EditorState.create({ doc: text, extensions }));
  }

  /**
   * Changes only the part that differs, so that the rest keeps its place and its breakpoints.
   * @param {string} text
   */
  replace(text) {
    const old = this.#view.state.doc.toString();
    const shorter = Math.min(old.length, text.length);
    let [start, end] = [0, 0];
    while (start < shorter && old[start] === text[start]) start += 1;
    while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end += 1;
    const insert = text.slice(start, text.length - end);
    this.#view.dispatch({ changes: { from: start, to: old.length - end, insert } });
  }

  /** @param {Diagnostic[]} diagnostics */
  showDiagnostics(diagnostics) {
    const { state } = this.#view;
    const placed = diagnostics.filter(({ line }) => line <= state.doc.lines);
    const marks = placed.flatMap((diagnostic) => {
      const { line, column, length, severity } = diagnostic;
      const { from, to } = state.doc.line(line);
      const start = from + (column ?? 1) - 1;
      const end = column ? Math.min(start + length, to) : to;
      const remark = cm.Decoration.widget({ widget: new Remark(diagnostic), block: true, side: 1 });
      const underline = cm.Decoration.mark({ class: `underlined ${severity}` });
      return start < end ? [underline.range(start, end), remark.range(to)] : [remark.range(to)];
    });
    this.#view.dispatch({ effects: this.#remarks.set.of(cm.Decoration.set(marks, true)) });
    const error = placed.find(({ severity }) => severity === "error");
    if (error) this.#reveal(error.line);
  }

  /** Takes away the marks of a run that is not of this text. */
  forgetRun() {
    const noMarks = this.#marks.set.of(cm.Decoration.none);
    this.#view.dispatch({ effects: [noMarks, this.#counts.clear, this.#addresses.clear] });
  }

  /**
   * The view of a run of the present text.
   * @param {Lines} lines
   */
  runView(lines) {
    const { doc } = this.#view.state;
    const folds = this.#lines ? [] : lines.folds; // only at first, since the user may open them
    const ranges = folds.map(([a, b]) => ({ from: doc.line(a).from, to: doc.line(b).to }));
    [this.#lines, this.#ran] = [lines, doc];
    this.#view.dispatch({
      effects: [
        this.#addresses.set.of((line) => lines.address(line)),
        ...ranges.map((range) => cm.foldEffect.of(range)),
      ],
    });
    return (/** @type {number} */ time) => this.#showMoment(lines, time);
  }

  /**
   * @param {Lines} lines
   * @param {number} time
   */
  #showMoment(lines, time) {
    const { doc } = this.#view.state;
    if (doc !== this.#ran) return;
    const marks = lines.marks(time).filter(([line]) => line && line <= doc.lines);
    const marked = marks.map(([line, name]) =>
      cm.Decoration.line({ class: name }).range(doc.line(line).from),
    );
    const arrows = new Map(marks.map(([line, name]) => [line, ARROWS[name]]));
    this.#view.dispatch({
      effects: [
        this.#marks.set.of(cm.Decoration.set(marked, true)),
        this.#counts.set.of((line) => (arrows.get(line) ?? "") + lines.count(line, time)),
      ],
    });
    const last = marks.at(-1);
    if (last) this.#reveal(last[0]);
  }

  /**
   * Each breakpoint moves with its line, and goes when the line goes. Those at addresses go too.
   * @param {ViewUpdate} update
   */
  #edited({ startState, state, changes }) {
    const numbers = [...this.#breakpoints].filter((each) => typeof each === "number");
    const lines = numbers.map((number) => startState.doc.line(number));
    this.#breakpoints.clear();
    for (const { from, to } of lines) {
      const [start, end] = [changes.mapPos(from, 1), changes.mapPos(to, -1)];
      if (start < end) this.#breakpoints.add(state.doc.lineAt(start).number);
    }
    if (lines.length) this.#showBreakpoints();
    this.#onChange(state.doc.toString());
  }

  /** @param {number} line */
  #toggleBreakpoint(line) {
    if (!this.#breakpoints.delete(line)) this.#breakpoints.add(line);
    this.#showBreakpoints();
  }

  #showBreakpoints() {
    const dots = this.#dots.set.of((line) => (this.#breakpoints.has(line) ? "●" : ""));
    this.#view.dispatch({ effects: dots });
  }

  /**
   * Keeps a line well in view, unless somebody is typing.
   * @param {number} line
   */
  #reveal(line) {
    if (this.#view.hasFocus) return;
    const { from } = this.#view.state.doc.line(line);
    const yMargin = this.#view.scrollDOM.clientHeight / 4;
    this.#view.dispatch({ effects: cm.EditorView.scrollIntoView(from, { yMargin }) });
  }
}
