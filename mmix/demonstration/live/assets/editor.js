// The program, in CodeMirror: with its errors at their lines, and the progress of the run.

const COLUMNS = [9, 15, 30]; // where Tab stops: the opcode, the operands and the comment

/** A part of the editor's state that `set.of(value)` replaces, and `follow` takes through an edit. */
function editorField(empty, follow, provide) {
  const set = CodeMirror.StateEffect.define();
  const field = CodeMirror.StateField.define({
    create: () => empty,
    update: (value, { effects, docChanged, changes }) =>
      effects.findLast((effect) => effect.is(set))?.value ??
      (docChanged ? follow(value, changes) : value),
    provide,
  });
  return { set, field };
}

const decorationField = () =>
  editorField(
    CodeMirror.Decoration.none,
    (decorations, changes) => decorations.map(changes),
    (field) => CodeMirror.EditorView.decorations.from(field),
  );

class Count extends CodeMirror.GutterMarker {
  constructor(text) {
    super();
    this.text = text;
  }
  eq = (other) => other.text === this.text;
  toDOM = () => document.createTextNode(this.text);
}

/** An error or a warning, with its hint, under its line. */
class Remark extends CodeMirror.WidgetType {
  constructor({ severity, words }) {
    super();
    this.toDOM = () => html("div", `remark ${severity}`, words);
  }
}

function tab(view) {
  const { from } = view.state.selection.main;
  const column = from - view.state.doc.lineAt(from).from;
  const stop = COLUMNS.find((each) => each > column) ?? column + 1;
  view.dispatch(view.state.replaceSelection(" ".repeat(stop - column)));
  return true;
}

class Editor {
  #view = new CodeMirror.EditorView({ parent: byId("source") });
  #marks = decorationField();
  #remarks = decorationField();
  /** Gives the text beside a line. */
  #counts = editorField(
    () => "",
    () => () => "",
  );
  #onChange;
  #onLine = () => {};
  /** The text that the run on the screen was made from. */
  #ran;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** Starts on another program, with nothing to undo. */
  open(text) {
    const cm = CodeMirror;
    const number = (view, line) => view.state.doc.lineAt(line.from).number;
    const domEventHandlers = { click: (view, line) => (this.#onLine(number(view, line)), true) };
    const counts = (state) => state.field(this.#counts.field);
    const extensions = [
      MMIXAL,
      cm.syntaxHighlighting(cm.classHighlighter),
      cm.history(),
      cm.lineNumbers({ domEventHandlers }),
      cm.gutter({
        class: "counts",
        lineMarker: (view, line) => new Count(counts(view.state)(number(view, line))),
        lineMarkerChange: (update) => counts(update.state) !== counts(update.startState),
        domEventHandlers,
      }),
      [this.#marks.field, this.#remarks.field, this.#counts.field],
      cm.EditorState.tabSize.of(8),
      cm.EditorView.contentAttributes.of({ "aria-label": "The program. Escape leaves it." }),
      cm.keymap.of([
        ...cm.searchKeymap,
        { key: "Tab", run: tab },
        { key: "Escape", run: (view) => (view.contentDOM.blur(), true) },
        ...cm.defaultKeymap,
        ...cm.historyKeymap,
      ]),
      cm.EditorView.updateListener.of((update) => update.docChanged && this.#onChange()),
    ];
    this.#view.setState(cm.EditorState.create({ doc: text, extensions }));
  }

  replace(text) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text } });
  }

  showDiagnostics(diagnostics) {
    const { state } = this.#view;
    const placed = diagnostics.filter(({ line }) => line <= state.doc.lines);
    const underlines = placed.map(({ line, column, length, severity, words }) => {
      const { from, to } = state.doc.line(line);
      const start = Math.min(from + (column ?? 1) - 1, to);
      return {
        from: start,
        to: column ? Math.min(start + length, to) : to,
        severity,
        message: words,
      };
    });
    const remarks = placed.map((each) =>
      CodeMirror.Decoration.widget({ widget: new Remark(each), block: true, side: 1 }).range(
        state.doc.line(each.line).to,
      ),
    );
    this.#view.dispatch(CodeMirror.setDiagnostics(state, underlines), {
      effects: this.#remarks.set.of(CodeMirror.Decoration.set(remarks, true)),
    });
    const error = placed.find(({ severity }) => severity === "error");
    if (error) this.#reveal(error.line);
  }

  /** Takes away the marks of a run that is not of this text. */
  forgetRun() {
    this.#ran = undefined;
    this.#view.dispatch({ effects: this.#marks.set.of(CodeMirror.Decoration.none) });
  }

  /** The view of a run, in place of `sourceView`. */
  runView(run, { player }) {
    const execution = new Execution(run, player);
    const lineOf = (row) => run.source[row][4];
    const rowOf = new Map(run.source.map((_, row) => [lineOf(row), row]));
    this.#ran = this.#view.state.doc;
    this.#onLine = (line) => execution.goTo(rowOf.get(line));
    return (time) => {
      const { doc } = this.#view.state;
      execution.showStep(time);
      if (doc !== this.#ran) return;
      const marks = execution
        .marks(time)
        .map(([row, name]) => [lineOf(row), name])
        .filter(([line]) => line && line <= doc.lines);
      const lines = marks.map(([line, name]) =>
        CodeMirror.Decoration.line({ class: name }).range(doc.line(line).from),
      );
      const arrows = new Map(
        marks.map(([line, name]) => [line, { next: "▷ ", current: "▶\ufe0e " }[name]]),
      );
      const count = (line) =>
        (arrows.get(line) ?? "") + (rowOf.has(line) ? execution.count(rowOf.get(line), time) : "");
      this.#view.dispatch({
        effects: [
          this.#marks.set.of(CodeMirror.Decoration.set(lines, true)),
          this.#counts.set.of(count),
        ],
      });
      if (marks.length) this.#reveal(marks.at(-1)[0]);
    };
  }

  /** Keeps a line well in view, unless somebody is typing. */
  #reveal(line) {
    if (this.#view.hasFocus) return;
    const { from } = this.#view.state.doc.line(line);
    const yMargin = this.#view.scrollDOM.clientHeight / 4;
    this.#view.dispatch({ effects: CodeMirror.EditorView.scrollIntoView(from, { yMargin }) });
  }
}
